"""Accounts (請求先). The signed-in user's own page is in `people`."""

from typing import Annotated

from fastapi import Query, Response

from adapters.usecases.contracts import accounts
from adapters.web import lists
from adapters.web.http.addresses import AccountId
from adapters.web.http.guard import guarded_router
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page
from adapters.web.http.request import Calling

router = guarded_router(include_in_schema=False)


@router.get("/accounts")
def search(call: Calling, window: Paging, q: Annotated[str, Query(max_length=200)] = "") -> Response:
    return page(call, "payers.html", found=lists.payers(call, window, q), q=q)


@router.get("/accounts/{account}")
def account_page(call: Calling, account: AccountId) -> Response:
    return page(call, "payer.html", account=accounts.view(call.office, account))
