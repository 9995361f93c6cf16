"""原料費調整: the unit price follows the price of imported fuel, by formula or as the supplier published it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from domain.contract.meters.periods import Period
from domain.money import ZERO, figure, floor_to, round_to_ten
from domain.months import Month, last_day, month_of, month_text, parse_month
from domain.problems import Problem, problem
from domain.records.base import Record
from domain.records.labels import FIELD_LABELS
from domain.records.reference_data import EditionPublished, FuelPrices
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.tariffs.rules import FuelAdjustment
from domain.text import Text
from projections.results import CannotPrice, MissingPrice
from projections.trace import SILENT, Name, Trace

LAG = 3
"""Months from the end of the window to the month that it prices."""


def window_end(edition: Edition, period: Period) -> Month:
    by_day = edition.fuel and edition.fuel.window_by == "last_day"
    return (month_of(period.last_day) if by_day else period.cycle) - LAG


def adjustment(edition: Edition, period: Period, reference: Reference, why: Trace) -> Decimal:
    """Returns the adjustment in yen a m³. It has tax if the edition's prices do, and is negative when fuel is cheap."""
    if published := reference.adjustments.get((edition.tariff, period.cycle)):
        clause, per_m3 = edition.adjustment_clause, published.per_m3
        why.step("published_adjustment", clause, published.month, per_m3, assumption="published", uses=[published])
        return per_m3
    if not edition.fuel:
        tariff, month = edition.tariff, month_text(period.cycle)
        reason = Text(
            f"the unit_adjustment of {tariff} for {month} is missing",
            f"{tariff} の {month} の原料費調整額 (unit_adjustment) がありません",
        )
        raise CannotPrice(reason, edition.adjustment_clause, MissingPrice(period.cycle, tariff=tariff))
    return _by_formula(edition, edition.fuel, window_end(edition, period), reference, why)


def prices_used(edition: Edition, period: Period, reference: Reference) -> list[Record | None]:
    if (published := reference.adjustments.get((edition.tariff, period.cycle))) or not edition.fuel:
        return [published]
    return [reference.fuel.get((window_end(edition, period), fuel)) for fuel in edition.fuel.weights]


def disagreements(reference: Reference, new: Sequence[Record]) -> Iterator[Problem]:
    """Gives published adjustments that the formula does not give, where one of the new records has a part in that."""
    for (tariff, month), published in reference.adjustments.items() if new else ():
        edition = reference.edition_on(tariff, last_day(month))
        culprit = next((record for record in new if record is published or _bears_on(record, edition, month)), None)
        if not culprit or not edition or not (rule := edition.fuel) or edition.falls_back_in(month):
            continue
        try:
            worked = _by_formula(edition, rule, month - LAG, reference, SILENT)
        except CannotPrice:
            continue
        if worked != floor_to(published.per_m3, rule.decimals):
            stated, when = published.per_m3, published.month
            en = f"{tariff}'s adjustment for {when} is published as {stated}, but its formula gives {worked}; "
            ja = f"{tariff} の {when} の原料費調整額は、公表値が {stated}、算定式では {worked} です。"
            en += "bills take the published one, so check both it and the fuel prices"
            yield problem(
                culprit, en, ja + "請求には公表値を使います。公表値と原料価格を確認してください", clause=rule.clause
            )


def _bears_on(record: Record, edition: Edition | None, month: Month) -> bool:
    if isinstance(record, FuelPrices) and edition and edition.fuel:
        return parse_month(record.window_end) == month - LAG and any(getattr(record, f) for f in edition.fuel.weights)
    return isinstance(record, EditionPublished) and record.edition is edition


def _by_formula(edition: Edition, rule: FuelAdjustment, window: Month, reference: Reference, why: Trace) -> Decimal:
    key = ("fuel", id(edition), window)
    per_m3: Decimal | None = None if why else reference.memo.get(key)
    if per_m3 is None:
        with_tax = None if edition.tax.added else edition.tax.factor
        per_m3 = reference.memo[key] = _per_m3(rule, _average_price(rule, window, reference, why), with_tax, why)
    return per_m3


def _average_price(rule: FuelAdjustment, window: Month, reference: Reference, why: Trace) -> int:
    months = f"{month_text(window - 2)} – {month_text(window)}"
    if fuels := tuple(fuel for fuel in rule.weights if (window, fuel) not in reference.fuel):
        missing, named = ", ".join(fuels), "、".join(FIELD_LABELS[fuel].ja for fuel in fuels)
        reason = Text(
            f"fuel_prices with window_end {month_text(window)} are missing: {missing}",
            f"算定期間の最終月が {month_text(window)} の原料価格がありません: {named}",
        )
        raise CannotPrice(reason, rule.window_clause, MissingPrice(window, fuels))
    why.step("fuel_window", rule.window_clause, months, month_text(window), assumption="fuel_window")

    records = {fuel: reference.fuel[window, fuel] for fuel in rule.weights}
    prices = {fuel: round_to_ten(getattr(record, fuel)) for fuel, record in records.items()}
    average = round_to_ten(sum((prices[fuel] * weight for fuel, weight in rule.weights.items()), ZERO))
    terms: list[str | Name] = []
    for fuel, weight in rule.weights.items():
        terms += [" + ", Name(fuel.upper(), FIELD_LABELS[fuel]), f" {prices[fuel]:,} × {weight}"]
    why.step("fuel_average", rule.average_clause, terms[1:], average, rounding="half_up_10", uses=records.values())

    monthly_cap = rule.monthly_caps.get(month_text(window + LAG))
    for cap, clause in ((rule.cap, rule.average_clause), (monthly_cap, rule.monthly_caps_clause)):
        if cap is not None and average > cap:
            why.step("fuel_cap", clause or rule.average_clause, f"min({average:,}, {cap:,})", cap)
            average = cap
    return average


def _per_m3(rule: FuelAdjustment, average: int, with_tax: Decimal | None, why: Trace) -> Decimal:
    gap = int(Decimal(average - rule.base_price) / rule.gap_step) * rule.gap_step
    rounding, reading = ("cut_100", None) if rule.gap_step == 100 else (None, "no_gap_step")
    formula = f"{average:,} − {rule.base_price:,}"
    why.step("fuel_gap", rule.average_clause, formula, gap, rounding=rounding, assumption=reading)

    per_m3 = floor_to(rule.per_100_yen * gap * (with_tax or 1) / 100, rule.decimals)
    formula = f"{rule.per_100_yen} × {gap:,} ÷ 100" + (f" × {figure(with_tax)}" if with_tax else "")
    why.step("fuel_adjustment", rule.clause, formula, per_m3, rounding="down_sen" if rule.decimals == 2 else "down")
    return per_m3
