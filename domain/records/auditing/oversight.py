"""Records for the audit log alone: what was asked of an approver and refused, and who may use the server."""

from typing import Literal

from domain.records.base import Record


class ApprovalRequested(Record):
    """`record` is the type of the first of its `count` records, and `contract` that one's."""

    type: Literal["approval_requested"] = "approval_requested"
    request: int
    record: str
    count: int
    lowered: int
    contract: str | None = None
    file: str | None = None


class RequestClosed(Record):
    """It was not approved. The `note` is the reason."""

    type: Literal["request_closed"] = "request_closed"
    request: int
    outcome: Literal["rejected", "withdrawn"]


class UserChanged(Record):
    """`role` is the user's afterwards."""

    type: Literal["user_changed"] = "user_changed"
    user: str
    change: Literal["added", "role_set", "password_set", "disabled", "enabled"]
    role: str


class TokenChanged(Record):
    """`token` is its id, which is no secret."""

    type: Literal["token_changed"] = "token_changed"
    user: str
    change: Literal["added", "revoked"]
    token: str
