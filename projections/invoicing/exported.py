"""Lets what the ledger of an export had invoiced count as invoiced here."""

from collections.abc import Sequence
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.timeline import Timeline
from domain.records.consequences import PreviouslyInvoiced
from domain.records.documents import Addressee, DocumentIssued, DocumentLine


def live_documents(contract: Contract, timeline: Timeline | None) -> list[DocumentIssued]:
    """Returns the documents after the opening, with stand-ins for the exported ones before them."""
    opened = contract.opening.day if contract.opening else date.min
    return [*(one for one in exported(contract, timeline) if one.date > opened), *contract.live_documents()]


def exported(contract: Contract, timeline: Timeline | None) -> list[DocumentIssued]:
    """Returns stand-ins that a note can correct, and a debit can ask for."""
    if not timeline or not (records := timeline.facts.of(PreviouslyInvoiced)):
        return []
    # A later note's causes are what was learnt after the import.
    imported = max((e.recorded_at for e in contract.events if type(e.record) is PreviouslyInvoiced), default="")
    position = max((event.position for event in contract.events if event.recorded_at <= imported), default=0)
    application, edition = timeline.application, timeline.edition
    to = Addressee(name=application.customer, site=application.site)
    whose = {"supplier": edition.supplier, "tariff": edition.tariff, "edition": edition.date, "addressee": to}
    return [one.model_copy(update=whose | {"position": position}) for one in stand_ins(records)]


def stand_ins(records: Sequence[PreviouslyInvoiced]) -> list[DocumentIssued]:
    """Returns documents with only their lines and their numbers, each under the last that it had."""
    last = {name: (one.number, *one.aliases)[-1] for one in records for name in (one.number, *one.aliases)}
    return [
        DocumentIssued(
            number=last[one.number],
            corrects=last.get(one.corrects or "", one.corrects),
            kind="invoice",
            contract=one.contract,
            date=one.date,
            due=one.due,
            lines=tuple(DocumentLine(**vars(line)) for line in one.lines),
            taxes=(),
            serial=0,
            position=0,
            supplier="",
            tariff="",
            software="",
            edition=one.date,
            addressee=Addressee(name="", site=""),
        )
        for one in sorted(records, key=lambda one: (one.order, one.number))
    ]
