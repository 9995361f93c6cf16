"""The audit log and its verification."""

from fastapi import Response

from adapters import views
from adapters.usecases import audit
from adapters.web.addresses import link
from adapters.web.guard import guarded_router, needs
from adapters.web.paging import Position
from adapters.web.rendering import page, redirect
from adapters.web.visit import Visiting

router = guarded_router(include_in_schema=False)


@router.get("/audit")
def log_page(visit: Visiting, through: Position | None = None) -> Response:
    events = audit.recent_events(visit.office, before=None if through is None else through + 1)
    jobs = [job.summary(visit.language) for job in visit.site.jobs.recent("verification")]
    return page(visit, "audit.html", head=audit.head(visit.office), events=list(map(views.event, events)), jobs=jobs)


@router.post("/audit")
@needs("viewer")
def start_verification(visit: Visiting) -> Response:
    job = visit.site.start_verification(visit.office, visit.typed("hash").strip()[:200] or None)
    return redirect(link("jobs", job.id))
