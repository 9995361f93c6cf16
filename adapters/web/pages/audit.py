"""The audit log and its verification."""

from fastapi import Response

from adapters import views
from adapters.usecases.auditing import verification
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Calling
from adapters.web.parameters import Position

router = guarded_router(include_in_schema=False)


@router.get("/audit")
def log_page(call: Calling, through: Position | None = None) -> Response:
    events = verification.recent_events(call.office, before=None if through is None else through + 1)
    jobs = [job.summary(call.language) for job in call.site.jobs.recent("verification")]
    return page(
        call, "audit.html", head=verification.head(call.office), events=list(map(views.event, events)), jobs=jobs
    )


@router.post("/audit")
@needs("viewer")
def start_verification(call: Calling) -> Response:
    job = call.site.start_verification(call.office, call.typed("hash").strip()[:200] or None)
    return redirect(link("jobs", job.id))
