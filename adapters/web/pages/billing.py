"""Home, the monthly run, background jobs and the register of invoices."""

from fastapi import Response

from adapters.web import lists
from adapters.web.addresses import link
from adapters.web.forms.form import Field, Form
from adapters.web.guard import guarded_router
from adapters.web.paging import Paging, Window
from adapters.web.refusals import status_of
from adapters.web.rendering import page, redirect
from adapters.web.requests import RunRequest
from adapters.web.visit import Visit, Visiting
from domain.months import month_of, month_text
from domain.problems import Refused
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

_RUN = [
    Field("through", Text("Invoice through", "請求する最終の検針月"), "month", required=True),
    Field("release_held", Text("Issue the held bills too", "保留中の料金も請求する"), "flag"),
]


@router.get("/")
def home(visit: Visiting, window: Paging, kind: str = "") -> Response:
    return page(visit, "home.html", work=lists.work(visit, window, kind), kind=kind)


@router.get("/run")
def run_page(visit: Visiting, window: Paging) -> Response:
    return _run_page(visit, window, Form(_RUN, [("through", month_text(month_of(visit.office.today)))]))


@router.post("/run")
def start_run(visit: Visiting, window: Paging) -> Response:
    """Only the confirming button, which a rehearsal's result shows, issues anything."""
    form = Form(_RUN, visit.form.multi_items())
    try:
        asked = parse_model(RunRequest, form.data() | {"dry_run": not visit.typed("_once")})
        job = visit.site.start_run(visit.office, asked)
    except Refused as refusal:
        form.problems += refusal.problems
        return _run_page(visit, window, form, status_of(refusal))
    return redirect(link("jobs", job.id))


@router.get("/jobs/{job}")
def job_page(visit: Visiting, job: str) -> Response:
    shown = visit.site.jobs.find(job).shown(visit.language)
    kind = shown["kind"] if shown["kind"] in ("run", "verification", "whatif") else "errand"
    return page(visit, f"job_{kind}.html", job=shown)


@router.get("/invoices")
def invoices(visit: Visiting, window: Paging, q: str = "") -> Response:
    return page(visit, "invoices.html", found=lists.documents(visit, window, q), q=q)


def _run_page(visit: Visit, window: Window, form: Form, status: int = 200) -> Response:
    jobs = [job.summary(visit.language) for job in visit.site.jobs.recent("run")]
    return page(visit, "run.html", status=status, form=form, held=lists.held(visit, window), jobs=jobs)
