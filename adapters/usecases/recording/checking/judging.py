"""Judges an import's records, a part at a time, and works out what each part would store."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

from adapters.files.editions import completions
from adapters.store import codec
from adapters.usecases.contracts.editions import first_editions
from adapters.usecases.parallel.partitions import Partition
from adapters.usecases.recording.checking import payers, site_rules
from adapters.usecases.recording.checking.bank_records import decide_bank, stands_for, tied_to
from adapters.usecases.recording.checking.issuers import outdated_documents
from adapters.usecases.recording.checking.old_numbers import OldNumbers
from adapters.usecases.recording.checking.row_names import RowNames
from adapters.usecases.recording.outcome import Placed, Tally
from adapters.usecases.recording.sources import meanings
from adapters.usecases.recording.sources.intake import Intake
from adapters.usecases.recording.sources.staging import Staging, Where
from adapters.usecases.recording.weighing.changed_fields import (
    changed_in_accounts,
    changed_in_contract,
    changed_in_reference,
)
from adapters.usecases.related import with_neighbours
from adapters.usecases.writing.proposal import Change
from domain import reference_changes
from domain.contract.aggregate import Contract
from domain.contract.checks.repeats import skip_repeats
from domain.contract.facts import apply_voids
from domain.events import Decision
from domain.money import Yen
from domain.price_slips import price_slips
from domain.problems import Problem
from domain.records.accounts import CallNoted, Payer
from domain.records.agreement import AccountChanged, Applied, Renewed
from domain.records.base import BY_AN_UPGRADE, Fact, Record
from domain.records.billing.series import SeriesContinued
from domain.records.collecting.transfers import BankRecord, TransferStep, transfer_of
from domain.records.consequences import PreviouslyInvoiced
from domain.records.payments import PaidOut, PaymentReceived, Voided
from domain.records.reference_data import EditionPublished, FuelPrices, Prices, ReferenceChange, Withdrawn
from domain.records.sheets import ColumnMeaning
from domain.reference import Reference
from domain.site.tenancy import sites_of
from projections.bills.fuel import disagreements
from projections.doubted_payments import check_payments, is_typed
from projections.lowering import lowered_earlier
from projections.policies.credit import free_lots
from projections.policies.deciding import Verdict, decide
from projections.statement import Statement, replay


@dataclass(slots=True)
class Judge:
    intake: Intake
    staging: Staging
    today: date
    start: int
    """The log's position when the import began."""
    weighing: bool
    """Whether to work out the effect in yen, which takes a second replay."""
    undoing: bool
    row_names: RowNames
    old_numbers: OldNumbers = field(default_factory=OldNumbers)
    before: Reference = field(default_factory=Reference)
    after: Reference = field(default_factory=Reference)
    """The reference data without the import's, and with it. `shared` sets both."""
    prices: list[Record] = field(default_factory=list)
    judged: set[str] = field(default_factory=set)
    """Where there are new `prices`, the contracts that have been worked out under them."""

    @property
    def reprices(self) -> bool:
        """Whether the prices may change what was billed. A new month's fuel prices can only price what was blocked."""
        return any(
            isinstance(price, Prices | Withdrawn) and (type(price) is not FuelPrices or price.corrects)
            for price in self.prices
        )

    def shared(self, partition: Partition) -> list[Change[Tally]]:
        """Judges the records that belong to no contract: prices, accounts, bank credits and columns' meanings."""
        log, intake, stored = partition.log, self.intake, partition.reference
        change, given = Change(intake.skip_repeated(log)), intake.others(ReferenceChange)
        missing = first_editions(stored)
        decision = reference_changes.decide(stored.supposing(missing), [one for one, _ in given])
        self.before, self.prices = stored, decision.accepted
        if any(isinstance(price, EditionPublished) for price in self.prices):  # An earlier release's export, perhaps.
            self.prices = [*self.prices, *completions(stored.supposing([*missing, *self.prices]))]
        self.after = stored.supposing([*missing, *self.prices])
        decision.warnings += [*price_slips(self.after, self.prices), *disagreements(self.after, self.prices)]
        decision.warnings += outdated_documents(log, self.prices, stored, self.after)
        change.found.add(decision, given)
        change.found.effect.fields += changed_in_reference(stored, self.prices)
        change.events += [(codec.REFERENCE_STREAM, record) for record in (*missing, *self.prices)]
        bank = partial(decide_bank, today=self.today)
        for kind, decide_all in ((Payer, payers.decide_payers), (BankRecord | PaidOut, bank)):
            found = intake.others(kind)
            decision = decide_all(replace(partition, reference=self.after), [one for one, _ in found])
            change.found.add(decision, found)
            change.found.effect.fields += changed_in_accounts(log, decision.accepted)
            change.events += [(codec.stream_of(record), record) for record in decision.accepted]
        found = intake.others(ColumnMeaning)
        decision, stated = meanings.decide(partition, [one for one, _ in found], intake.meanings())
        change.found.add(decision, found)
        change.events += [(codec.stream_of(record), record) for record in (*decision.accepted, *stated)]
        for continued, _ in intake.others(SeriesContinued):
            change.found.serials |= Counter({continued.supplier: continued.serial})
        return [change]

    def calls(self, partition: Partition) -> list[Change[Tally]]:
        found = self.intake.others(CallNoted)
        decision = payers.decide_calls(partition, [one for one, _ in found], self.intake.names, self.today)
        return [
            Change(Tally().add(decision, found), [(codec.stream_of(record), record) for record in decision.accepted])
        ]

    def contracts(self, partition: Partition, *, number: int) -> list[Change[Tally]]:
        """Judges a partition's contracts, with those that are related to them."""
        placed: dict[str, list[tuple[Fact, Where]]] = {}

        def arrivals(names: Collection[str]) -> dict[str, list[Fact]]:
            taken = self.staging.take(names, number)
            if any(price.note == BY_AN_UPGRADE for price in self.prices):
                taken = {name: [(_as_accepted(fact), where) for fact, where in some] for name, some in taken.items()}
            placed.update(taken)
            return {name: [fact for fact, _ in records] for name, records in taken.items()}

        self.intake.note_files(partition.log)
        contracts, incoming = with_neighbours(partition, arrivals, self.staging.applying_at)
        verdicts = sorted(
            decide(contracts, incoming, partition.reference, today=self.today), key=lambda one: one.before.id
        )
        change, names, changed = Change(Tally()), self.staging.names(placed), []
        for verdict in verdicts:
            decision, own = verdict.decision, placed.get(verdict.before.id, [])
            if not self.undoing:
                decision.problems += self._lost_credits(partition, verdict)
            decision.problems += self.old_numbers.problems(partition, decision.accepted)
            if names and verdict.timeline:
                accepted = {id(record) for record in decision.accepted}
                new = [(record, where) for record, where in own if id(record) in accepted]
                decision.doubts += self.row_names.doubts(partition.log, verdict.timeline, new, names)
            change.found.add(decision, own or (list(_beside(verdict, verdicts, placed)) if decision.records else []))
            if (own or decision.records) and not decision.problems:
                self._work_out(partition, verdict, own, change)
                changed += [(verdict, own)] if decision.records and own else []
        self._hold_against_others(partition, change, changed, verdicts)
        return [change]

    def _work_out(self, partition: Partition, verdict: Verdict, own: Placed, change: Change[Tally]) -> None:
        reference, stores = partition.reference, verdict.decision.records or self.prices
        if not (stores or self.weighing):
            return
        after, accepted = verdict.after, verdict.decision.accepted
        statement = verdict.statement or replay(after, reference)
        if stores and (after.events or after.supposed):
            change.add(after, statement)
        change.found.add(check_payments(statement, accepted, partial(_owed_elsewhere, partition, statement)), own)
        if any(type(record) is PaymentReceived for record in accepted) and free_lots(statement.account.books):
            change.found.in_credit.append(after.id)
        if statement.timeline and (serial := _last_serial(accepted)):
            change.found.serials |= Counter({statement.timeline.edition.supplier: serial})
        if self.weighing:
            before = self.before if self.prices else reference
            effect = change.found.effect
            if effect.weigh(verdict, before, statement, reprices=self.reprices):
                whole = partition.contracts([after.id])[0] if after.opening else verdict.before
                effect.sums["lowered earlier"] += lowered_earlier(whole, verdict.decision.records, reference)
            effect.fields += changed_in_contract(partition.log, verdict.before, accepted, reference)
        if self.intake.has_prices:
            self.judged.add(after.id)

    def _hold_against_others(
        self,
        partition: Partition,
        change: Change[Tally],
        changed: Sequence[tuple[Verdict, Placed]],
        verdicts: list[Verdict],
    ) -> None:
        for verdict, own in changed:
            accepted = {id(record) for record in verdict.decision.accepted if type(record) in (Applied, AccountChanged)}
            if naming := [record for record, _ in own if id(record) in accepted] if accepted else []:
                change.found.add(
                    Decision(warnings=[*payers.unknown_accounts(partition, naming, self.intake.brings)]), own
                )

        def after(contract: Contract) -> Contract:
            judged = next((one.after for one in verdicts if one.before.id == contract.id), None)
            return judged or contract.supposing(skip_repeats(contract, self.staging.records_of(contract.id)).accepted)

        rows = [row.listing.row for row in change.rows if row.listing]
        site_rules.check(partition, rows, changed, change.found, known_before=self.start, after=after)

    def _lost_credits(self, partition: Partition, verdict: Verdict) -> Iterator[Problem]:
        """Objects to voiding a payment that a bank credit made.

        Money that is at the bank must not leave the books with its payment.
        """
        if any(type(record) is Voided for record in verdict.decision.accepted):
            reopened = {one.transfer for one, _ in self.intake.others(TransferStep)}
            new = {
                (record.date, record.amount) for record in verdict.decision.accepted if type(record) is PaymentReceived
            }
            for void, (_, paid) in apply_voids(verdict.after.placed_facts())[1].items():
                if isinstance(paid, PaymentReceived) and not void.position:
                    credit = transfer_of(paid.reference)
                    if is_typed(paid) and (paid.date, paid.amount) not in new:
                        credit = tied_to(partition.log, paid.date, paid.amount, paid.contract)
                    if credit and credit not in reopened:
                        yield stands_for(void.record, credit)


def _as_accepted(fact: Fact) -> Fact:
    """Marks an export's records as accepted.

    An earlier release's export does not mark the renewals and successors that only today's checks object to.
    """
    agreed = isinstance(fact, Renewed) or (isinstance(fact, Applied) and fact.replaces)
    return fact.model_copy(update={"carried_over": True}) if agreed else fact


def _last_serial(records: Sequence[Record]) -> int:
    """Returns the highest among the exported documents. The exports of formats 2 and 3 tell no more of the series."""
    numbers = (
        name for record in records if type(record) is PreviouslyInvoiced for name in (record.number, *record.aliases)
    )
    return max((int(found[1]) for name in numbers if (found := re.search("-([0-9]{6,9})$", name))), default=0)


def _owed_elsewhere(partition: Partition, statement: Statement) -> Yen:
    """Returns what the other contracts of its account owe. One payment may be for them all."""
    accounts = [statement.timeline.account_on(date.max)] if statement.timeline else []
    others = partition.resumed(sorted(set(partition.log.linked("account", accounts)) - {statement.contract}))
    return sum(max(replay(other, partition.reference).account.balance, 0) for other in others)


def _beside(
    verdict: Verdict, verdicts: list[Verdict], partition: Mapping[str, Placed]
) -> Iterator[tuple[Record, Where]]:
    """Gives the records that changed a contract which has none of its own: those of its site."""
    sites = sites_of(verdict.before)
    for other in verdicts:
        if other.before.id in partition and sites & sites_of(other.after):
            yield from partition[other.before.id]
