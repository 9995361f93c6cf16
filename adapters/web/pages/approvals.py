"""Requests for a second person's approval."""

from collections.abc import Sequence
from functools import partial

from fastapi import Response

from adapters.usecases.approvals import workflow
from adapters.usecases.recording.weighing import limit
from adapters.views import Json
from adapters.views.erasure import what_goes
from adapters.web import lists
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Paging, Serial
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call, Calling
from adapters.web.pages.recording import previews
from adapters.web.parameters import seen_at
from adapters.web.refusals import status_of
from domain.problems import Problem, Refused

router = guarded_router(include_in_schema=False)


@router.get("/approvals")
def request_list(call: Calling, window: Paging, everything: bool = False) -> Response:
    found = lists.requests(call, window, None if everything else "pending")
    return page(call, "approvals.html", found=found, everything=everything, limit=limit.in_force(call.office))


@router.get("/approvals/{number}")
def request_page(call: Calling, number: Serial) -> Response:
    asked = workflow.find(call.site.store, number)[0]
    if asked["status"] != "pending" or (asked["contracts"] or asked["count"]) <= previews.LONG_REQUEST:
        return _request_page(call, number)
    review = partial(workflow.review, number=number, language=call.language)
    show = partial(_request_page, call, number)
    return previews.by_a_job(call, review, show, about={"request": number}, title=f"#{number}")


@router.post("/approvals/{number}/approve")
@needs("approver")
def approve(call: Calling, number: Serial) -> Response:
    try:
        workflow.approve(call.office, number, seen_at=seen_at(call.typed("_seen")))
    except Refused as refusal:
        return _request_page(call, number, None, refusal.problems, status_of(refusal))
    return redirect(link("approvals", number, done="recorded"))


@router.post("/approvals/{number}/reject")
def reject(call: Calling, number: Serial) -> Response:
    try:
        workflow.reject(call.office, number, call.typed("reason"), is_approver=call.signed_in.may("approver"))
    except Refused as refusal:
        return _request_page(call, number, None, refusal.problems, status_of(refusal))
    return redirect(link("approvals", number, done="saved"))


def _request_page(
    call: Call, number: int, asked: Json | None = None, problems: Sequence[Problem] = (), status: int = 200
) -> Response:
    asked = asked or workflow.review(call.office, number, call.language)
    own = workflow.is_own(call.office, asked)
    erased = asked["erasure"] and what_goes(asked["erasure"], call.language)
    return page(call, "approval.html", status=status, asked=asked, own=own, problems=problems, erased=erased)
