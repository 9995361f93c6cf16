"""早見表: an edition's bill for each volume. Every cell is a quote."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from adapters.files.published import SUBSIDY_KNOWN_THROUGH, SUBSIDY_NOTICE
from adapters.usecases.recording.offers import lacking_prices
from adapters.views import Json, problem
from adapters.views.price_table.words import Words
from domain.months import Month, last_day, month_number, month_of, month_text
from domain.problems import Problem, Refused
from domain.records.base import Record
from domain.records.reference_data import EditionPublished, UnitAdjustment
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.tariffs.prices import BlockPrice
from domain.text import Language, Text
from projections.bills.fuel import LAG
from projections.bills.quote import quote

MOST_VOLUMES = 500
_HOUSEHOLD = (*range(101), *range(110, 200, 10), *range(200, 500, 50), *range(500, 1001, 100))
_BUSINESS = (0, *(step * 10**power for power in (2, 3, 4) for step in range(1, 10)), 100_000)
_SOURCES = {
    "ledger": Text("the ledger", "台帳"),
    "files": Text("the files checked", "指定したファイル"),
    "published": Text("the published prices that come with yakkan", "同梱の公表値"),
}


def contracted(edition: Edition) -> list[str]:
    """Returns the fields without which there is no basic charge."""
    return [name for name in ("max_flow", "day_volume", "night_volume") if name in edition.required_fields]


def bill_table(
    edition: Edition,
    reference: Reference,
    *,
    month: Month | None = None,
    usages: Sequence[int] = (),
    fields: Mapping[str, Any],
    language: Language,
) -> Json:
    """Returns the bill for each volume (早見表).

    Without a month it is at base prices, by season. What cannot be priced is in `problems`, and is not raised.
    """
    if len(usages) > MOST_VOLUMES or not all(type(usage) is int and 0 <= usage < 10**12 for usage in usages):
        en, ja = f"must be up to {MOST_VOLUMES} whole m³ figures", f"0 以上の整数を {MOST_VOLUMES} 個まで指定できます"
        raise Refused.because(en, ja, field="usage")
    w, shipped = Words(edition, language), lacking_prices(reference)
    months = _a_month_of_each_season(w) if month is None else {"": month}
    alone = _alone(edition, reference, shipped) if month is not None else _at_base_prices(edition, months)
    needs = [name for name in contracted(edition) if fields.get(name) is None]
    problems = [*_too_early(edition, month), *(_needed(w, name) for name in needs)]
    tables: list[Json] = []
    for season, cycle in {} if problems else months.items():
        volumes = sorted(set(usages)) or _volumes(_priced_by(edition, cycle, alone))
        for plans, chosen in _alike_plans(edition, fields):
            try:
                quotes = {usage: quote(edition.tariff, cycle, usage, chosen, alone) for usage in volumes}
            except Refused as refusal:
                problems += [found for found in refusal.problems if found not in problems]
                continue
            names = w.listed(edition.price.plans[plan].name(language) for plan in plans) or edition.name(language)
            rows = [{"usage": usage, "amount": one.amount, "tax": one.tax} for usage, one in quotes.items()]
            tables.append(
                {"title": names + (season and w(f" ({season})", f"（{season}）")), "plans": plans, "rows": rows}
            )

    used = _prices_used(edition, month, alone) if tables and month is not None else []
    sources = {id(record): "published" for record in shipped} | {
        id(event.record): "ledger" for event in reference.events
    }
    prices = [(name, sources.get(id(record), "files")) for name, record in used]
    notes = [
        *_basis(w, month, reference.supposing(shipped), fields),
        *(_source(w, *one) for one in dict.fromkeys(prices)),
    ]
    unknown = month is not None and month_text(month) > SUBSIDY_KNOWN_THROUGH and not alone.subsidies.get(month)
    if unknown and edition.subsidised:
        notes.append(SUBSIDY_NOTICE(language))
    return {
        "month": None if month is None else month_text(month),
        "prices_from": sorted({source for _, source in prices}),
        "needs": needs,
        "notes": notes if tables else [],
        "problems": [problem(found, language) for found in problems],
        "tables": tables,
    }


def _alone(edition: Edition, reference: Reference, shipped: Sequence[Record]) -> Reference:
    """Returns reference data in which this is the tariff's only edition."""
    others = [
        record
        for record in reference.records
        if not (isinstance(record, EditionPublished) and record.edition.tariff == edition.tariff)
    ]
    return Reference(supposed=[*others, *shipped, EditionPublished(edition=edition)])


def _at_base_prices(edition: Edition, months: Mapping[str, Month]) -> Reference:
    none = [UnitAdjustment(tariff=edition.tariff, month=month_text(one), per_m3=Decimal(0)) for one in months.values()]
    return Reference(supposed=[EditionPublished(edition=edition), *none])


def _a_month_of_each_season(w: Words) -> dict[str, Month]:
    """Returns a month for each season, by the season's name.

    Each is clear of any transition, and none is left to a fallback.
    """
    edition, change = w.edition, w.edition.transition
    days = [edition.date, *filter(None, [change.first_closing, change.continuing_until] if change else [])]
    first, fallback = month_of(max(days)) + 2, edition.fallback
    own = [one for one in range(first, first + 12) if not fallback or month_number(one) not in fallback.months]
    if len(edition.price.seasons) < 2:
        return {w.season("") if fallback else "": own[0]}
    by_season = {edition.price.season(month_number(one)): one for one in own}
    return {w.season(name): by_season[name] for name in edition.price.seasons if name in by_season}


def _too_early(edition: Edition, month: Month | None) -> Iterator[Problem]:
    if month is not None and last_day(month) < edition.date:
        en = f"{month_text(month)} cannot be priced: this edition begins on {edition.date}"
        yield Problem(
            Text(en, f"この版の実施日は {edition.date} のため、{month_text(month)} は計算できません"), "month"
        )


def _needed(w: Words, field: str) -> Problem:
    name = w.label(field)
    return Problem(Text(f"the table of bills needs the {name}", f"早見表には{name}の指定が必要です"), field)


def _priced_by(edition: Edition, month: Month, reference: Reference) -> Edition:
    if edition.fallback and month_number(month) in edition.fallback.months:
        return reference.edition_on(edition.fallback.tariff, last_day(month)) or edition
    return edition


def _volumes(edition: Edition) -> list[int]:
    """Returns round volumes, and those on both sides of each block's edge."""
    if not isinstance(edition.price, BlockPrice):
        return list(_BUSINESS if edition.term else _HOUSEHOLD)
    edges = {block.up_to for _, _, blocks in edition.price.all_blocks() for block in blocks if block.up_to is not None}
    return sorted({*_HOUSEHOLD, *edges, *(edge + 1 for edge in edges)})


def _alike_plans(edition: Edition, fields: Mapping[str, Any]) -> list[tuple[list[str], Mapping[str, Any]]]:
    """Plans with the same prices share a table. Each group comes with the fields that quote it."""
    if fields.get("plan") or not edition.price.plans:
        return [([name for name in edition.price.plans if name == fields.get("plan")], fields)]
    groups: dict[object, list[str]] = {}
    for name, plan in edition.price.plans.items():
        groups.setdefault((plan.table, plan.set_discount_with if fields.get("set_discount") else None), []).append(name)
    return [(names, {**fields, "plan": names[0]}) for names in groups.values()]


def _prices_used(edition: Edition, month: Month, reference: Reference) -> list[tuple[Text, Record]]:
    priced_by, used = _priced_by(edition, month, reference), list[tuple[Text, Record]]()
    if one := reference.adjustments.get((priced_by.tariff, month)):
        used.append((Text(f"Adjustment of {one.per_m3} yen/m³", f"原料費調整額 {one.per_m3} 円/m³"), one))
    elif priced_by.fuel:
        window = f"{month_text(month - LAG - 2)} – {month_text(month - LAG)}"
        for fuel in priced_by.fuel.weights:
            record, name = reference.fuel[month - LAG, fuel], Words(edition, "ja").label(fuel)
            yen = f"{getattr(record, fuel):,}"
            used.append((Text(f"{fuel.upper()} at {yen} yen/t for {window}", f"{window} の{name} {yen} 円/t"), record))
    if edition.subsidised and (subsidy := reference.subsidy(month, edition.tariff)):
        used.append((Text(f"Subsidy of {subsidy.per_m3} yen/m³", f"政府支援の値引き {subsidy.per_m3} 円/m³"), subsidy))
    return used


def _source(w: Words, name: Text, source: str) -> str:
    return w(f"{name.en}: from {_SOURCES[source].en}.", f"{name.ja} は{_SOURCES[source].ja}によります。")


def _basis(w: Words, month: Month | None, reference: Reference, fields: Mapping[str, Any]) -> Iterator[str]:
    edition = w.edition
    if month is None:
        yield w(
            "No month was chosen, so these are at base prices, with no fuel adjustment or subsidy. Tax is included.",
            "検針月の指定がないため、基準単位料金で計算しています（原料費調整・政府支援なし、税込）。",
        )
    else:
        yield w(f"Bills of {month_text(month)}, tax included.", f"{month_text(month)} 検針分の料金（税込）です。")
        if (later := reference.edition_on(edition.tariff, last_day(month))) and later.date > edition.date:
            en = f"These are this edition's prices, but that of {later.date} is in force in that month."
            yield w(en, f"この版で計算していますが、その月に有効なのは {later.date} 実施の版です。")
        if edition.fallback and month_number(month) in edition.fallback.months:
            name = _priced_by(edition, month, reference).name
            yield w(f"That month takes the prices of “{name.en}”.", f"この月は「{name.ja}」の料金を適用します。")
        subsidy = reference.subsidy(month, edition.tariff)
        if edition.subsidised and subsidy and subsidy.annual_below and edition.term:
            en = f"The subsidy is only for contracts under {subsidy.annual_below:,} m³ a year."
            yield w(en, f"政府支援は年間 {subsidy.annual_below:,} m³ 未満の契約に限ります。")
    if edition.discounts and not fields.get("discounts"):
        yield w("No discount is taken off.", "割引は含みません。")
    if getattr(edition.price, "choices", ()) and not fields.get("monthly_usage"):
        en = "Each volume takes the table that it would get if every month were alike."
        yield w(en, "毎月同じ量を使用するものとして、使用量ごとに料金表を判定しています。")
