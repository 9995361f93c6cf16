"""An event's stored bytes, and its link in the hash chain.

The bytes are one JSON object whose last member is `hash`: the SHA-256 of the previous event's hash, the event's
name, and the bytes before that member. So each event vouches for itself and for all before it.
"""

import json
from collections.abc import Sequence
from functools import cache
from hashlib import sha256

from pydantic import TypeAdapter, ValidationError

from domain.events import Author, Event
from domain.problems import Refused

GENESIS = "0" * 64
REFERENCE_STREAM = "reference"
_TAIL = len(f',"hash":"{GENESIS}"}}')


def contract_stream(contract: str) -> str:
    return f"contract:{contract}"


def document_stream(contract: str) -> str:
    return f"documents:{contract}"


def contract_of(stream: str) -> str | None:
    kind, _, name = stream.partition(":")
    return name if kind in ("contract", "documents") else None


def account_stream(account: str) -> str:
    return f"account:{account}"


def covering_stream(account: str) -> str:
    return f"covering:{account}"


def reminder_stream(account: str) -> str:
    return f"reminders:{account}"


def file_stream(digest: str) -> str:
    return f"file:{digest}"


def authorship(recorded_at: str, author: Author) -> str:
    """The members that all events of one transaction share."""
    members = {"recorded_at": recorded_at, **author._asdict()}
    return ",".join(f'"{name}":{_string(value)}' for name, value in members.items() if value is not None)


def body(position: int, stream: str, version: int, author: str, line: str) -> bytes:
    head = f'{{"position":{position},"stream":{_string(stream)},"version":{version},{author}'
    return f'{head},"record":{line}'.encode()


def link(previous: str, name: str, content: bytes) -> str:
    return sha256(f"{previous} {name} ".encode() + content).hexdigest()


def sealed(content: bytes, digest: str) -> bytes:
    return content + f',"hash":"{digest}"}}'.encode()


def unsealed(state: bytes) -> tuple[bytes, str]:
    """The content, and the hash that it claims. That is empty if the bytes do not end as an event's do."""
    content, claimed = state[:-_TAIL], state[-66:-2].decode(errors="replace")
    return content, claimed if sealed(content, claimed) == state else ""


def decode(states: Sequence[bytes]) -> list[Event]:
    try:
        return _events().validate_json(b"[" + b",".join(states) + b"]")
    except (ValidationError, TypeError):
        raise Refused.because(
            "a stored event cannot be read; `yakkan verify` names it",
            "読み取れない記録があります。`yakkan verify` で場所を確認してください",
        ) from None


_string = json.JSONEncoder(ensure_ascii=False).encode


@cache
def _events() -> TypeAdapter[list[Event]]:
    return TypeAdapter(list[Event])
