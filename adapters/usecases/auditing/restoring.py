"""Makes a backup the ledger, once it is told the last numbers that went out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from sqlalchemy import select

from adapters.store import codec, schema
from adapters.store.billing import series
from adapters.store.writer import Addressed, Writer
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.writing.committing import bring_up_to_date, commit
from adapters.usecases.writing.proposal import Change, Proposal, worked_out
from adapters.views import Json
from domain.problems import Problem, Refused
from domain.records.billing.documents import as_numbered
from domain.records.billing.series import Restored, SeriesContinued
from domain.records.parsing import parse_model, quoted
from domain.records.reference_data import Issuer
from domain.reference import Reference
from domain.text import Text
from projections.receivables.standing import awaited_debit
from projections.statement import replay


@dataclass(frozen=True, slots=True)
class Restoration:
    following: list[str]
    """Each supplier's next number."""
    debits: list[Json]
    """The invoices that may have been debited since the backup."""

    def shown(self) -> Json:
        return {"next": self.following, "debits_in_doubt": self.debits}


def restore(office: Office, last: Sequence[str], note: str) -> Restoration:
    """Makes a copy the ledger.

    Any ledger may be restored, since a copy that was not made by `backup` does not know that it is one.
    """
    restored = parse_model(Restored, {"date": office.today, "note": note})
    bring_up_to_date(office)
    work = partial(_restore, last=last, restored=restored)
    with office.store.reading() as log:
        proposal = _Unmarking(work, worked_out(work, Partition.of(log, [])))
    [change] = commit(office, proposal)
    partitions = over_portfolio(office, partial(_debits_in_doubt, restored=restored), Text("Looking", "確認中"))
    return Restoration(change.found, [debit for partition in partitions for debit in partition])


class _Unmarking(Proposal[list[str]]):
    def conclude(self, writer: Writer) -> None:
        series.unmark(writer)


def _restore(partition: Partition, *, last: Sequence[str], restored: Restored) -> list[Change[list[str]]]:
    known, serials = series.Series(partition.log), dict[str, int]()
    for supplier, serial in (_parsed(number, partition.reference) for number in last):
        serials[supplier] = max(serial, serials.get(supplier, 0))
    in_use = partition.log.connection.scalars(select(schema.contracts.c.supplier).distinct())
    prefixes = {name: partition.reference.prefix_on(name, restored.date) for name in {*filter(None, in_use), *serials}}
    if problems := [*_objections(serials, prefixes, known)]:
        raise Refused(*problems)
    continued = [SeriesContinued(supplier=name, serial=serial) for name, serial in sorted(serials.items())]
    events: list[Addressed] = [(codec.SERIES_STREAM, record) for record in (*continued, restored)]
    return [Change([f"{prefixes[one.supplier]}-{one.serial + 1:06}" for one in continued], events)]


def _parsed(number: str, reference: Reference) -> tuple[str, int]:
    issuers = (event.record for event in reference.events if isinstance(event.record, Issuer))
    owners = {name.upper(): name for name in reference.suppliers()} | {
        issuer.prefix: issuer.supplier for issuer in issuers
    }
    found = re.fullmatch("(.+)-([0-9]{6,9})", as_numbered(number))
    if not found or found[1] not in owners:
        en = f"{quoted(number)} is no invoice's number of a supplier in this ledger; record a new prefix first"
        ja = f"{quoted(number)} はこの台帳の事業者の請求書番号ではありません。新しい接頭辞は先に記録してください"
        raise Refused.because(en, ja, field="last")
    return owners[found[1]], int(found[2])


def _objections(serials: dict[str, int], prefixes: dict[str, str], known: series.Series) -> Iterator[Problem]:
    for supplier, prefix in sorted(prefixes.items()):
        least = f"{prefix}-{known.last(supplier):06}"
        if supplier not in serials:
            en = f"give {supplier}'s last number too; if nothing of its has gone out since the backup, that is {least}"
            yield Problem(Text(en, f"{supplier} の最後の番号も必要です。その後の発行がなければ {least} です"), "last")
        elif serials[supplier] < known.last(supplier):
            en = f"this ledger already goes on from {least}; if an earlier restore slipped, restore a fresh copy"
            yield Problem(
                Text(en, f"この台帳は {least} まで使用済みです。復元の誤りなら、新しい複製で復元し直してください"),
                "last",
            )


def _debits_in_doubt(partition: Partition, *, restored: Restored) -> list[Json]:
    return [
        {"contract": contract.id, "invoice": debt.number, "amount": debt.open}
        for contract in partition.resumed()
        for account in [replay(contract, partition.reference).account]
        for debt in account.open_debts
        if awaited_debit(account, debt, restored.date) == "to_request"
    ]
