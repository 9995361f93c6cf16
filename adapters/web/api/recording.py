"""Recording, and a second person's approval."""

from dataclasses import replace
from typing import Annotated, Any

from fastapi import Depends, Query, Response
from pydantic import Field, SkipValidation

from adapters.files.sheets.headings.meanings import parse_columns
from adapters.usecases.approvals import submissions, workflow
from adapters.usecases.approvals.batches import Batch, ReadingOptions, Typed, Undoing, keep_upload
from adapters.usecases.recording import offers
from adapters.usecases.recording.meters import estimating
from adapters.views import Json
from adapters.web import lists
from adapters.web.api.common import KEYED, MAY_WAIT, TAKES_A_FILE, Content, api_router, as_sent
from adapters.web.http.addresses import ContractId
from adapters.web.http.guard import needs, takes_a_file
from adapters.web.http.paging import Paging, Serial
from adapters.web.http.request import Call, Calling
from adapters.web.http.responses import JsonReply
from adapters.web.jobs.files import DebitWithdrawal
from adapters.web.parameters import Asked, ChangeRequest, EstimateRequest, MoveRequest, Position
from domain.months import parse_month
from domain.problems import Place, Problem, Refused
from domain.records.base import Note, Record
from domain.records.catalog import JournalRecord
from domain.records.parsing import parse_model, parse_record

router = api_router("recording")

DryRun = Annotated[bool, Query(description="Check it and give its `effect` in yen, and store nothing.")]
SeenAt = Annotated[Position | None, Query(description="A log position. 409 if a contract has changed since.")]


class Records(Asked):
    records: Annotated[list[SkipValidation[JournalRecord]], Field(min_length=1, max_length=1000)]


class Rejection(Asked):
    reason: Note = ""


class Undo(Asked):
    note: Note


async def _reading_options(
    record_type: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    contract: str | None = None,
    stamps: str | None = None,
    date: str | None = None,
    start_hour: str | None = None,
    hours: str | None = None,
    column: Annotated[
        list[str] | None, Query(description="`HEADING=FIELD` or `HEADING=ignore`. It is remembered. Repeatable.")
    ] = None,
) -> ReadingOptions:
    given = {"record_type": record_type, "sheet": sheet, "encoding": encoding, "contract": contract, "stamps": stamps}
    span = {"date": date, "start_hour": start_hour, "hours": hours}
    return parse_model(ReadingOptions, {**given, **span, "columns": parse_columns(column or ())})


@router.post("/records", **MAY_WAIT)
def record(call: Calling, sent: Records, dry_run: DryRun = False, seen_at: SeenAt = None) -> Response:
    """Records all of them, or none. An unreadable one's error has its number as `line`.

    A payment or write-off that gives its `invoice` may leave out `contract`.
    """
    return _submit(call, Typed(_parsed(sent.records), seen_at), dry_run)


@router.post("/contracts/{contract}/changes", **MAY_WAIT)
def change(
    call: Calling,
    contract: ContractId,
    asked: SkipValidation[ChangeRequest],
    dry_run: DryRun = False,
    seen_at: SeenAt = None,
) -> Response:
    """Records a change in mid-term, which is a cancellation and the successor's application."""
    records = parse_model(ChangeRequest, as_sent(asked)).records(call.office, contract)
    return _submit(call, Typed(records, seen_at), dry_run)


@router.post("/contracts/{contract}/handovers", **MAY_WAIT)
def hand_over(
    call: Calling,
    contract: ContractId,
    asked: SkipValidation[MoveRequest],
    dry_run: DryRun = False,
    seen_at: SeenAt = None,
) -> Response:
    """Records a move: the contract ends, and the next customer's begins at its site, address and index."""
    records = parse_model(MoveRequest, as_sent(asked)).records(call.office, contract)
    return _submit(call, Typed(records, seen_at), dry_run)


@router.post("/uploads", openapi_extra=TAKES_A_FILE, **MAY_WAIT)
@takes_a_file
def upload(
    call: Calling,
    content: Content,
    name: Annotated[str, Query(description="The file's name, whose ending gives its format.")],
    options: Annotated[ReadingOptions, Depends(_reading_options)],
    dry_run: DryRun = False,
) -> Response:
    """Imports a file.

    The body is the file itself: CSV, xlsx, a journal, an edition or, as `record_type=load_meter`, hourly flows. As
    `record_type=curtailed_hours`, they measure the curtailment that began on `date` at `start_hour`.
    """
    return _submit(call, keep_upload(call.office, name, content, options), dry_run)


@router.post("/prices/published", **MAY_WAIT)
def add_published_prices(call: Calling, dry_run: DryRun = False) -> Response:
    """Records the published fuel prices and subsidies that the ledger lacks. Its own stay, with a warning if other."""
    return _submit(call, offers.prices_on_offer(call.office), dry_run)


@router.post("/editions/update", **MAY_WAIT)
def update_tariffs(call: Calling, dry_run: DryRun = False) -> Response:
    """Records this release's built-in editions that are later than the ledger's."""
    return _submit(call, offers.editions_on_offer(call.office), dry_run)


@router.get("/imports")
def list_imports(call: Calling, window: Paging) -> Json:
    """Lists what was imported, by whom and when. Newest first."""
    return lists.imported(call, window)


@router.post("/imports/{batch}/undo", **MAY_WAIT)
def undo(call: Calling, batch: Serial, sent: Undo, dry_run: DryRun = False) -> Response:
    """Voids a whole import. It is refused if later records rest on it, and the errors name them."""
    return _submit(call, Undoing(batch, sent.note), dry_run)


@router.post("/debit-withdrawals", **MAY_WAIT)
def withdraw_debits(call: Calling, asked: SkipValidation[DebitWithdrawal], dry_run: DryRun = False) -> Response:
    """Voids a request that the bank never took."""
    return _submit(call, Typed(parse_model(DebitWithdrawal, as_sent(asked)).records(call.office)), dry_run)


@router.get("/approvals")
def list_approvals(call: Calling, window: Paging, status: workflow.Status | None = None) -> Json:
    """Lists the requests, newest first."""
    return lists.requests(call, window, status)


@router.get("/approvals/{number}")
def get_approval(call: Calling, number: Serial) -> Json:
    """Returns a request. While it waits, it has a `preview` as of now, or the `errors` that stop it."""
    return workflow.review(call.office, number, call.language)


@router.post("/approvals/{number}/approve", dependencies=KEYED)
@needs("approver")
def approve(call: Calling, number: Serial, seen_at: SeenAt = None) -> Json:
    """Records it under both names. Nobody approves their own."""
    return workflow.approve(call.office, number, seen_at=seen_at).shown(call.language)


@router.post("/approvals/{number}/reject", dependencies=KEYED)
def reject(call: Calling, number: Serial, sent: Rejection) -> Json:
    """Rejects a request, with a reason. The one who asked withdraws it."""
    workflow.reject(call.office, number, sent.reason, is_approver=call.signed_in.may("approver"))
    return workflow.find(call.site.store, number)[0]


def _submit(call: Call, batch: Batch, dry_run: bool) -> Response:
    if dry_run:
        return JsonReply(submissions.preview(call.office, batch, call.language))
    receipt = submissions.submit(call.office, batch)
    return JsonReply(receipt.shown(call.language), 202 if receipt.approval else 200)


def _parsed(sent: list[Any]) -> list[Record]:
    records, problems = [], list[Problem]()
    for number, data in enumerate(sent, 1):
        try:
            records.append(parse_record(as_sent(data)))
        except Refused as refusal:
            problems += [replace(found, place=Place("records", number)) for found in refusal.problems]
    if problems:
        raise Refused(*problems)
    return records


@router.post("/estimates", **MAY_WAIT)
def estimate(call: Calling, sent: SkipValidation[EstimateRequest], dry_run: bool = False) -> Json:
    """Records `estimates` for the meters that were not read, through that month."""
    asked = parse_model(EstimateRequest, as_sent(sent))
    found = estimating.estimate(call.office, parse_month(asked.month), route=asked.route, dry_run=dry_run)
    return found.shown(call.language)
