"""緊急調整: one order to many contracts. It is worked out without a lock, and recorded whole or not at all."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import partial

from adapters import views
from adapters.batching import batches
from adapters.store.log import PARTITION_SIZE
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.recording.importing import record
from adapters.usecases.suppliers import check_supplier
from adapters.views import Json, emergency
from domain.contract.aggregate import Contract
from domain.contract.checks.repeats import skip_repeats
from domain.finding import natural
from domain.problems import Problem, Refused, problem
from domain.records.agreement import Applied
from domain.records.supply import Curtailed
from domain.reference import Reference
from domain.text import Language, Text
from projections.money_objections import judged
from projections.whatif.emergency import NotCurtailable, Order, Shed, curtailments_on, holding, shed

_LABEL = Text("Curtailment", "緊急調整")


@dataclass(slots=True)
class Emergency:
    sheds: list[Shed] = field(default_factory=list)
    new: dict[str, Curtailed] = field(default_factory=dict)
    """By contract, the orders that were not on record."""
    versions: dict[str, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def rows(self) -> Iterator[Json]:
        return (emergency.shed(one, new=one.contract in self.new) for one in self.sheds)

    def totals(self) -> Json:
        return {
            "contracts": len(self.sheds),
            "new": len(self.new),
            "measured": sum(one.measured for one in self.sheds),
            "max_flow": sum(one.max_flow for one in self.sheds),
            "average_reduction": emergency.quantity(sum((one.average_reduction for one in self.sheds), Decimal(0))),
            "discount": sum(one.discount for one in self.sheds),
            "estimated": any(one.estimated for one in self.sheds),
        }

    def shown(self, language: Language) -> Json:
        warnings = [views.problem(warning, language) for warning in self.warnings]
        return {"contracts": list(self.rows()), "totals": self.totals(), "warnings": warnings}


def curtail(office: Office, order: Order, *, dry_run: bool = False) -> Emergency:
    """Records an order for many contracts. A dry run only reads, and may be for a day to come."""
    planned = _plan(office, order)
    if not dry_run:
        carry_out(office, order, planned)
    return planned


def carry_out(office: Office, order: Order, planned: Emergency) -> None:
    """Records a dry run's orders. Raises `Conflict` if one of their contracts has changed since."""
    if order.date > office.today:
        raise Refused.because(
            f"{order.date} is after today, {office.today}; an order is recorded once it has begun",
            f"{order.date} は今日 ({office.today}) より後です。記録できるのは緊急調整が始まってからです",
            field="date",
        )
    if planned.new:
        record(office, planned.new.values(), versions=planned.versions)


def on_record(office: Office, day: date) -> Emergency:
    """Returns the curtailments that began on that day, ordered or measured."""
    return _merged(over_portfolio(office, partial(_recorded_on, day=day), _LABEL))


def _plan(office: Office, order: Order) -> Emergency:
    work = partial(_ordered_on, order=order)
    with office.store.reading() as log:
        reference = log.reference()
        if order.supplier:
            check_supplier(reference, order.supplier)
        named = [
            work(Partition(log, reference, ids))
            for ids in batches(sorted(set(order.contracts), key=natural), PARTITION_SIZE)
        ]
    found = _merged(named or over_portfolio(office, work, _LABEL))
    if found.problems:
        raise Refused(*found.problems)
    if not found.sheds:
        en = f"no contract that accepts curtailment runs on {order.date}"
        nobody = Text(en, f"{order.date} に供給中で、緊急調整を承諾している契約はありません")
        raise Refused(Problem(nobody, "date"), *found.warnings)
    return found


def _merged(partitions: Iterable[Emergency]) -> Emergency:
    whole = Emergency()
    for partition in partitions:
        whole.sheds += partition.sheds
        whole.new |= partition.new
        whole.versions |= partition.versions
        whole.problems += partition.problems
        whole.warnings += partition.warnings
    return whole


def _ordered_on(partition: Partition, *, order: Order) -> Emergency:
    found = Emergency()
    for contract in partition.contracts():
        # Most of a portfolio is households, which are not worth laying out.
        if order.contracts or any(application.accepts_curtailment for application in contract.facts().of(Applied)):
            try:
                _order(found, contract, partition.reference, order)
            except Refused as refusal:
                if order.contracts:
                    found.problems += refusal.problems
                elif not isinstance(refusal, NotCurtailable):
                    found.warnings.append(_left_out(contract, refusal))
    return found


def _order(found: Emergency, contract: Contract, reference: Reference, order: Order) -> None:
    held = holding(contract, reference, order.date)
    if order.supplier not in (None, supplier := held.timeline.edition.supplier):
        message = Text(f"its supplier is {supplier}", f"この契約の事業者は {supplier} です")
        raise NotCurtailable(Problem(message, "supplier", contract=contract.id))
    asked = order.record_for(contract.id, held.max_flow)
    known = curtailments_on(contract, order.date)
    if not (earlier := next((curtailment for curtailment in known if curtailment.ordered), None)):
        decision = skip_repeats(contract, [asked])
        judged(contract, decision, reference, today=None)
        found.problems += decision.problems
        found.warnings += decision.warnings
        found.new[contract.id], found.versions[contract.id] = asked, contract.version
        known.append(asked)
    elif (earlier.hours, earlier.average_reduction) != (asked.hours, asked.average_reduction):
        hours, reduction = map(emergency.quantity, (earlier.hours, earlier.average_reduction))
        en = f"another order of {order.date} is on record ({hours} hours, {reduction} m³/h); void it first"
        ja = f"{order.date} には別の指令（{hours} 時間、{reduction} m³/h）が記録済みです。先に取り消してください"
        found.problems.append(problem(asked, en, ja, earlier))
    found.sheds.append(shed(held, known, reference))


def _recorded_on(partition: Partition, *, day: date) -> Emergency:
    found = Emergency()
    for contract in partition.contracts():
        if contract.has([Curtailed]) and (known := curtailments_on(contract, day)):
            try:
                found.sheds.append(shed(holding(contract, partition.reference, day), known, partition.reference))
            except Refused as refusal:
                found.warnings.append(_left_out(contract, refusal))
    return found


def _left_out(contract: Contract, refusal: Refused) -> Problem:
    reason = refusal.problems[0].message
    return Problem(Text(f"left out: {reason.en}", f"対象から外しました: {reason.ja}"), contract=contract.id)
