"""請求先: who pays. Several contracts may share one."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from domain.records.base import Day, Grounds, Identifier, Line, Record

Email = Annotated[str, StringConstraints(max_length=200, pattern=r"^[^@\s\x00-\x1f]+@[^@\s\x00-\x1f]+$")]


class Payer(Record):
    """An account's details from `date` on. Of two for one day, the later holds."""

    type: Literal["account"] = "account"
    account: Identifier
    date: Day
    name: Line
    kana: Line | None = None
    address: Line | None = None
    phone: Line | None = None
    email: Email | None = None
    delivery: Literal["paper", "email"] = "paper"
    payer_names: Annotated[tuple[Line, ...], Field(max_length=100)] = ()
    virtual_account: Line | None = None
    combined: bool = False
    corrects: bool = False
    """Needed only to go back to details that were replaced, which would otherwise be taken for a repeat."""

    remarks = Record.remarks | {"corrects"}


class CallNoted(Record):
    """応対記録: what was said to or by a customer. It is for the office, and nothing that a customer gets reads it."""

    type: Literal["call_noted"] = "call_noted"
    account: Identifier
    date: Day
    note: Grounds
    retracts: bool = False
    """It takes back the note that is otherwise the same."""

    remarks = frozenset({"retracts"})


def payer_on(records: Iterable[Payer], day: date) -> Payer | None:
    """Returns an account's details on a day.

    `records` are one account's, in their order of arrival. The earliest holds before its date too.
    """
    by_date = {record.date: record for record in records}
    return by_date[max((since for since in by_date if since <= day), default=min(by_date))] if by_date else None
