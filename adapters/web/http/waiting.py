"""Answers a write that must wait for an approver as accepted, and not as an error."""

from collections.abc import Awaitable, Callable

from fastapi import Request, Response
from starlette.concurrency import run_in_threadpool

from adapters.usecases.approvals.submissions import waiting_receipt
from adapters.web.http.addresses import link
from adapters.web.http.rendering import redirect
from adapters.web.http.request import call_of
from adapters.web.http.responses import JsonReply
from domain.problems import AwaitsApproval


async def done_or_waiting(handle: Callable[[Request], Awaitable[Response]], request: Request) -> Response:
    try:
        return await handle(request)
    except AwaitsApproval as over:
        if not (call := call_of(request)).is_api:
            return redirect(link("approvals", over.approval, done="requested"))
        receipt = await run_in_threadpool(waiting_receipt, call.office, over)
        return JsonReply(receipt.shown(call.language), 202)
