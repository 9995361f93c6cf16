"""Judging new records together with all that they bring about on other contracts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.checks.repeats import skip_repeats
from domain.contract.timeline import Timeline
from domain.events import Decision
from domain.money import Yen
from domain.problems import Problem, Refused
from domain.records.agreement import AccountChanged, AddressChanged, Applied, NameChanged
from domain.records.base import Fact
from domain.records.payments import Voided
from domain.reference import Reference
from projections.in_sight import shed_by
from projections.invoicing.addressing import misstated, needs_reissue
from projections.money_objections import judged
from projections.policies.group import Group
from projections.policies.succession import hand_on
from projections.policies.taking_back import take_back
from projections.receivables.standing import unpaid_numbers
from projections.statement import Statement


@dataclass(frozen=True, slots=True)
class Verdict:
    before: Contract
    decision: Decision
    statement: Statement | None = None
    """As the decision's records would make it, if it has any."""
    shed: Yen = 0
    """The year-end settlements in sight that a change of contract or an amendment does away with."""

    @property
    def timeline(self) -> Timeline | None:
        return self.statement.timeline if self.statement else None

    @property
    def after(self) -> Contract:
        return self.before.supposing(self.decision.records)


def decide(
    contracts: Sequence[Contract],
    incoming: Mapping[str, Sequence[Fact]],
    reference: Reference,
    *,
    today: date | None,
    note: str | None = None,
) -> list[Verdict]:
    """Judges the new records, and adds what follows from them for other contracts.

    `contracts` include the others at their sites, and those with which they have exchanged credit. What they hand on to
    one another gets the `note`.
    """
    decisions = [
        skip_repeats(contract, incoming[contract.id]) if contract.id in incoming else Decision()
        for contract in contracts
    ]
    group = Group(
        contract.supposing(decision.accepted) for contract, decision in zip(contracts, decisions, strict=True)
    )
    hand_on(group, reference, note)
    take_back(group, reference)
    return [
        _judged(contract, decision, group, reference, today)
        for contract, decision in zip(contracts, decisions, strict=True)
    ]


def _judged(contract: Contract, decision: Decision, group: Group, reference: Reference, today: date | None) -> Verdict:
    if group.dropped:
        contract = replace(
            contract, supposed=[record for record in contract.supposed if id(record) not in group.dropped]
        )
        decision.accepted = [record for record in decision.accepted if id(record) not in group.dropped]
    decision.consequences = group.added.get(contract.id, [])
    if not decision.records:
        return Verdict(contract, decision)
    statement = judged(contract, decision, reference, today=today)
    timeline = statement and statement.timeline
    if decision.problems and not decision.accepted and _was_impossible(contract, reference):
        return Verdict(contract, Decision())  # What was wrong with it already must not stop its neighbour's records.
    if (
        statement
        and timeline
        and contract.issued
        and any(
            isinstance(record, Applied | NameChanged | AccountChanged | AddressChanged | Voided)
            for record in decision.accepted
        )
    ):
        documents, unpaid = timeline.documents, unpaid_numbers(statement.account)
        known = {
            document.number
            for document, _ in misstated(contract.best_timeline(reference), documents, reference, unpaid)
        }
        decision.warnings += [
            Problem(needs_reissue(document.number, reason), contract=contract.id)
            for document, reason in misstated(timeline, documents, reference, unpaid)
            if document.number not in known
        ]
    shed = shed_by(contract, decision, reference) if timeline and not decision.problems else 0
    return Verdict(contract, decision, statement, shed)


def _was_impossible(contract: Contract, reference: Reference) -> bool:
    try:
        contract.timeline(reference)
    except Refused:
        return True
    return False
