"""The meanings that a ledger remembers for its office's own headings."""

from collections.abc import Sequence
from typing import cast

from adapters.files.sheets.headings.meanings import Meanings
from adapters.store.codec import MEANING_STREAM
from adapters.store.log import Log
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition
from domain.events import Decision
from domain.records.sheets import ColumnMeaning


def remembered(office: Office, position: int | None = None) -> list[ColumnMeaning]:
    """Returns the meanings that stand now, or at a position."""
    with office.store.reading(position) as log:
        return standing(log)


def standing(log: Log) -> list[ColumnMeaning]:
    return Meanings(_stored(log)).standing()


def decide(
    partition: Partition, records: Sequence[ColumnMeaning], stated: Sequence[ColumnMeaning]
) -> tuple[Decision, list[ColumnMeaning]]:
    """Returns the decision on the records, and the news among the meanings that were `stated` beside them."""
    decision, beside = Decision(), Decision()
    stored = _stored(partition.log) if records or stated else []
    for into, meanings in ((decision, records), (beside, stated)):
        for meaning in meanings:
            if Meanings(stored).of(meaning.heading) == meaning.field:
                into.skipped += 1
            else:
                stored.append(meaning)
                into.accepted.append(meaning)
    return decision, cast(list[ColumnMeaning], beside.accepted)


def _stored(log: Log) -> list[ColumnMeaning]:
    return [cast(ColumnMeaning, event.record) for event in log.streams([MEANING_STREAM])[MEANING_STREAM]]
