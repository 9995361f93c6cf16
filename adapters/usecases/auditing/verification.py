"""Checking that the log is what was written, and that it still gives every invoice."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import cast
from unicodedata import normalize

from eventsourcing.persistence import Notification
from sqlalchemy import func, select

from adapters.batching import batches
from adapters.store import codec, erasures, schema
from adapters.store.contracts import old_invoices
from adapters.store.contracts.read_tables import (
    Listing,
    account_rows,
    contract_rows,
    document_row,
    listing,
    stored_links,
)
from adapters.store.log import Log
from adapters.store.recorder import Head
from adapters.store.upcasting import decode
from adapters.usecases.auditing import closed_books
from adapters.usecases.auditing.shortcuts import has_strays, projected_truly
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.version import VERSION
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.events import Event
from domain.problems import Refused
from domain.records.billing.documents import DocumentIssued
from domain.records.billing.series import SeriesContinued
from domain.records.consequences import PreviouslyInvoiced
from domain.text import Language, Text
from projections.invoicing.exported import stand_ins
from projections.invoicing.issued import Discrepancy, Issued, discrepancies
from projections.invoicing.reissue import is_true_copy
from projections.openings.retracing import retraced
from projections.statement import replay

MOST_FAULTS = 200


@dataclass(frozen=True, slots=True)
class Fault:
    message: Text
    position: int | None = None


_STALE_TABLES = Fault(
    Text(
        "the read tables differ from the log; run `yakkan rebuild`",
        "一覧表が記録と一致しません。`yakkan rebuild` を実行してください",
    )
)


@dataclass(slots=True)
class Verification:
    head: Head
    events: int = 0
    documents: int = 0
    vouched: int = 0
    """The events that an erasure changed. The chain no longer proves their bytes, and the erasure does."""
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    """Figures of an earlier release that this one's rules would not give."""

    def shown(self, language: Language) -> Json:
        faults, warnings = (
            [{"position": fault.position, "message": fault.message(language)} for fault in found]
            for found in (self.faults, self.warnings)
        )
        counts = {"events": self.events, "documents": self.documents, "vouched": self.vouched}
        return {
            "ok": not faults,
            **counts,
            "position": self.head.position,
            "hash": self.head.hash,
            "faults": faults,
            "warnings": warnings,
        }


def head(office: Office) -> Head:
    with office.store.reading() as log:
        return log.head()


def recent_events(office: Office, *, before: int | None = None, limit: int = 50) -> list[Event]:
    """Returns a page of the log, newest first."""
    with office.store.reading() as log:
        last = log.head().position if before is None else min(before - 1, log.head().position)
        return log.events_at(range(max(last - limit + 1, 1), last + 1))[::-1]


def whole_hash(typed: str | None) -> str | None:
    if typed is not None and not re.fullmatch("[0-9a-f]{64}", typed := normalize("NFKC", typed).strip().lower()):
        en = "give the whole hash, all 64 characters that `head` printed"
        raise Refused.because(en, "ハッシュは控えた64文字をすべて入力してください", field="hash")
    return typed


def verify(office: Office, *, kept_hash: str | None = None) -> Verification:
    """Checks the whole ledger.

    `kept_hash` is what `head` gave at some earlier time, kept where whoever can write the ledger cannot.
    """
    kept_hash = whole_hash(kept_hash)
    with office.store.reading() as log:
        result = Verification(log.head())
        walk = _Walk(log.at(result.head.position), result.head, kept_hash)
        with office.progress(Text("Walking the chain", "ハッシュ連鎖の検証"), result.head.position) as advance:
            for rows in log.rows():
                result.faults += islice(walk.check(rows), MOST_FAULTS - len(result.faults))
                advance(len(rows))
        result.faults += walk.conclude()
        result.events, result.vouched = walk.count, len(walk.vouched)
    if not result.faults:  # What rests on a broken log proves nothing.
        for count, faults, warnings in over_portfolio(
            office, _replay_partition, Text("Replaying", "再計算"), result.head.position
        ):
            result.documents += count
            result.warnings += warnings[: MOST_FAULTS - len(result.warnings)]
            result.faults = list(dict.fromkeys([*result.faults, *faults]))[:MOST_FAULTS]
    if not result.faults:
        with office.store.reading(result.head.position) as log:
            _sort_out(closed_books.in_the_figures(log), result.faults, result.warnings)
    if len(result.faults) > 1:  # A rebuild would only hide the others.
        result.faults = [fault for fault in result.faults if fault != _STALE_TABLES]
    return result


class _Walk:
    def __init__(self, log: Log, pinned: Head, kept_hash: str | None) -> None:
        self.count, self.vouched = 0, dict[int, str]()
        with suppress(Refused):  # The walk names an erasure that cannot be read.
            self.vouched = erasures.vouched(log)
        self._log, self._pinned, self._kept = log, pinned, kept_hash
        self._position, self._hash = 0, codec.GENESIS
        self._kept_seen = kept_hash in (None, codec.GENESIS)
        self._serials, self._contracts, self._documents = Counter[str](), 0, 0

    def check(self, rows: Sequence[Notification]) -> Iterator[Fault]:
        for row in rows:
            if row.id > self._pinned.position:
                if row.id > self._log.head().position:  # Otherwise it was written since the walk began.
                    yield _at(row.id, "was inserted after the ledger's head", "台帳の末尾より後に挿入されています")
                continue
            state = row.state if isinstance(row.state, bytes) else str(row.state).encode()
            claimed = codec.unsealed(state)[1]
            if row.id > self._position + 1:
                first, last = self._position + 1, row.id - 1
                span = f" (through {last})" if last > first else ""
                yield _at(first, f"was removed{span}", f"削除されています（{last} まで）")
            else:
                intact = erasures.is_intact(row.topic, state, self._hash, self.vouched.get(row.id))
                yield from self._check_row(row, state, intact=intact)
            self.count, self._position, self._hash = self.count + 1, max(row.id, self._position), claimed
            self._kept_seen |= claimed == self._kept

    def _check_row(self, row: Notification, state: bytes, *, intact: bool) -> Iterator[Fault]:
        try:
            event = decode(row.topic, state)
        except (Refused, ValueError):
            yield _at(row.id, "was altered, and cannot be read", "改変されており、読み取れません")
            return
        if event.position != row.id:
            was = event.position
            yield _at(
                row.id,
                f"was moved or inserted: it was written at {was}",
                f"移動または挿入されています（元は位置 {was}）",
            )
        elif not intact or (row.originator_id, row.originator_version, row.state) != (
            event.stream,
            event.version,
            state,
        ):
            yield _at(
                row.id, "was altered, or does not follow the one before", "改変されているか、直前の記録とつながりません"
            )
        elif isinstance(document := event.record, DocumentIssued):
            expected, self._serials[document.supplier] = self._serials[document.supplier] + 1, document.serial
            self._documents += 1
            if document.serial != expected:
                yield _at(
                    row.id, f"breaks its number series: {document.number}", f"連番が途切れています: {document.number}"
                )
        elif isinstance(continued := event.record, SeriesContinued):
            self._serials[continued.supplier] = max(self._serials[continued.supplier], continued.serial)
        elif event.version == 1 and event.stream.startswith(codec.contract_stream("")):
            self._contracts += 1

    def conclude(self) -> Iterator[Fault]:
        pinned = self._pinned
        if self._position < pinned.position:
            yield _at(self._position + 1, "and all after it were removed", "これ以降の記録が削除されています")
        elif self._hash != pinned.hash:
            yield _at(
                pinned.position,
                "was altered: it is not the ledger's head",
                "改変されています。台帳の末尾と一致しません",
            )
        elif not self._read_tables_agree():
            yield _STALE_TABLES
        if not self._kept_seen:
            en = f"no event has the hash {self._kept}: the log was cut off or rewritten since, or is another ledger's"
            yield Fault(
                Text(
                    en,
                    f"ハッシュ {self._kept} の記録がありません。切り詰め、書き換え、別の台帳のどれかです",
                )
            )

    def _read_tables_agree(self) -> bool:
        position = self._pinned.position
        listed = self._log.connection.scalar(select(func.count()).where(schema.documents.c.event <= position))
        counts = self._log.count_contracts(), listed
        return counts == (self._contracts, self._documents) and not has_strays(self._log) and self._accounts_agree()

    def _accounts_agree(self) -> bool:
        """Tells whether the list of accounts is what the log gives.

        If the log moves on while they are read, a difference proves nothing.
        """
        log = self._log.at(None)
        before, stored = log.position, dict(log.connection.execute(select(schema.accounts)).tuples().all())
        partitions = (account_rows(log, some) for some in batches(log.accounts()))
        logged = {account: text for partition in partitions for account, text in partition.items()}
        return stored == logged or log.head().position != before


def _at(position: int, en: str, ja: str) -> Fault:
    return Fault(Text(f"the event at position {position} {en}", f"位置 {position} の記録: {ja}"), position)


def _replay_partition(partition: Partition) -> tuple[int, list[Fault], list[Fault]]:
    contracts, warnings = partition.contracts(), list[Fault]()
    statements = [replay(contract, partition.reference) for contract in contracts]
    faults = (
        []
        if _listed_truly(partition, contracts) and projected_truly(partition, contracts, statements)
        else [_STALE_TABLES]
    )
    _sort_out(closed_books.in_the_entries(partition, contracts, statements), faults, warnings)
    for contract in contracts:
        exported = [event.record for event in contract.events if isinstance(event.record, PreviouslyInvoiced)]
        issued, numbered = Issued(stand_ins(exported)), dict[str, DocumentIssued]()
        for document, statement in retraced(contract, partition.reference):
            for found in discrepancies(document, issued, statement):
                (faults if document.software == VERSION else warnings).append(_differs(document, found))
            if not is_true_copy(document, numbered):
                number = document.number
                faults.append(
                    Fault(
                        Text(f"{number} differs from what it reissues", f"{number} が元の書類と一致しません"),
                        document.position,
                    )
                )
            issued.add(numbered.setdefault(document.number, document))
    return sum(len(contract.issued) for contract in contracts), faults, warnings


def _sort_out(differences: Iterable[closed_books.Difference], faults: list[Fault], warnings: list[Fault]) -> None:
    for close, text in differences:
        if close.software == VERSION:
            faults.append(Fault(text, close.position))
        else:
            en = f"{text.en}; an earlier release closed it, under rules that have since been mended"
            warnings.append(Fault(Text(en, f"{text.ja}。締めた版から計算規則が修正されています"), close.position))


def _differs(document: DocumentIssued, found: Discrepancy) -> Fault:
    en = f"{found.number} has {found.issued:,} for {found.item}, but its facts now give {found.computed:,}"
    ja = f"{found.number} の {found.item} は {found.issued:,} 円、再計算では {found.computed:,} 円です"
    if document.software != VERSION:
        en += f"; yakkan {document.software} issued it, under rules that have since been mended"
        ja += f"。発行した yakkan {document.software} から計算規則が修正されています"
    return Fault(Text(en, ja), document.position)


def _listed_truly(partition: Partition, contracts: list[Contract]) -> bool:
    """Tells whether the lists are what the log gives.

    The read tables guard the sites and the number series, so their rows must be what the log gives.
    """
    connection, d = partition.log.connection, schema.documents.c
    issued = [document_row(e.position, cast(DocumentIssued, e.record)) for one in contracts for e in one.issued]
    for batch in batches(issued):
        stored = connection.execute(select(schema.documents).where(d.event.in_([row[0] for row in batch])))
        if set(stored.tuples()) != set(batch):
            return False
    rows = {row.id: row for row in contract_rows(connection, schema.contracts.c.id.in_(partition.ids))}
    links, old = stored_links(connection, partition.ids), old_invoices.stored(connection, partition.ids)
    versions = partition.log.at(None).versions([codec.contract_stream(one.id) for one in contracts])
    for contract in contracts:
        if not contract.events:
            return False
        if versions[codec.contract_stream(contract.id)] > contract.version:  # It has changed since the walk began.
            continue
        own = frozenset(row for row in old if row.contract == contract.id)
        listed = Listing(rows[contract.id], {link for link in links if link[2] == contract.id}, own)
        true = listing(
            contract.id, contract.best_timeline(partition.reference), partition.reference, contract.events[0].position
        )
        if (
            not partition.log.has_shortcuts
        ):  # Other rules said whether the term ran to its end. An upgrade lists it again.
            listed = listed._replace(row=listed.row._replace(left_early=true.row.left_early))
        if listed != true:
            return False
    return True
