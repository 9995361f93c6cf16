"""The prices and editions that stand."""

from datetime import date

from adapters.views.ledger import record
from adapters.views.problems import Json
from domain.problems import NotFound
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Language

PRICE_TYPES = ("fuel_prices", "unit_adjustment", "subsidy", "general_rates", "issuer")


def prices(reference: Reference) -> dict[str, list[Json]]:
    """Returns the figures that stand, by record type, newest first."""
    standing = [record(one) for one in reference.current() if one.type in PRICE_TYPES]
    standing.sort(key=lambda one: one.get("window_end") or one.get("month") or one["date"], reverse=True)
    return {name: [one for one in standing if one["type"] == name] for name in PRICE_TYPES}


def editions(reference: Reference, language: Language) -> list[Json]:
    return [
        {
            "tariff": edition.tariff,
            "date": str(edition.date),
            "name": edition.name(language),
            "supplier": edition.supplier,
            "supplier_name": edition.supplier_name(language),
        }
        for _, dated in sorted(reference.editions.items())
        for edition in (published.edition for published in dated.values())
    ]


def edition(reference: Reference, tariff: str, day: date) -> Json:
    return edition_in_force(reference, tariff, day).model_dump(mode="json", exclude_defaults=True)


def edition_in_force(reference: Reference, tariff: str, day: date) -> Edition:
    if (found := reference.edition_near(tariff, day)).date > day:
        raise NotFound.because(f"{tariff} begins on {found.date}", f"{tariff} の実施日は {found.date} です")
    return found
