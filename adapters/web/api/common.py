"""The parts of the OpenAPI description that all routes share. The guard enforces them."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, Request, Security
from fastapi.security import HTTPBearer
from pydantic import BaseModel

from adapters.web.http.guard import guarded_router
from adapters.web.http.responses import JsonReply
from domain.problems import Refused


class Error(BaseModel):
    message: str
    field: str | None
    clause: str | None
    contract: str | None
    record: str | None
    file: str | None
    line: int | None


class Errors(BaseModel):
    errors: list[Error]


_REFUSALS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Errors, "description": "Refused. Nothing was done."},
    422: {"model": Errors, "description": "The request breaks a rule. Nothing was done."},
    503: {"model": Errors, "description": "The database is busy or out of reach. Try again."},
}


async def _keyed(idempotency_key: Annotated[str | None, Header(alias="Idempotency-Key")] = None) -> None:
    """Puts the header into a write's description."""


KEYED = [Depends(_keyed)]
MAY_WAIT: dict[str, Any] = {
    "dependencies": KEYED,
    "responses": {202: {"description": "Nothing is recorded yet: it waits as the request numbered `approval`."}},
}
_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
TAKES_A_FILE: dict[str, Any] = {"requestBody": {"required": True, "content": _BYTES}}


async def _content(request: Request) -> bytes:
    return await request.body()


Content = Annotated[bytes, Depends(_content)]


def api_router(tag: str) -> APIRouter:
    return guarded_router(
        prefix="/api",
        tags=[tag],
        dependencies=[Security(HTTPBearer(auto_error=False))],
        responses=_REFUSALS,
        default_response_class=JsonReply,
    )


def as_sent(body: object) -> dict[str, Any]:
    """Returns the body as it was sent.

    A model describes it, but the domain's parser reads it, so that its refusals are the command line's.
    """
    if not isinstance(body, dict):
        raise Refused.because(
            "send a JSON object, as application/json", "JSON オブジェクトを application/json で送ってください"
        )
    return body
