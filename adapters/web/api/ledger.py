"""The log and its verification, the reference data, and the server itself."""

from typing import Annotated

from fastapi import Query

from adapters import views
from adapters.usecases import audit
from adapters.usecases.effects import usable_reference
from adapters.views import Json
from adapters.web import shapes
from adapters.web.api.common import KEYED, api_router
from adapters.web.guard import guarded_router, needs
from adapters.web.paging import Position
from adapters.web.requests import Asked
from adapters.web.visit import Visiting
from domain.problems import Refused, Unavailable
from domain.records.base import Day, Line

router, open_router = api_router("ledger"), guarded_router(tags=["ledger"])


class VerificationRequest(Asked):
    hash: Line | None = None


@open_router.get("/api/health")
@needs(None)
def health(visit: Visiting) -> Json:
    """Answers 200 while the ledger can be read, and tells nothing about it."""
    try:
        visit.site.position()
    except Refused:  # Its message names the database.
        raise Unavailable.because("the ledger cannot be read", "台帳を読み取れません") from None
    return {"status": "ok"}


@router.get("/me")
def get_user(visit: Visiting) -> Json:
    """Whose token this is."""
    return {"name": visit.signed_in.name, "role": visit.signed_in.role}


@router.get("/head")
def get_head(visit: Visiting) -> Json:
    """The last event's `position` and `hash`."""
    return audit.head(visit.office)._asdict()


@router.get("/events")
def list_events(
    visit: Visiting, before: Position | None = None, limit: Annotated[int, Query(ge=1, le=500)] = 50
) -> Json:
    """The log, newest first. `next` is the `before` of the following page."""
    events = audit.recent_events(visit.office, before=before, limit=limit)
    following = events[-1].position if events and events[-1].position > 1 else None
    return {"items": [views.event(event) for event in events], "next": following}


@router.post("/verifications", status_code=202, dependencies=KEYED)
@needs("viewer")
def start_verification(visit: Visiting, sent: VerificationRequest) -> Json:
    """Starts a job that walks the hash chain and recomputes every invoice. `hash` is a head kept from earlier."""
    return visit.site.start_verification(visit.office, sent.hash).shown(visit.language)


@router.get("/prices")
def get_prices(visit: Visiting) -> Json:
    """The fuel prices, subsidies, general rates and issuers that stand."""
    return shapes.prices(usable_reference(visit.office))


@router.get("/editions")
def list_editions(visit: Visiting) -> Json:
    """Every edition of every tariff."""
    return {"items": shapes.editions(usable_reference(visit.office), visit.language)}


@router.get("/editions/{tariff}/{day}")
def get_edition(visit: Visiting, tariff: str, day: Day) -> Json:
    """The figures and clauses in force on a day."""
    return shapes.edition(usable_reference(visit.office), tariff, day)
