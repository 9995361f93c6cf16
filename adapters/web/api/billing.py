"""The work list, the monthly run, other work over the whole portfolio, and invoices."""

from pydantic import SkipValidation

from adapters import views
from adapters.usecases import billing
from adapters.views import Json
from adapters.web import lists
from adapters.web.api.common import KEYED, api_router, as_sent
from adapters.web.guard import needs
from adapters.web.paging import Paging
from adapters.web.requests import RunRequest, Scenario
from adapters.web.visit import Visiting
from domain.records.parsing import parse_model
from projections.whatif.scenario import parse_scenario
from projections.worklist import TaskKind

router = api_router("billing")


@router.get("/tasks")
def list_tasks(visit: Visiting, window: Paging, kind: TaskKind | None = None) -> Json:
    """The work list, and the `status` of this month's run. `current` is false while they are being worked out anew."""
    return lists.work(visit, window, kind)


@router.get("/held-bills")
def list_held_bills(visit: Visiting, window: Paging) -> Json:
    """Bills that a run holds back until a `bill_released` is recorded."""
    return lists.held(visit, window)


@router.post("/runs", status_code=202, dependencies=KEYED)
def start_run(visit: Visiting, sent: SkipValidation[RunRequest]) -> Json:
    """Starts a job that issues the invoices and corrections that are due."""
    return visit.site.start_run(visit.office, parse_model(RunRequest, as_sent(sent))).shown(visit.language)


@router.post("/whatif", status_code=202, dependencies=KEYED)
@needs("viewer")
def start_whatif(visit: Visiting, scenario: SkipValidation[Scenario]) -> Json:
    """Starts a job that prices other editions, fuel prices or subsidies for every contract."""
    return visit.site.start_whatif(visit.office, parse_scenario(as_sent(scenario))).shown(visit.language)


@router.get("/jobs/{job}")
def get_job(visit: Visiting, job: str) -> Json:
    """`status` is `running`, `done` with a `result`, or `failed` with `errors`."""
    return visit.site.jobs.find(job).shown(visit.language)


@router.get("/invoices")
def list_invoices(visit: Visiting, window: Paging, contract: str = "") -> Json:
    """Invoices and notes, newest first."""
    return lists.documents(visit, window, contract)


@router.get("/invoices/{number}")
def get_invoice(visit: Visiting, number: str) -> Json:
    """An invoice or note as it was issued."""
    return views.document(billing.document(visit.office, number))
