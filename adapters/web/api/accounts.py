"""Reading accounts (請求先)."""

from typing import Annotated

from fastapi import Query

from adapters.usecases.contracts import accounts
from adapters.views import Json
from adapters.web import lists
from adapters.web.api.common import api_router
from adapters.web.http.addresses import AccountId
from adapters.web.http.paging import Paging
from adapters.web.http.request import Calling

router = api_router("accounts")


@router.get("/accounts")
def search_accounts(call: Calling, window: Paging, q: Annotated[str, Query(max_length=200)] = "") -> Json:
    """By their own details, or by their contracts' names, numbers and sites."""
    return lists.payers(call, window, q)


@router.get("/accounts/{account}")
def get_account(call: Calling, account: AccountId) -> Json:
    """Its details, `contracts`, `open_invoices`, `payments` with credit moves, and `coverings`."""
    return accounts.view(call.office, account)
