"""The issued documents that a new or corrected issuer makes wrong."""

from collections.abc import Iterator, Sequence

from sqlalchemy import select

from adapters.batching import batches
from adapters.store import schema
from adapters.store.log import Log
from adapters.usecases.summarising import summaries_of
from domain.problems import Problem, problem
from domain.records.base import Record
from domain.records.reference_data import Issuer
from domain.reference import Reference
from domain.text import Text
from projections.invoicing.addressing import misnames_its_issuer, needs_reissue, wrong_issuer

NAMED = 50


def outdated_documents(log: Log, records: Sequence[Record], before: Reference, after: Reference) -> Iterator[Problem]:
    for issuer in (record for record in records if isinstance(record, Issuer)):
        d, wrong = schema.documents.c, dict[str, Text]()
        positions = log.connection.scalars(
            select(d.event).where(d.supplier == issuer.supplier, d.date >= issuer.date).order_by(d.event)
        ).all()
        for documents in map(log.documents_at, batches(positions, 1000)):
            summaries = summaries_of(log.at(log.position), sorted({one.contract for one in documents}))
            for document in documents:
                is_open = (standing := summaries[document.contract].documents.get(document.number)) and standing.open
                check = misnames_its_issuer if is_open else wrong_issuer
                wrong.pop(document.replaces or "", None)
                governs = after.issuer_on(document.supplier, document.first_issued or document.date) in (issuer, None)
                if (
                    governs
                    and not document.cancels
                    and (reason := check(document, after))
                    and reason != check(document, before)
                ):
                    wrong[document.number] = reason
        for number, reason in list(wrong.items())[:NAMED]:
            message = needs_reissue(number, reason)
            yield problem(issuer, message.en, message.ja)
        if (more := len(wrong) - NAMED) > 0:
            en, ja = (
                f"so are {more:,} more documents, which the work list names",
                f"ほか {more:,} 件は要対応の一覧にあります",
            )
            yield problem(issuer, en, ja)
