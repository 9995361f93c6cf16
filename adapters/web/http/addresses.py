"""Addresses. A contract's id is its owner's text, and may hold a slash or be nothing but dots."""

from typing import Annotated, Any
from urllib.parse import quote, unquote, urlencode

from pydantic import AfterValidator
from starlette.types import Scope

ContractId = Annotated[str, AfterValidator(lambda segment: unquote(segment).strip())]
"""A segment of the path, as `segmented` leaves it."""
AccountId = ContractId


def link(*segments: object, **query: Any) -> str:
    # A browser resolves "." and ".." however they are escaped. No id ends with a space, so one can protect them.
    path = "/".join(quote(f"{segment} " if segment in (".", "..") else str(segment), safe="") for segment in segments)
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"/{path}?{urlencode(given)}" if given else f"/{path}"


def segmented(scope: Scope) -> str:
    """Returns the request's path, in which an escaped slash does not divide segments."""
    raw = scope["raw_path"].partition(b"?")[0].decode(errors="replace")
    return "/".join(unquote(segment).replace("%", "%25").replace("/", "%2F") for segment in raw.split("/"))


def local(address: str) -> str:
    """Returns the address if it lies on this server, and otherwise the home page."""
    foreign = not address.startswith("/") or address.startswith("//") or "\\" in address or not address.isprintable()
    return "/" if foreign else address
