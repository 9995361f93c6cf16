"""Finds the open documents that a correction of their account's address has made wrong."""

from collections.abc import Iterator

from adapters.batching import batches
from adapters.store.collecting.letters import invoice
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases.summarising import summaries_of
from domain.records.accounts import payer_on
from domain.records.billing.documents import DocumentIssued
from domain.text import Text
from projections.invoicing.addressing import Payers, at_a_wrong_address, needs_reissue


def misaddressed(log: Log, payers: Payers) -> Iterator[tuple[DocumentIssued, Text]]:
    """Gives the unpaid documents whose address was corrected. A move that is dated after a document leaves it right."""
    for ids in batches(sorted(log.linked("account", payers)), PARTITION_SIZE):
        for name, summary in summaries_of(log, ids).items():
            for document in (invoice(log, number) for number, one in summary.documents.items() if one.open):
                payer = payer_on(payers.get(document.account or name, ()), document.date)
                if payer and not document.taken_over and payer.address != document.addressee.address:
                    timeline = log.contract(name).best_timeline(log.reference())
                    if timeline and (reason := at_a_wrong_address(document, timeline, payers)):
                        yield document, needs_reissue(document.number, reason)
