"""Plain data that the pages and the API share, beyond `adapters.views`. Its keys are a promise."""

import json
from datetime import date

from adapters import views
from adapters.usecases.billing import RunReport
from adapters.usecases.survey import Survey
from adapters.views import Json
from domain.months import month_of, month_text
from domain.problems import NotFound
from domain.records.base import Record
from domain.reference import Reference
from domain.text import Language
from projections.invoicing import Held

PRICE_TYPES = ("fuel_prices", "subsidy", "general_rates", "issuer")


def record(one: Record) -> Json:
    return dict(json.loads(one.journal_line()))


def held(contract: str, bill: Held, language: Language) -> Json:
    return {"contract": contract, "date": str(bill.date), "amount": bill.amount, "reason": bill.reason(language)}


def run_report(report: RunReport, language: Language) -> Json:
    return {
        **report.counts(),
        "documents": [views.document(document) for document in report.documents],
        "held_bills": [held(contract, bill, language) for contract, bill in report.held_bills],
        "blocked_bills": [{"contract": name, **views.blocked(one, language)} for name, one in report.blocked_bills],
        "without_issuer": sorted(report.without_issuer),
    }


def status(survey: Survey | None) -> Json | None:
    if not survey:
        return None
    return {"position": survey.position, "month": month_text(month_of(survey.today)), **survey.figures}


def prices(reference: Reference) -> dict[str, list[Json]]:
    """The figures that stand, by record type, newest first."""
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
    """The one in force on that day."""
    if (found := reference.edition_near(tariff, day)).date > day:
        raise NotFound.because(f"{tariff} begins on {found.date}", f"{tariff} の実施日は {found.date} です")
    return found.model_dump(mode="json", exclude_defaults=True)
