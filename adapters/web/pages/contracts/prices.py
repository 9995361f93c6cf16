"""Fuel prices, subsidies, general rates, issuers and editions."""

from unicodedata import normalize

from fastapi import Response

from adapters import views
from adapters.files.assignments import parse_assignments
from adapters.usecases.contracts.editions import later_editions, usable_reference
from adapters.usecases.whatif.bill_table import contracted
from adapters.usecases.whatif.drafts import tables
from adapters.views.reference import edition_in_force
from adapters.web.http.guard import guarded_router
from adapters.web.http.rendering import page
from adapters.web.http.request import Calling
from domain.months import parse_month
from domain.problems import Problem
from domain.records.agreement import Applied
from domain.records.base import Day
from domain.text import Text

router = guarded_router(include_in_schema=False)


@router.get("/prices")
def prices_page(call: Calling) -> Response:
    reference = usable_reference(call.office)
    editions = views.editions(reference, call.language)
    prices, fuel, later = views.prices(reference), views.fuel_series(reference), later_editions(reference)
    return page(call, "prices.html", prices=prices, fuel=fuel, editions=editions, later=later)


@router.get("/editions/{tariff}/{day}")
def edition_page(call: Calling, tariff: str, day: Day) -> Response:
    reference, asked = usable_reference(call.office), call.request.query_params
    edition = edition_in_force(reference, tariff, day)
    needed = contracted(edition)
    typed = {name: normalize("NFKC", asked.get(name, "")).replace(",", "").strip() for name in ("month", *needed)}
    words = [f"{name}={typed[name]}" for name in needed if typed[name]]
    fields = parse_assignments(Applied, [*words, "discounts=" + ",".join(asked.getlist("discounts"))])
    try:
        month, unreadable = parse_month(typed["month"]) if typed["month"] else None, False
    except ValueError:
        month, unreadable = None, True
    shown = tables(edition, reference, month=month, fields=fields, language=call.language)
    if unreadable:
        found = Problem(Text("write the month as YYYY-MM", "検針月は YYYY-MM の形で入力してください"), "month")
        shown["bill_table"] |= {"problems": [views.problem(found, call.language)], "notes": [], "tables": []}
    return page(call, "edition.html", asked=asked, contracted=needed, discounts=edition.discounts, **shown)
