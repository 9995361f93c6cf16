"""Works out all that the shortcuts hold of one contract: its summary, its postings and its opening."""

from dataclasses import dataclass
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.opening import Opening
from domain.months import DAY
from domain.records.base import Fact
from domain.records.payments import PaymentReceived, WrittenOff
from projections.accounting.bookkeeping import Entry, entries_by_day
from projections.openings.carrying import carry_forward
from projections.statement import Statement
from projections.summary import Summary, summarise


@dataclass(frozen=True, slots=True)
class Projection:
    contract: str
    summary: Summary
    since: date
    entries: list[tuple[date, Entry]]
    """Those of the documents and the money from `since` on, each with its source's day. The earlier ones stay."""
    opening: Opening | None
    """None if the contract's own has to stay."""


def project(contract: Contract, statement: Statement) -> Projection:
    """Works out the contract's rows.

    The contract's supposed records and drafts are what is about to be stored, and the statement counts them.
    """
    summary, since = summarise(contract, statement), _first_change(contract, statement)
    found = list(entries_by_day(statement, since))
    return Projection(contract.id, summary, since, found, carry_forward(contract, statement, summary))


def _first_change(contract: Contract, statement: Statement) -> date:
    """Returns the first day whose postings may have changed.

    Ordinary records only add their own entries. What a write-off takes, and a fee's rate, go by later ones too.
    """
    if not contract.opening:
        return date.min
    facts = statement.account.facts
    if facts.of(WrittenOff) or any(payment.fee and not payment.invoice for payment in facts.of(PaymentReceived)):
        return contract.opening.day + DAY
    days = [draft.date for draft in contract.drafts] + [
        record.date for record in contract.supposed if isinstance(record, Fact)
    ]
    return max(min(days, default=date.max), contract.opening.day + DAY)
