"""Checks that new reference data fits what is already recorded."""

import re
from collections.abc import Iterator

from domain.months import last_day, parse_month
from domain.problems import Problem, problem
from domain.records.reference_data import (
    AgentSet,
    CollectorSet,
    EditionPublished,
    GeneralRates,
    Issuer,
    ReferenceData,
    Subsidy,
    UnitAdjustment,
)
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.tariffs.rules import Fallback
from domain.text import Text


def misfits(reference: Reference, record: ReferenceData) -> Iterator[Problem]:
    """Gives each reason to refuse the record."""
    if (
        isinstance(record, GeneralRates | Issuer | CollectorSet | AgentSet)
        and record.supplier not in reference.suppliers()
    ):
        names = ", ".join(sorted(reference.suppliers()))
        en, ja = f"{record.supplier} is none of {names}", f"{record.supplier} は {names} のどれでもありません"
        yield problem(record, en, ja, field="supplier")
    yield from _clashing_numbers(reference, record)
    if isinstance(record, AgentSet) and (agent := record.agent):
        for supplier, old in reference.agents.items():
            if supplier != record.supplier and (old.prefix, old.biller) == (agent.prefix, agent.biller):
                en, ja = (
                    f"{supplier} has that code, so their slips would look alike",
                    f"{supplier} と同じコードでは払込票を区別できません",
                )
                yield problem(record, en, ja, field="biller")
    for field, tariff in _tariffs_named(record):
        if tariff not in reference.editions:
            yield problem(record, f"{tariff} is no known tariff", f"約款 {tariff} はありません", field=field)
        elif (
            isinstance(record, GeneralRates) and reference.edition_near(tariff, record.date).supplier != record.supplier
        ):
            en, ja = (
                f"{tariff} is no tariff of {record.supplier}",
                f"{tariff} は {record.supplier} の約款ではありません",
            )
            yield problem(record, en, ja, field=field)
        elif isinstance(record, EditionPublished) and (
            why := record.edition.cannot_fall_back_to(reference.edition_near(tariff, record.edition.date))
        ):
            yield problem(record, why.en, why.ja, field=field)
    if isinstance(record, EditionPublished) and record.edition.tariff in reference.editions:
        new = record.edition
        if _shape(new) != _shape(reference.edition_near(new.tariff, new.date)):
            yield problem(
                record,
                "a revision keeps the tariff's supplier, price rule, reading day and what is contracted; "
                "make this a new tariff",
                "改定では事業者、料金の方式、検針日の扱い、契約する量の種類を変えられません。"
                "別の約款として登録してください",
                field="tariff",
            )


def surprises(reference: Reference, record: ReferenceData) -> Iterator[Problem]:
    """Gives what the record would do that its author may not mean. Each is a warning."""
    if isinstance(record, UnitAdjustment):
        month = parse_month(record.month)
        edition = reference.edition_near(record.tariff, last_day(month))
        if (rule := edition.fallback) and edition.falls_back_in(month):
            en = f"no bill uses it: in {record.month}, {record.tariff} takes the adjustment of {rule.tariff}"
            ja = f"{record.month} の {record.tariff} は {rule.tariff} の調整額を使うため、この額は使われません"
            yield problem(record, en, ja, field="tariff")
    if isinstance(record, EditionPublished) and (
        old := reference.edition_on(record.edition.tariff, record.edition.date)
    ):
        for field, text in (*_lost(old, record.edition), *_broken_fallbacks(reference, record.edition)):
            yield problem(record, text.en, text.ja, field=field)


def _lost(old: Edition, new: Edition) -> Iterator[tuple[str, Text]]:
    for name in sorted(old.price.plans.keys() - new.price.plans.keys()):
        en = f"lacks the plan {name}, so the bills of contracts that have it are blocked"
        yield "price.plans", Text(en, f"プラン {name} がないため、このプランの契約は算定できなくなります")
    if (was := old.price.implied_plan) and was in new.price.plans and was != new.price.implied_plan:
        en = f"contracts that name no plan have had {was}; to keep them on it, set default_plan to that"
        yield (
            "price.default_plan",
            Text(en, f"プランの指定がない契約は {was} でした。続けるには default_plan に {was} と書いてください"),
        )
    for name in sorted(old.discounts.keys() - new.discounts.keys()):
        en = f"lacks the discount {name}, so contracts that have it lose it"
        yield "discounts", Text(en, f"割引 {name} がないため、この割引の契約は割引されなくなります")


def _broken_fallbacks(reference: Reference, new: Edition) -> Iterator[tuple[str, Text]]:
    for tariff in reference.editions:
        other = reference.edition_near(tariff, new.date)
        if other.fallback and other.fallback.tariff == new.tariff and (why := other.cannot_fall_back_to(new)):
            en = f"{tariff} falls back to this, and is blocked then unless it is revised too: {why.en}"
            yield "tariff", Text(en, f"この約款を使う {tariff} も改定しないと、その月は算定できません: {why.ja}")


def _clashing_numbers(reference: Reference, record: ReferenceData) -> Iterator[Problem]:
    """Refuses a prefix that could be mistaken for another supplier's.

    A transfer may quote a number without its hyphens and amid other text, so no prefix may end in another. A prefix
    that was corrected or undone may be on documents, and stays taken.
    """
    if not isinstance(record, Issuer | EditionPublished):
        return
    past = [*(event.record for event in reference.events), *reference.records]
    taken = {(one.supplier, one.prefix) for one in past if isinstance(one, Issuer) and one.prefix}
    if isinstance(record, Issuer) and record.prefix:
        supplier, prefix, field = record.supplier, record.prefix, "prefix"
        taken |= {(name, name.upper()) for name in reference.suppliers()}
    elif isinstance(record, EditionPublished) and record.edition.supplier not in reference.suppliers():
        supplier, prefix, field = record.edition.supplier, record.edition.supplier.upper(), "supplier"
    else:
        return
    for other, theirs in sorted(taken):
        shorter, longer = sorted((re.sub("[-_]", "", one) for one in (prefix, theirs)), key=len)
        if other != supplier and longer.endswith(shorter):
            en = f"numbers that begin {prefix}- could be taken for those of {other}, which begin {theirs}-"
            yield problem(
                record,
                en,
                f"{prefix}- で始まる番号は、別の事業者の {theirs}- と紛らわしいため使えません",
                field=field,
            )


def _tariffs_named(record: ReferenceData) -> list[tuple[str, str]]:
    """Returns the tariffs that the record names, each with its field."""
    match record:
        case Subsidy():
            return [("tariffs", tariff) for tariff in dict.fromkeys(record.tariffs or ())]
        case UnitAdjustment():
            return [("tariff", record.tariff)]
        case GeneralRates(formula=str(tariff)):
            return [("formula", tariff)]
        case EditionPublished(edition=Edition(fallback=Fallback(tariff=tariff))):
            return [("fallback.tariff", tariff)]
    return []


def _shape(edition: Edition) -> tuple[object, ...]:
    contracted = {"max_flow", "day_volume", "night_volume"}.intersection(edition.required_fields)
    return edition.supplier, edition.price.rule, edition.periods.reading_day, contracted
