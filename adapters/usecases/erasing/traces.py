"""Finds a former customer in the log, and works out each event's bytes without them."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from eventsourcing.persistence import Notification

from adapters.store import codec, erasures
from adapters.store.billing import closes
from adapters.store.collecting import transfers
from adapters.store.log import Log
from adapters.usecases.erasing.retention import all_erased, own_accounts
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.contract.takeover import unpaid_by_number
from domain.erasure import ERASED, Eraser
from domain.payer_names import payer_name
from domain.records.catalog import STORED_TYPES
from domain.records.collecting.transfers import transfer_of
from domain.records.consequences import PreviouslyInvoiced

_FILE_NAMES = {"file_imported": "name", "approval_requested": "file"}


@dataclass(frozen=True, slots=True)
class Traces:
    contract: Contract
    eraser: Eraser
    changed: list[tuple[Notification, bytes]]
    """Each event, with its new bytes."""
    accounts: list[str]
    kept_accounts: list[str]
    credits: list[str]
    mentions: int

    def shown(self) -> Json:
        return {
            "contract": self.contract.id,
            "events": len(self.changed),
            "fields": {kind: count for kind, count in sorted(self.eraser.counts.items()) if count},
            "words": self.eraser.words,
            "accounts": self.accounts,
            "kept_accounts": self.kept_accounts,
            "credits": len(self.credits),
            "mentions": self.mentions,
        }


def traces(log: Log, contract: Contract, kept_since: date) -> Traces:
    own, shared = own_accounts(log, contract)
    kinds = (codec.account_stream, codec.covering_stream, codec.reminder_stream, codec.mail_stream)
    streams = [*codec.streams_of(contract.id), codec.notice_stream(contract.id)]
    streams += [closes.stream(codec.contract_stream(contract.id)), *(kind(one) for one in own for kind in kinds)]
    rows = erasures.rows_of(log, streams) + list(_in_shared_streams(log, contract.id, own, shared))
    credits = _credits(log, contract, _eraser(contract, rows).words, kept_since)
    of_credits = [codec.transfer_stream(credit) for credit in credits]
    rows += erasures.rows_of(log, [*of_credits, *map(closes.stream, of_credits)])
    eraser = _eraser(contract, rows)
    new = [(row, eraser.erased(_record(row))) for row in rows]
    mentions = list(_mentions(log, eraser, {row.id for row in rows}))
    changed = [(row, _restated(row, record)) for row, record in (*new, *mentions) if record != _record(row)]
    return Traces(contract, eraser, changed, list(log.payers(own)), shared, credits, len(mentions))


def _eraser(contract: Contract, rows: Sequence[Notification]) -> Eraser:
    facts = contract.facts()
    numbers = {document.number for document in contract.documents()} | unpaid_by_number(facts).keys()
    numbers |= {number for exported in facts.of(PreviouslyInvoiced) for number in (exported.number, *exported.aliases)}
    return Eraser([_record(row) for row in rows], contract.id, numbers)


def _in_shared_streams(log: Log, contract: str, own: list[str], shared: list[str]) -> Iterator[Notification]:
    """Gives its refused mail, and those letters to a shared account that are about nobody else."""
    for row in erasures.rows_of(log, [codec.UNDELIVERED_STREAM, *map(codec.reminder_stream, shared)]):
        record = _record(row)
        about = {debt["contract"] for debt in record.get("debts", ())}
        if (contract in about and all_erased(log, about - {contract})) if about else record["account"] in own:
            yield row


def _credits(log: Log, contract: Contract, words: list[str], kept_since: date) -> list[str]:
    """Returns the credits that paid it and nobody who is still known, and old ones under its name that paid no
    contract.
    """
    paid = {transfer_of(event.record.reference) for event in contract.events}
    names, found = {payer_name(word).name for word in words}, []
    for transfer in transfers.every(log):
        credit, contracts = transfer.received, set(transfer.cleared.contracts if transfer.cleared else ())
        named = credit.date < kept_since and credit.payer and payer_name(credit.payer).name in names
        is_its = contract.id in contracts if contracts else named or credit.transfer in paid
        if is_its and all_erased(log, contracts - {contract.id}):
            found.append(credit.transfer)
    return found


def _mentions(log: Log, eraser: Eraser, known: set[int]) -> Iterator[tuple[Notification, Json]]:
    """Gives the others' remarks and file names without its words. A namesake's stream is left as it is."""
    streams = defaultdict(list)
    for row in erasures.rows_holding(log, eraser.words):
        if row.id not in known and row.originator_id != erasures.STREAM:
            record, model = _record(row), STORED_TYPES[row.topic.rpartition(".")[0]]
            free = {*model.remarks, _FILE_NAMES.get(record["type"]), "note" * (record["type"] == "call_noted")}
            texts = {key: eraser.unmentioned(x) for key, x in record.items() if key in free and isinstance(x, str)}
            streams[row.originator_id].append((row, record | texts))
    for found in streams.values():
        holders = (str(record.get("customer") or record.get("name") or "") for _, record in found)
        if not any(eraser.unmentioned(name) == ERASED != name for name in holders):
            yield from ((row, record) for row, record in found if record != _record(row))


def _record(row: Notification) -> Json:
    record: Json = json.loads(row.state)["record"]
    return record


def _restated(row: Notification, record: Json) -> bytes:
    return json.dumps(json.loads(row.state) | {"record": record}, ensure_ascii=False, separators=(",", ":")).encode()
