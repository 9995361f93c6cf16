"""Lets what the ledger of an export had invoiced count as invoiced here."""

from collections.abc import Sequence
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.timeline import Timeline
from domain.records.billing.documents import Addressee, DocumentIssued, DocumentLine
from domain.records.consequences import PreviouslyInvoiced
from projections.invoicing.issued import Issued


def live_documents(contract: Contract, timeline: Timeline | None) -> list[DocumentIssued]:
    """Returns the documents after the opening, with stand-ins for the exported ones before them."""
    if not (earlier := exported(timeline)):
        return contract.live_documents()
    # A later note's causes are what was learnt after the import.
    imported = max((e.recorded_at for e in contract.events if type(e.record) is PreviouslyInvoiced), default="")
    position = max((event.position for event in contract.events if event.recorded_at <= imported), default=0)
    opened = contract.opening.day if contract.opening else date.min
    live = (document.model_copy(update={"position": position}) for document in earlier if document.date > opened)
    return [*live, *contract.live_documents()]


def exported(timeline: Timeline | None) -> list[DocumentIssued]:
    """Returns stand-ins that can be booked, corrected and debited.

    Formats 2 and 3 invoiced an export's items again. Then only the later invoice counts.
    """
    if not timeline or not (records := timeline.facts.of(PreviouslyInvoiced)):
        return []
    found, again = list[DocumentIssued](), _invoiced(timeline.documents)
    whose = {"supplier": timeline.edition.supplier, "tariff": timeline.edition.tariff, "edition": timeline.edition.date}
    for document in reversed(stand_ins(records)):
        if again.isdisjoint(line.item for line in document.lines):
            to = Addressee(name=timeline.customer_on(document.date), site=timeline.application.site)
            found.append(document.model_copy(update=whose | {"addressee": to}))
            again |= _invoiced([document])
    return found[::-1]


def stand_ins(records: Sequence[PreviouslyInvoiced]) -> list[DocumentIssued]:
    """Returns documents with only their lines, their taxes and their numbers, each under the last that it had."""
    last = {
        name: (record.number, *record.aliases)[-1] for record in records for name in (record.number, *record.aliases)
    }
    found, issued = list[DocumentIssued](), Issued()
    for one in sorted(records, key=lambda one: (one.order, one.number)):
        lines, corrects = [DocumentLine(**vars(line)) for line in one.lines], last.get(one.corrects or "", one.corrects)
        document = DocumentIssued(
            number=last[one.number],
            corrects=corrects,
            kind="invoice" if not corrects else "credit_note" if lines and lines[0].amount < 0 else "debit_note",
            contract=one.contract,
            date=one.date,
            due=one.due,
            lines=tuple(lines),
            taxes=issued.taxes(lines, corrects),
            serial=0,
            position=0,
            supplier="",
            tariff="",
            software="",
            edition=one.date,
            addressee=Addressee(name="", site=""),
        )
        issued.add(document)
        found.append(document)
    return found


def _invoiced(documents: Sequence[DocumentIssued]) -> set[str]:
    return {
        line.item for document in documents if document.moves_money and not document.corrects for line in document.lines
    }
