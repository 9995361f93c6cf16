"""Fuel prices, subsidies, general rates, issuers and editions."""

from fastapi import Response

from adapters.usecases.effects import usable_reference
from adapters.web import shapes
from adapters.web.guard import guarded_router
from adapters.web.rendering import page
from adapters.web.visit import Visiting
from domain.records.base import Day

router = guarded_router(include_in_schema=False)


@router.get("/prices")
def prices_page(visit: Visiting) -> Response:
    reference = usable_reference(visit.office)
    editions, suppliers = shapes.editions(reference, visit.language), reference.suppliers()
    return page(visit, "prices.html", prices=shapes.prices(reference), editions=editions, suppliers=suppliers)


@router.get("/editions/{tariff}/{day}")
def edition_page(visit: Visiting, tariff: str, day: Day) -> Response:
    return page(visit, "edition.html", edition=shapes.edition(usable_reference(visit.office), tariff, day))
