"""日割計算: a period that is not one month bears its days' share of the basic charge."""

from collections.abc import Sequence
from decimal import Decimal

from domain.contract.meters.periods import Period
from domain.money import figure, floor_to_sen, truncate
from domain.records.agreement import CUSTOMERS_SIDE
from domain.records.supply import SupplySuspended
from domain.tariffs.edition import Edition
from domain.tariffs.rules import Usual
from projections.trace import Trace

MONTH = 30


def prorated_days(edition: Edition, period: Period) -> int | None:
    """Returns None if the period counts as one month."""
    rule = edition.proration
    if period.ends_by in CUSTOMERS_SIDE and period.ends_by not in rule.last_for:
        return None
    if (
        period.start == "new_supply"
        or (period.cut_short and period.cut_short in rule.last_for)
        or (period.cut_off and not edition.cut_off)  # Such a tariff leaves it to the general terms.
        or (period.reading_day_changed and rule.reading_day_changed)
    ):
        return unusual_days(rule.usual, period)
    return unusual_days(rule.usual_regular, period) if rule.usual_regular and not period.cut_short else None


def unusual_days(usual: Usual, period: Period) -> int | None:
    too_long = period.days > usual.longest and not period.supplier_delay
    return period.days if too_long or period.days < usual.shortest else None


def suspended_days(period: Period, suspensions: Sequence[SupplySuspended]) -> int:
    """Returns the period's days from the day after a stop through the resumption.

    A stop of one night does not count.
    """
    days: set[int] = set()
    for suspension in suspensions:
        if (suspension.resumed - suspension.date).days >= 2:
            first = max(suspension.date.toordinal() + 1, period.first_day.toordinal())
            days.update(range(first, min(suspension.resumed, period.last_day).toordinal() + 1))
    return len(days)


def prorate(basic: Decimal, days: int, clause: str, why: Trace, *, to_yen: bool = False) -> Decimal:
    exact = basic * days / MONTH
    share = Decimal(truncate(exact)) if to_yen else floor_to_sen(exact)
    formula, rounding = f"{figure(basic)} × {days} ÷ {MONTH}", "cut_yen" if to_yen else "down_sen"
    why.step("prorated_basic", clause, formula, share, rounding=rounding, assumption="proration")
    return share
