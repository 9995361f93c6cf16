"""A what-if's headline: what the change costs once and what it costs in gas, over a stated run of months."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from domain.contract.change import last_day_before
from domain.contract.meters.periods import Period
from domain.contract.terms import cycle_of
from domain.money import Yen, truncate
from domain.months import DAY, LATEST, Month, month_of
from domain.problems import Refused
from domain.records.base import Fact
from domain.text import Text
from projections.bills.general_rates import general_parts
from projections.bills.reach import reaches_back_to
from projections.commitments import progress
from projections.forecast import Outlook
from projections.results import Bill, Charge
from projections.whatif.comparison import Comparison, Side
from projections.whatif.scenario import Scenario

_AT_GENERAL_RATES = Text(
    "Gas after the cancellation is priced at the general rates.", "解約後のガスは一般料金で算定します。"
)
_PRICE_UNKNOWN = Text(
    "What the customer pays instead after the cancellation is not on record, so no saving is claimed.",
    "解約後に代わりに支払う料金が分からないため、ガス料金の差と合計は示しません。",
)
_NO_RATES = Text(
    "The supplier's general rates are not on record, so no saving is claimed.",
    "一般料金表が登録されていないため、ガス料金の差と合計は示しません。",
)
_BLOCKED = Text(
    "Some of these months cannot be billed, so no saving is claimed.",
    "算定できない月があるため、ガス料金の差と合計は示しません。",
)


@dataclass(frozen=True, slots=True)
class Headline:
    priced: Comparison
    """The comparison that reaches `through`."""
    since: Month
    through: Month
    gas: dict[Month, tuple[Yen | None, Yen | None]]
    """Each cycle's, before and after. None where its price is unknown."""
    charges: Counter[Month]
    """By how much those of each month differ. One that is still to be agreed or capped counts in full."""
    uncertain: bool
    """Whether such a one differs."""
    notes: list[Text]

    @property
    def one_off(self) -> Yen:
        return self.charges.total()

    @property
    def running(self) -> Yen | None:
        pairs = self.gas.values()
        return None if any(None in pair for pair in pairs) else sum((new or 0) - (old or 0) for old, new in pairs)

    @property
    def net(self) -> Yen | None:
        return None if self.running is None else self.one_off + self.running

    @property
    def pays_off(self) -> Month | None:
        """The first month from which the running difference stays at or below zero. None if nothing differs."""
        if self.running is None or not self.priced.changes_on:
            return None
        differences = Counter({month: (new or 0) - (old or 0) for month, (old, new) in self.gas.items()})
        differences.update(self.charges)
        total, found = 0, None
        for month, difference in sorted(differences.items()):
            total += difference
            found = None if total > 0 else found or (month if difference else None)
        return found


def headline(result: Comparison, scenario: Scenario, compare: Callable[[Scenario], Comparison]) -> Headline:
    """Covers twelve months past the change, or up to the scenario's `through`."""
    since = _first_month(result, scenario)
    priced, through = result, scenario.through or min(since + 11, month_of(LATEST) - 2)
    if scenario.through:
        through = max(through, month_of(result.changes_on - DAY)) if result.changes_on else through
    else:
        try:
            priced = compare(replace(scenario, through=through))
        except Refused as refusal:
            if refusal.problems[0].field != "through" or scenario.outlook != Outlook():
                raise
            # There is nothing to forecast from, so it covers the months that are read.
            through = min(through, max((bill.period.cycle for bill in _bills(result.before)), default=since))
    sides, notes = (priced.before, priced.after), [*_off_its_plan(result.before, scenario)]
    old, new = (_gas(side, other, notes) for side, other in (sides, sides[::-1]))
    pairs = {month: (old.get(month, 0), new.get(month, 0)) for month in sorted({*old, *new}) if month <= through}
    gas = {month: pair for month, pair in pairs.items() if month >= since or pair[0] != pair[1]}
    charges, open_ended = Counter[Month](), Counter[str]()
    for side, sign in zip(sides, (-1, 1), strict=True):
        for charge in _charges(side):
            if (month := month_of(charge.arose or charge.date)) <= through:
                charges[month] += sign * (charge.amount or 0)
                open_ended[charge.item] += sign * (charge.amount or 1) * (charge.status != "due")
    return Headline(
        priced, min([since, through, *gas]), through, gas, charges, any(open_ended.values()), [*dict.fromkeys(notes)]
    )


def _off_its_plan(before: Side, scenario: Scenario) -> Iterator[Text]:
    """Says so if the forecast goes by a plan that the term has so far missed by a tenth or more."""
    timeline = before.statements[0].timeline
    terms = timeline.terms if timeline and not scenario.outlook.basis else ()
    for term in [term for term in terms if term.periods and term.periods[0].closed <= before.forecast_after][-1:]:
        gas = progress(
            replace(term, periods=[period for period in term.periods if period.closed <= before.forecast_after])
        )
        if gas.planned and abs((percent := 100 * gas.used // gas.planned) - 100) >= 10:
            yield Text(
                f"The term has so far used {percent}% of its plan. To forecast at that, choose the basis `pace`.",
                f"今期の実績は契約使用量の {percent}% です。この割合で予測するには「今期のペース」を選びます。",
            )


def _first_month(result: Comparison, scenario: Scenario) -> Month:
    """Returns the cycle from which the scenario differs. With no date of its own, it is the next to be read."""
    timeline = result.before.statements[0].timeline
    if not timeline:
        raise Refused.because("no application stands", "有効な申込みがありません", field="contract")
    start, periods = timeline.application.date, timeline.periods
    if day := result.changes_on:
        return cycle_of((last_day_before(timeline, day) if day == scenario.starts else day) + DAY, start, periods)
    days = [start] * bool(scenario.changes) + [record.date for record in scenario.add if isinstance(record, Fact)]
    if scenario.remove and (after := result.after.statements[0].timeline):
        kept = {id(fact) for fact in after.facts}
        days += [fact.date for fact in timeline.facts if id(fact) not in kept]
    months = [cycle_of(day, start, periods) for day in days] + [*filter(None, [reaches_back_to(scenario.add)])]
    first = cycle_of(start, start, periods)
    read = [period.cycle + 1 for period in periods if period.closed <= result.before.forecast_after]
    return max(min(months), first) if months else max([first, *read])


def _gas(side: Side, other: Side, notes: list[Text]) -> dict[Month, Yen | None]:
    """Returns a side's gas by cycle, with what it would buy elsewhere of the gas that only the other side bills."""
    amounts: dict[Month, Yen | None] = {}

    def add(cycle: Month, amount: Yen | None) -> None:
        so_far = amounts.get(cycle, 0)
        amounts[cycle] = None if amount is None or so_far is None else so_far + amount

    for bill in _bills(side):
        add(bill.period.cycle, bill.amount)
    for blocked in (blocked for statement in side.statements for blocked in statement.blocked):
        add(blocked.cycle or month_of(blocked.date), None)
        notes.append(_BLOCKED)
    timeline = side.statements[-1].timeline
    if not (timeline and (ending := timeline.ending)):
        return amounts
    for bill in (bill for bill in _bills(other) if bill.date > ending.date):
        rates = ending.after == "general" and side.reference.general_rates_on(bill.edition.supplier, bill.date)
        notes.append(_AT_GENERAL_RATES if rates else _NO_RATES if ending.after == "general" else _PRICE_UNKNOWN)
        rest = _after(ending.date, bill.period)
        parts = general_parts(rates, bill.fallback or bill.edition, rest, other.reference) if rates else None
        add(rest.cycle, parts and truncate(parts[0] + parts[1] * rest.usage))
    return amounts


def _after(day: date, period: Period) -> Period:
    """Returns the part of a period that follows a cancellation, as the first of a new supply."""
    if day <= period.opened:
        return period
    days = (period.closed - day).days
    used = round(Fraction(period.usage * (day - period.opened).days, (period.closed - period.opened).days))
    return replace(period, opened=day, days=days, usage=period.usage - used, start="new_supply")


def _bills(side: Side) -> Iterator[Bill]:
    return (bill for statement in side.statements for bill in statement.bills)


def _charges(side: Side) -> Iterator[Charge]:
    return (
        charge
        for statement in side.statements
        for charge in statement.charges
        if charge.status not in ("pending", "waived")
    )
