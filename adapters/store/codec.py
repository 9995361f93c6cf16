"""An event's stored bytes, and its link in the hash chain.

The bytes are one JSON object whose last member is `hash`: the SHA-256 of the previous event's hash, the event's
name, and the bytes before that member. So each event vouches for itself and for all before it.
"""

import json
from hashlib import sha256

from domain.contract.aggregate import Contract
from domain.events import Author
from domain.records.accounts import CallNoted, Payer
from domain.records.base import Record
from domain.records.collecting.transfers import OfStatements, TransferReceived, TransferStep
from domain.records.payments import PaidOut

GENESIS = "0" * 64
REFERENCE_STREAM, LAYOUT_STREAM, MEANING_STREAM = "reference", "statement-layouts", "column-meanings"
SERIES_STREAM, PAPERS_STREAM, OVERSIGHT_STREAM = "series", "papers", "oversight"
PAYOUT_STREAM, UNDELIVERED_STREAM = "payouts", "undelivered"
_TAIL = len(f',"hash":"{GENESIS}"}}')


def contract_stream(contract: str) -> str:
    return f"contract:{contract}"


def document_stream(contract: str) -> str:
    return f"documents:{contract}"


def streams_of(contract: str) -> set[str]:
    return {contract_stream(contract), document_stream(contract)}


def versions_of(contract: Contract) -> dict[str, int]:
    return {contract_stream(contract.id): contract.version, document_stream(contract.id): contract.documents_version}


def contract_of(stream: str) -> str | None:
    kind, _, name = stream.partition(":")
    return name if kind in ("contract", "documents") else None


def account_stream(account: str) -> str:
    return f"account:{account}"


def covering_stream(account: str) -> str:
    return f"covering:{account}"


def reminder_stream(account: str) -> str:
    return f"reminders:{account}"


def mail_stream(account: str) -> str:
    return f"mail:{account}"


def notice_stream(contract: str) -> str:
    return f"notices:{contract}"


def file_stream(digest: str) -> str:
    return f"file:{digest}"


def transfer_stream(transfer: str) -> str:
    return f"transfer:{transfer}"


def stream_of(record: Record) -> str:
    """Returns the stream of a record that is about neither a contract nor prices."""
    if isinstance(record, Payer | CallNoted):
        return account_stream(record.account)
    if isinstance(record, TransferReceived | TransferStep):
        return transfer_stream(record.transfer)
    if isinstance(record, PaidOut):
        return PAYOUT_STREAM
    return LAYOUT_STREAM if isinstance(record, OfStatements) else MEANING_STREAM


def authorship(recorded_at: str, author: Author) -> str:
    """Returns the members that all events of one transaction share."""
    members = {"recorded_at": recorded_at, **author._asdict()}
    return ",".join(f'"{name}":{_string(value)}' for name, value in members.items() if value is not None)


def body(position: int, stream: str, version: int, author: str, line: bytes) -> bytes:
    head = f'{{"position":{position},"stream":{_string(stream)},"version":{version},{author}'
    return f'{head},"record":'.encode() + line


def link(previous: str, name: str, content: bytes) -> str:
    return sha256(f"{previous} {name} ".encode() + content).hexdigest()


def sealed(content: bytes, digest: str) -> bytes:
    return content + f',"hash":"{digest}"}}'.encode()


def unsealed(state: bytes) -> tuple[bytes, str]:
    """Returns the content, and the hash that it claims. That is empty if the bytes do not end as an event's do."""
    content, claimed = state[:-_TAIL], state[-66:-2].decode(errors="replace")
    return content, claimed if sealed(content, claimed) == state else ""


_string = json.JSONEncoder(ensure_ascii=False).encode
