"""The log and its verification, the reference data, and the server itself."""

from typing import Annotated

from fastapi import Depends, Query, Response

from adapters import views
from adapters.files.assignments import parse_assignments
from adapters.files.sheet_output import csv_pieces
from adapters.usecases.auditing import audit_log, signed_heads
from adapters.usecases.contracts.editions import later_editions, usable_reference
from adapters.usecases.whatif.drafts import tables
from adapters.views import Json
from adapters.views.reference import edition_in_force
from adapters.web.api.common import KEYED, api_router
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.request import Calling
from adapters.web.http.responses import streamed_download
from adapters.web.parameters import Asked, Position
from domain.months import parse_month
from domain.problems import Refused, Unavailable
from domain.records.agreement import Applied
from domain.records.base import Day, Line, MonthText, Volume
from domain.records.parsing import parse_model
from domain.reference import Reference

router, open_router = api_router("ledger"), guarded_router(tags=["ledger"])


class VerificationRequest(Asked):
    hash: Line | None = None


async def _event_filter(
    user: Annotated[str | None, Query(description="Who recorded or approved it.")] = None,
    record_type: Annotated[str | None, Query(alias="type", description="Such as `meter_read`.")] = None,
    contract: str | None = None,
    since: Annotated[str | None, Query(description="The first day of recording, in Japan: YYYY-MM-DD.")] = None,
    until: Annotated[str | None, Query(description="The last such day.")] = None,
) -> audit_log.Filter:
    given = {"user": user, "type": record_type, "contract": contract, "since": since, "until": until}
    return parse_model(audit_log.Filter, {name: value for name, value in given.items() if value})


EventFilter = Annotated[audit_log.Filter, Depends(_event_filter)]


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
    """Returns whose token this is."""
    return {"name": call.signed_in.name, "role": call.signed_in.role}


@router.get("/head")
def get_head(call: Calling) -> Json:
    """Returns the last event's `position` and `hash`. A server that has a key adds `public_key` and `signature`."""
    return signed_heads.head(call.office, call.site.key)


@router.get("/events")
def list_events(
    call: Calling, wanted: EventFilter, before: Position | None = None, limit: Annotated[int, Query(ge=1, le=500)] = 50
) -> Json:
    """Returns the log, newest first. `next` is the `before` of the following page."""
    events, has_older = audit_log.page(call.office, wanted, before=before, limit=limit)
    return {"items": [views.event(event) for event in events], "next": events[-1].position if has_older else None}


@router.get("/events.csv", response_class=Response, responses={200: {"content": {"text/csv": {}}}})
def download_events(call: Calling, wanted: EventFilter) -> Response:
    """Returns all events that match, oldest first, as CSV."""
    pieces = csv_pieces(audit_log.sheet(call.office, wanted, call.language))
    return streamed_download(pieces, "audit-log.csv", "text/csv")


@router.post("/verifications", status_code=202, dependencies=KEYED)
@needs("viewer")
def start_verification(call: Calling, sent: VerificationRequest) -> Json:
    """Starts a job that walks the hash chain and recomputes every invoice. `hash` is a head kept from earlier."""
    return call.site.start_verification(call.office, sent.hash).shown(call.language)


@router.get("/prices")
def get_prices(call: Calling) -> Json:
    """Returns the fuel prices, subsidies, general rates and issuers that stand."""
    return views.prices(usable_reference(call.office))


@router.get("/editions")
def list_editions(call: Calling) -> Json:
    """Returns every edition of every tariff.

    `later` has this release's built-in ones that the ledger has yet to take.
    """
    reference = usable_reference(call.office)
    later = Reference(supposed=later_editions(reference))
    return {"items": views.editions(reference, call.language), "later": views.editions(later, call.language)}


@router.get("/editions/{tariff}/{day}")
def get_edition(call: Calling, tariff: str, day: Day) -> Json:
    """Returns the figures and clauses in force on a day."""
    return views.edition(usable_reference(call.office), tariff, day)


@router.get("/editions/{tariff}/{day}/tables")
def get_tables(
    call: Calling,
    tariff: str,
    day: Day,
    month: Annotated[MonthText | None, Query(description="The bills' month. Without it, base prices.")] = None,
    usage: Annotated[list[Volume] | None, Query(description="Only these volumes.")] = None,
    words: Annotated[list[str] | None, Query(alias="set", description="Such as `max_flow=50`.")] = None,
) -> Json:
    """Returns that edition's `price_table` in words, and its `bill_table` (早見表): the bill for each volume."""
    reference, fields = usable_reference(call.office), parse_assignments(Applied, words or ())
    edition, cycle = edition_in_force(reference, tariff, day), parse_month(month) if month else None
    return tables(edition, reference, month=cycle, usages=usage or (), fields=fields, language=call.language)
