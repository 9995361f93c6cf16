"""Bank statements, the clearing of their credits, and the month's close."""

from typing import Annotated

from fastapi import Query, Response
from pydantic import SkipValidation

from adapters.usecases.billing import cash, month_close
from adapters.usecases.collecting.bank_statements import BankReport, accept_gaps, import_statements
from adapters.views import Json
from adapters.web import banking
from adapters.web.api.common import KEYED, MAY_WAIT, TAKES_A_FILE, Content, api_router, as_sent
from adapters.web.http.guard import takes_a_file
from adapters.web.http.paging import Paging
from adapters.web.http.request import Call, Calling
from adapters.web.http.responses import JsonReply
from adapters.web.parameters import CloseRequest
from domain.months import parse_month
from domain.problems import AwaitsApproval
from domain.records.base import Day, Line
from domain.records.parsing import parse_model

router = api_router("bank")

_Columns = Annotated[list[Line] | None, Query(description="Three times: the headings of the day, credit and payer.")]


@router.post("/bank-statements", openapi_extra=TAKES_A_FILE, **MAY_WAIT)
@takes_a_file
def import_statement(
    call: Calling,
    content: Content,
    name: Line = "statement",
    columns: _Columns = None,
    encoding: Line | None = None,
    dry_run: bool = False,
) -> Response:
    """Imports a bank's statement.

    The body is the bank's file. Each credit is recorded once, and matched if the evidence decides it.
    """
    try:
        report = import_statements(
            call.office, [(name, content)], columns=columns or (), encoding=encoding, dry_run=dry_run
        )
    except AwaitsApproval as held:
        return JsonReply(BankReport().shown(call.language) | {"approval": held.approval}, 202)
    return JsonReply(report.shown(call.language) | {"approval": None})


@router.get("/credits/waiting")
def list_waiting_credits(call: Calling, window: Paging) -> Json:
    """Lists the credits that wait, oldest first. `invoices` describes each of the `candidates`, the likeliest first."""
    return banking.waiting(call.office, window)


@router.get("/credits/cleared")
def list_cleared_credits(call: Calling, window: Paging, date: Day | None = None) -> Json:
    """Lists the cleared credits, the latest first. `date` is when the money came."""
    return banking.cleared(call.office, window, date)


@router.post("/credits/{credit}/match", **MAY_WAIT)
def match_credit(call: Calling, credit: str, asked: SkipValidation[banking.Match]) -> Response:
    """Matches a credit with invoices, as of the day on which the money came.

    With `learn`, its payer's name is that account's.
    """
    return _decide(call, credit, parse_model(banking.Match, as_sent(asked)))


@router.post("/credits/{credit}/set-aside", **MAY_WAIT)
def set_credit_aside(call: Calling, credit: str, asked: SkipValidation[banking.SetAside]) -> Response:
    """Clears a credit that pays no invoice."""
    return _decide(call, credit, parse_model(banking.SetAside, as_sent(asked)))


@router.post("/credits/{credit}/unmatch", **MAY_WAIT)
def unmatch_credit(call: Calling, credit: str, asked: SkipValidation[banking.Unmatch]) -> Response:
    """Undoes a match. The credit's payments are voided, and it waits again."""
    return _decide(call, credit, parse_model(banking.Unmatch, as_sent(asked)))


@router.post("/credits/{credit}/payout", **MAY_WAIT)
def take_credit_as_payout(call: Calling, credit: str, asked: SkipValidation[banking.Payout]) -> Response:
    """Takes a credit for an agent's payout, and books the fee."""
    return _decide(call, credit, parse_model(banking.Payout, as_sent(asked)))


@router.post("/statement-gaps/accept")
def accept_statement_gaps(call: Calling, asked: SkipValidation[banking.AcceptGaps]) -> Json:
    """Takes the gaps in the bank's running balance off the work list."""
    return accept_gaps(call.office, parse_model(banking.AcceptGaps, as_sent(asked)).note).shown(call.language)


@router.get("/cash")
def cash_of_a_day(call: Calling, date: Day | None = None) -> Json:
    """Returns today's cash, or that of the day given. A receipt's number prints as an invoice's does."""
    return cash.of_day(call.office, date)


@router.get("/closes")
def list_closes(call: Calling, window: Paging) -> Json:
    """Returns the closed months with their figures, newest first."""
    found = month_close.closed(call.office)[::-1]
    return window.shown([close.shown(call.language) for close in window.of(found)], len(found))


@router.post("/closes", dependencies=KEYED)
def close_month(call: Calling, asked: SkipValidation[CloseRequest], dry_run: bool = False) -> Json:
    """Closes the books through that month, for good. A dry run only gives the figures and warnings."""
    given = parse_model(CloseRequest, as_sent(asked))
    closed = month_close.close(call.office, parse_month(given.month), override=given.override, dry_run=dry_run)
    return closed.shown(call.language)


def _decide(
    call: Call, credit: str, asked: banking.Match | banking.SetAside | banking.Payout | banking.Unmatch
) -> Response:
    receipt = asked.carry_out(call.office, credit)
    return JsonReply(receipt.shown(call.language), 202 if receipt.approval else 200)
