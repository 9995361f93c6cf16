"""Checks each close's figures against its entries, and the stored entries against the log."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from adapters.store import codec
from adapters.store.billing import closes
from adapters.store.log import Log
from adapters.usecases import books
from adapters.usecases.parallel.partitions import Partition
from domain.contract.aggregate import Contract
from domain.records.billing.closes import MonthClosed
from domain.text import Text
from projections.accounting.bookkeeping import Entry, entries, figures
from projections.accounting.closed_months import standing
from projections.statement import Statement, replay

Difference = tuple[MonthClosed, Text]


def in_the_figures(log: Log) -> Iterator[Difference]:
    for close in closes.every(log):
        end = closes.cutoff(close).day
        for name, yen in figures(books.between(log, end.replace(day=1), end)).items():
            if (closed := close.figures.get(name, 0)) != yen:
                en = f"{close.month} was closed with {closed:,} yen of {name}, but its entries give {yen:,}"
                ja = f"{close.month} の{books.FIGURES[name].ja}は {closed:,} 円で締めましたが、仕訳では {yen:,} 円です"
                yield close, Text(en, ja)


def in_the_entries(
    partition: Partition, contracts: Sequence[Contract], statements: Sequence[Statement]
) -> Iterator[Difference]:
    """Checks that a contract's closed entries come to what the log gave at the last close."""
    if not (made := closes.every(partition.log)) or not (close := made[-1]).software:
        return
    day, position = closes.cutoff(close)
    stored = closes.entries_of(partition.log, [codec.contract_stream(one.id) for one in contracts])
    for contract, statement, kept in zip(contracts, statements, map(standing, stored.values()), strict=True):
        if kept != _through(statement, day) and kept != _through(
            replay(contract.at(position), partition.reference.at(position)), day
        ):
            en = f"the entries of contract {contract.id} that are closed through {close.month} differ from its records"
            yield (
                close,
                Text(en, f"契約 {contract.id} の {close.month} までの締めた仕訳が、記録からの再計算と異なります"),
            )


def _through(statement: Statement, day: date) -> Counter[Entry]:
    return Counter(entry for entry in entries(statement) if entry.date <= day)
