"""Home, the monthly run and background jobs."""

from fastapi import Response

from adapters.usecases.contracts.checklist import checklist
from adapters.usecases.contracts.editions import later_editions, usable_reference
from adapters.usecases.contracts.statements import current_reference
from adapters.views import Json
from adapters.web import lists
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router
from adapters.web.http.paging import Paging, Window
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording import previews
from adapters.web.parameters import RunRequest
from domain.months import month_of, month_text
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

_LISTED = 200
_RUN = [
    Field("through", Text("Invoice through", "請求する最終の検針月"), "month", required=True),
    Field("release_held", Text("Issue the held bills too", "保留中の料金も請求する"), "flag"),
]


@router.get("/")
def home(call: Calling, window: Paging, kind: str = "") -> Response:
    work, later = lists.work(call, window, kind), later_editions(current_reference(call.office))
    steps = checklist(call.office)
    suppliers = usable_reference(call.office).suppliers() if steps else {}
    return page(call, "home.html", work=work, kind=kind, later=later, steps=steps, suppliers=suppliers)


@router.get("/run")
def run_page(call: Calling, window: Paging) -> Response:
    return _run_page(call, window, Form(_RUN, [("through", month_text(month_of(call.office.today)))]))


@router.post("/run")
def start_run(call: Calling, window: Paging) -> Response:
    """Starts a run or its rehearsal. Only the confirming button, which a rehearsal's result shows, issues anything."""
    form = Form(_RUN, call.form.multi_items())
    with form.catching_refusals():
        pressed = {"dry_run": not call.typed("_once"), "file": call.typed("file") or None}
        job = call.site.start_run(call.office, parse_model(RunRequest, form.data() | pressed), call.language)
        return redirect(link("jobs", job.id))
    return _run_page(call, window, form)


@router.get("/jobs/{job}")
def job_page(call: Calling, job: str) -> Response:
    found = call.site.jobs.find(job)
    if found.kind == "renewals":
        return redirect(link("renewals", job=job))
    if found.kind == "preview":
        return redirect(previews.address_of(found))
    shown = found.shown(call.language)
    kind = found.kind if found.kind in ("run", "verification", "whatif") else "file"
    issued = shown["result"]["documents"][:_LISTED] if kind == "run" and shown["result"] else []
    return page(call, f"job_{kind}.html", job=shown, documents=_as_they_stand(call, issued))


def _as_they_stand(call: Call, documents: list[Json]) -> list[Json]:
    """Adds each document's standing. A rehearsal's drafts have no number, and no standing."""
    now = lists.standings(call.office, [document["contract"] for document in documents if document["number"]])
    return [document | now.get(document["number"], {}) for document in documents]


def _run_page(call: Call, window: Window, form: Form) -> Response:
    jobs = [job.summary(call.language) for job in call.site.jobs.recent("run")]
    return page(call, "run.html", status=form.status, form=form, held=lists.held(call, window), jobs=jobs)
