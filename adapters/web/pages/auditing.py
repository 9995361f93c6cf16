"""The audit log and its verification."""

from fastapi import Response

from adapters import views
from adapters.usecases.auditing import audit_log, verification
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Calling
from adapters.web.parameters import Position
from domain.records.labels import RECORD_LABELS
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

_FILTERS = [
    Field("user", Text("Recorded or approved by", "記録者・承認者")),
    Field("type", Text("Record", "記録"), "select", choices=RECORD_LABELS),
    Field("contract", Text("Contract", "契約番号")),
    Field("since", Text("Recorded from", "記録日（から）"), "date"),
    Field("until", Text("Recorded until", "記録日（まで）"), "date"),
]


@router.get("/audit")
def log_page(call: Calling, through: Position | None = None) -> Response:
    form = Form(_FILTERS, call.request.query_params.multi_items())
    asked, found, newer = form.data(), audit_log.EventList([], False), None
    with form.catching_refusals():
        wanted = parse_model(audit_log.Filter, asked)
    if not form.problems:
        found = audit_log.page(call.office, wanted, before=None if through is None else through + 1)
        newer = None if through is None else audit_log.newer(call.office, wanted, through)
    jobs = [job.shown(call.language) for job in call.site.jobs.recent("verification")]
    return page(
        call,
        "audit.html",
        status=form.status,
        head=verification.head(call.office),
        events=list(map(views.event, found.events)),
        has_older=found.has_older,
        newer=newer,
        form=form,
        asked=asked,
        jobs=jobs,
    )


@router.post("/audit")
@needs("viewer")
def start_verification(call: Calling) -> Response:
    job = call.site.start_verification(call.office, call.typed("hash").strip()[:200] or None)
    return redirect(link("jobs", job.id))
