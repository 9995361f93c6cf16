"""Tells whether a replay can resume from an opening, or has to rewind to the application."""

import re
from collections.abc import Sequence
from typing import cast
from unicodedata import normalize

from domain.contract.aggregate import Contract
from domain.contract.opening import Opening
from domain.contract.takeover import unpaid_by_number
from domain.months import Month
from domain.problems import Refused
from domain.records.base import Record
from domain.records.payments import PaymentReceived, WrittenOff
from domain.records.reference_data import (
    EditionPublished,
    Withdrawn,
)
from domain.reference import Reference
from projections.bills.reach import reaches_back_to
from projections.receivables.demands import quotes


def can_resume(contract: Contract, reference: Reference, incoming: Sequence[Record] = ()) -> bool:
    """Tells whether the contract's opening is true of all that was learnt since, and of the `incoming` records."""
    opening = contract.opening
    assert opening
    month, new_edition = _prices_since(reference, opening.prices)
    if month is not None and month <= opening.month:
        return False
    streams = (contract.events, opening.facts.last), (contract.issued, opening.documents.last)
    for record in (*[e.record for events, last in streams for e in events if e.version > last], *incoming):
        if not opening.admits(record) or _names_the_past(record, contract, opening):
            return False
    try:
        return not new_edition or bool(contract.timeline(reference))
    except Refused:  # Facts that no longer fit together have no timeline to bring the open items in.
        return False


def _prices_since(reference: Reference, count: int) -> tuple[Month | None, bool]:
    """Returns how far the reference data after so many events reaches back, and whether it may change an edition."""
    if (key := ("since", count)) not in reference.memo:
        later = [*(event.record for event in reference.events), *reference.supposed][count:]
        reference.memo[key] = (
            reaches_back_to(later),
            any(isinstance(record, EditionPublished | Withdrawn) for record in later),
        )
    return cast(tuple[Month | None, bool], reference.memo[key])


def _names_the_past(record: Record, contract: Contract, opening: Opening) -> bool:
    """Tells whether a payment or a write-off may mean a bill or a document that is not loaded."""
    if not (type(record) is PaymentReceived or type(record) is WrittenOff):
        return False
    if record.bill and record.bill <= opening.read and record.bill not in opening.bills:
        return True
    named = {record.invoice} if record.invoice else set()
    for prefix in opening.past.prefixes if record.reference else ():
        named.update(re.findall(re.escape(prefix) + "-[0-9]{6,}", normalize("NFKC", record.reference or "").upper()))
    if old := unpaid_by_number(contract.facts()):
        named.update(number for number in old if quotes(record.reference or "", number))
        named -= {debt.number for debt in opening.items.debts if debt.number in old}
    # Before a document's own day, its number may mean one of a ledger that was exported.
    return bool(
        named and named - {document.number for document in contract.documents() if document.date <= record.date}
    )
