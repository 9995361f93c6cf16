"""Requests for a second person's approval."""

from collections.abc import Sequence

from fastapi import Response

from adapters.web import approvals, lists, submissions
from adapters.web.addresses import link
from adapters.web.guard import guarded_router, needs
from adapters.web.paging import Paging, Serial
from adapters.web.refusals import status_of
from adapters.web.rendering import page, redirect
from adapters.web.requests import seen_at
from adapters.web.visit import Visit, Visiting
from domain.problems import Problem, Refused

router = guarded_router(include_in_schema=False)


@router.get("/approvals")
def request_list(visit: Visiting, window: Paging, everything: bool = False) -> Response:
    found = lists.requests(visit, window, None if everything else "pending")
    return page(visit, "approvals.html", found=found, everything=everything)


@router.get("/approvals/{number}")
def request_page(visit: Visiting, number: Serial) -> Response:
    return _request_page(visit, number)


@router.post("/approvals/{number}/approve")
@needs("approver")
def approve(visit: Visiting, number: Serial) -> Response:
    try:
        approvals.approve(visit.office, number, seen_at=seen_at(visit.typed("_seen")))
    except Refused as refusal:
        return _request_page(visit, number, status_of(refusal), refusal.problems)
    return redirect(link("approvals", number, done="recorded"))


@router.post("/approvals/{number}/reject")
def reject(visit: Visiting, number: Serial) -> Response:
    try:
        approvals.reject(visit.site.store, visit.signed_in, number, visit.typed("reason"))
    except Refused as refusal:
        return _request_page(visit, number, status_of(refusal), refusal.problems)
    return redirect(link("approvals", number, done="saved"))


def _request_page(visit: Visit, number: int, status: int = 200, problems: Sequence[Problem] = ()) -> Response:
    asked = submissions.review(visit.office, number, visit.language)
    return page(visit, "approval.html", status=status, asked=asked, problems=problems)
