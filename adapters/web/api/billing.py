"""The work list, the monthly run, other work over the whole portfolio, and invoices."""

from typing import Annotated

from fastapi import Depends
from pydantic import ConfigDict, Field, SkipValidation

from adapters.usecases.billing import register, reissuing
from adapters.views import Json
from adapters.web import lists
from adapters.web.api.common import KEYED, api_router, as_sent
from adapters.web.http.guard import needs
from adapters.web.http.paging import Paging
from adapters.web.http.request import Calling
from adapters.web.parameters import ReissueRequest, RunRequest, Scenario
from domain.records.parsing import parse_model
from projections.whatif.scenario import parse_scenario
from projections.worklist import TaskKind

router = api_router("billing")


@router.get("/tasks")
def list_tasks(call: Calling, window: Paging, kind: TaskKind | None = None) -> Json:
    """Returns the work list, and the `status` of this month's run."""
    return lists.work(call, window, kind)


@router.get("/watch")
def list_watched(call: Calling, window: Paging) -> Json:
    """Returns each running flow contract's gas against its plan, its peak, and the charges in sight at its pace."""
    return lists.watch(call, window)


@router.get("/held-bills")
def list_held_bills(call: Calling, window: Paging) -> Json:
    """Bills, and debit notes with the rise as `amount`, that a run holds back until a `bill_released` is recorded."""
    return lists.held(call, window)


@router.post("/runs", status_code=202, dependencies=KEYED)
def start_run(call: Calling, sent: SkipValidation[RunRequest]) -> Json:
    """Starts a job that issues the invoices and corrections that are due. A dry run can make a `file` of them all."""
    return call.site.start_run(call.office, parse_model(RunRequest, as_sent(sent)), call.language).shown(call.language)


@router.post("/whatif", status_code=202, dependencies=KEYED)
@needs("viewer")
def start_whatif(call: Calling, scenario: SkipValidation[Scenario]) -> Json:
    """Starts a job that prices other editions, fuel prices or subsidies for every contract. Its file lists them."""
    return call.site.start_whatif(call.office, parse_scenario(as_sent(scenario)), call.language).shown(call.language)


@router.get("/jobs/{job}")
def get_job(call: Calling, job: str) -> Json:
    """Returns a job. `status` is `running`, `done` with a `result`, or `failed` with `errors`."""
    return call.site.jobs.find(job).shown(call.language)


class InvoiceQuery(register.Query):
    model_config = ConfigDict(defer_build=False)  # FastAPI reads its fields from its signature.

    contract: str = ""
    add_up: Annotated[bool, Field(description="Give `tax` and `open` in `totals` however many match.")] = False


@router.get("/invoices")
def list_invoices(call: Calling, window: Paging, asked: Annotated[InvoiceQuery, Depends()]) -> Json:
    """Invoices and notes, with `open` and `status`, and the `totals` of all that match. Newest first, unless sorted.

    The filters combine; dates are those of issue. Over 10,000 matches, the totals' `tax` and `open` may be null.
    """
    return lists.documents(call, window, asked.of(about=asked.contract), add_up=asked.add_up)


@router.post("/reissues", dependencies=KEYED)
def reissue(call: Calling, sent: SkipValidation[ReissueRequest], dry_run: bool = False) -> Json:
    """Replaces documents whose issuer or addressee was wrong. Each gets a note that cancels it, and a new number."""
    asked = parse_model(ReissueRequest, as_sent(sent))
    return reissuing.reissue(call.office, asked.numbers, asked.note, dry_run=dry_run).shown(call.language)


@router.get("/invoices/{number}")
def get_invoice(call: Calling, number: str) -> Json:
    """Returns an invoice or note as it was issued."""
    return register.document(call.office, number).shown()
