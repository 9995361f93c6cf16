"""The issued documents that a new or corrected issuer makes wrong."""

from collections.abc import Iterator, Sequence

from sqlalchemy import select

from adapters.store import schema
from adapters.store.log import Log
from domain.problems import Problem, problem
from domain.records.base import Record
from domain.records.reference_data import Issuer
from domain.reference import Reference
from domain.text import Text
from projections.invoicing.addressing import needs_reissue, wrong_issuer

NAMED = 50


def outdated_documents(log: Log, records: Sequence[Record], before: Reference, after: Reference) -> Iterator[Problem]:
    for issuer in (record for record in records if isinstance(record, Issuer)):
        d, wrong = schema.documents.c, dict[str, Text]()
        positions = log.connection.scalars(
            select(d.event).where(d.supplier == issuer.supplier, d.date >= issuer.date).order_by(d.event)
        ).all()
        for start in range(0, len(positions), 1000):
            for one in log.documents_at(positions[start : start + 1000]):
                wrong.pop(one.replaces or "", None)
                governs = after.issuer_on(one.supplier, one.first_issued or one.date) in (issuer, None)
                if (
                    governs
                    and not one.cancels
                    and (reason := wrong_issuer(one, after))
                    and reason != wrong_issuer(one, before)
                ):
                    wrong[one.number] = reason
        for number, reason in list(wrong.items())[:NAMED]:
            message = needs_reissue(number, reason)
            yield problem(issuer, message.en, message.ja)
        if (more := len(wrong) - NAMED) > 0:
            en, ja = (
                f"so are {more:,} more documents, which the work list names",
                f"ほか {more:,} 件は要対応の一覧にあります",
            )
            yield problem(issuer, en, ja)
