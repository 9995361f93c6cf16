"""Which edition prices a period."""

from dataclasses import replace

from domain.contract.meters.periods import Period
from domain.contract.timeline import Timeline
from domain.months import DAY, month_text
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Text
from projections.results import CannotPrice
from projections.trace import Name, Trace


def edition_for(timeline: Timeline, period: Period, reference: Reference, tariff: str | None = None) -> Edition:
    """Returns the edition in force on the closing date, unless it leaves this bill to the one before."""
    tariff, clause = tariff or timeline.application.tariff, None
    edition = reference.edition_on(tariff, period.closed)
    while edition and (rule := edition.transition):
        # Before a takeover's first period lies another system's bill, closed the day before.
        began = period.opened - DAY * (period.opened > timeline.supply_started and period.start == "switch")
        continuing = began < edition.date and rule.continuing_until and period.closed <= rule.continuing_until
        begun = period.closed >= rule.first_closing if rule.first_closing else period.last_day >= edition.date
        if begun and not continuing:
            break
        edition, clause = reference.edition_on(tariff, edition.date - DAY), rule.clause
    if not edition:
        reason = Text(
            f"no edition of {tariff} on record covers a bill of {period.closed}",
            f"{period.closed} の料金に適用できる {tariff} の版が登録されていません",
        )
        raise CannotPrice(reason, clause)
    return edition


def editions_within(
    edition: Edition, timeline: Timeline, period: Period, reference: Reference
) -> list[tuple[Edition, int]]:
    """Returns each that prices some of the period, with its days. `edition`, which is the last, may leave it some."""
    if not (edition.transition and edition.transition.apportion and period.first_day < edition.date):
        return [(edition, period.days)]
    last, days = edition.date - DAY, (edition.date - period.first_day).days
    before = replace(period, closed=last, last_day=last, days=days)
    earlier = edition_for(timeline, before, reference)
    if earlier.tax.added != edition.tax.added:
        en = "a period cannot be split between prices with tax and prices before tax"
        raise CannotPrice(Text(en, "税込の料金と税抜の料金の間では期間を按分できません"), edition.transition.clause)
    return [*editions_within(earlier, timeline, before, reference), (edition, period.days - days)]


def in_season(edition: Edition, timeline: Timeline, period: Period, reference: Reference, why: Trace) -> Edition:
    """Returns the edition whose prices apply: this one, or the one that it falls back to in that cycle."""
    rule = edition.fallback
    if not rule or not edition.falls_back_in(period.cycle):
        return edition
    other = edition_for(timeline, period, reference, rule.tariff)
    if reason := edition.cannot_fall_back_to(other):
        raise CannotPrice(reason, rule.clause)
    if why:
        published = reference.editions[other.tariff][other.date]
        formula: list[str | Name] = [f"{month_text(period.cycle)} → ", Name(other.tariff, other.name)]
        why.step("fallback", rule.clause, formula, other.date, assumption="fallback", uses=[published])
    return other
