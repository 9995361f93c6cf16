"""Accounts (請求先), and their call notes."""

from typing import Annotated

from fastapi import Query
from pydantic import SkipValidation

from adapters.usecases.approvals import submissions
from adapters.usecases.approvals.batches import Typed
from adapters.usecases.contracts import accounts
from adapters.usecases.recording import noting
from adapters.views import Json
from adapters.web import lists
from adapters.web.api.common import KEYED, api_router, as_sent
from adapters.web.http.addresses import AccountId
from adapters.web.http.paging import Paging, Serial
from adapters.web.http.request import Calling
from adapters.web.parameters import NoteRequest

router = api_router("accounts")


@router.get("/accounts")
def search_accounts(call: Calling, window: Paging, q: Annotated[str, Query(max_length=200)] = "") -> Json:
    """Finds accounts by their own details, or by their contracts' names, numbers and sites."""
    return lists.payers(call, window, q)


@router.get("/accounts/{account}")
def get_account(call: Calling, account: AccountId) -> Json:
    """Returns its details, `contracts`, `open_invoices`, `payments` with credit moves, `coverings`, `letters` and
    `notes`.
    """
    return accounts.view(call.office, account)


@router.post("/accounts/{account}/notes", dependencies=KEYED)
def note_call(call: Calling, account: AccountId, said: SkipValidation[NoteRequest]) -> Json:
    """Records a call note or, with `until`, a promise to pay. `date` is today unless given."""
    records = noting.noted(call.office, account, as_sent(said))
    return submissions.submit(call.office, Typed(records)).shown(call.language)


@router.post("/accounts/{account}/notes/{position}/retract", dependencies=KEYED)
def retract_note(call: Calling, account: AccountId, position: Serial) -> Json:
    """Takes a call note back. The log keeps both."""
    records = noting.retraction(call.office, account, position)
    return submissions.submit(call.office, Typed(records)).shown(call.language)
