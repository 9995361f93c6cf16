"""The log and its verification, the reference data, and the server itself."""

from typing import Annotated

from fastapi import Query

from adapters import views
from adapters.usecases.auditing import verification
from adapters.usecases.recording.effects import usable_reference
from adapters.views import Json
from adapters.web.api.common import KEYED, api_router
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.request import Calling
from adapters.web.parameters import Asked, Position
from domain.problems import Refused, Unavailable
from domain.records.base import Day, Line

router, open_router = api_router("ledger"), guarded_router(tags=["ledger"])


class VerificationRequest(Asked):
    hash: Line | None = None


@open_router.get("/api/health")
@needs(None)
def health(call: Calling) -> Json:
    """Answers 200 while the ledger can be read, and tells nothing about it."""
    try:
        call.site.position()
    except Refused:  # Its message names the database.
        raise Unavailable.because("the ledger cannot be read", "台帳を読み取れません") from None
    return {"status": "ok"}


@router.get("/me")
def get_user(call: Calling) -> Json:
    """Whose token this is."""
    return {"name": call.signed_in.name, "role": call.signed_in.role}


@router.get("/head")
def get_head(call: Calling) -> Json:
    """The last event's `position` and `hash`."""
    return verification.head(call.office)._asdict()


@router.get("/events")
def list_events(call: Calling, before: Position | None = None, limit: Annotated[int, Query(ge=1, le=500)] = 50) -> Json:
    """The log, newest first. `next` is the `before` of the following page."""
    events = verification.recent_events(call.office, before=before, limit=limit)
    following = events[-1].position if events and events[-1].position > 1 else None
    return {"items": [views.event(event) for event in events], "next": following}


@router.post("/verifications", status_code=202, dependencies=KEYED)
@needs("viewer")
def start_verification(call: Calling, sent: VerificationRequest) -> Json:
    """Starts a job that walks the hash chain and recomputes every invoice. `hash` is a head kept from earlier."""
    return call.site.start_verification(call.office, sent.hash).shown(call.language)


@router.get("/prices")
def get_prices(call: Calling) -> Json:
    """The fuel prices, subsidies, general rates and issuers that stand."""
    return views.prices(usable_reference(call.office))


@router.get("/editions")
def list_editions(call: Calling) -> Json:
    """Every edition of every tariff."""
    return {"items": views.editions(usable_reference(call.office), call.language)}


@router.get("/editions/{tariff}/{day}")
def get_edition(call: Calling, tariff: str, day: Day) -> Json:
    """The figures and clauses in force on a day."""
    return views.edition(usable_reference(call.office), tariff, day)
