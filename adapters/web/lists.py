"""The lists that a page and the API both give."""

from typing import Literal

from adapters import views
from adapters.usecases import register, statements
from adapters.views import Json
from adapters.web import approvals, shapes
from adapters.web.paging import Window
from adapters.web.visit import Visit

Standing = Literal["live", "ended"]


def contracts(visit: Visit, window: Window, words: str, tariff: str | None, standing: str | None) -> Json:
    live = standing == "live" if standing else None
    rows, total = statements.search(
        visit.office, words, tariff=tariff, live=live, offset=window.offset, limit=window.limit
    )
    return window.shown([views.contract(row) for row in rows], total)


def documents(visit: Visit, window: Window, about: str) -> Json:
    issued, total = register.issued_page(visit.office, about.strip(), offset=window.offset, limit=window.limit)
    return window.shown([views.document(document) for document in issued], total)


def requests(visit: Visit, window: Window, status: approvals.Status | None) -> Json:
    return window.shown(*approvals.listed(visit.site.store, status, offset=window.offset, limit=window.limit))


def work(visit: Visit, window: Window, kind: str | None) -> Json:
    """`status` is None until the first survey is done. `current` is false while a newer one is being made."""
    survey, current = visit.site.survey()
    tasks = [] if not survey else [task for task in survey.tasks if task.kind == kind] if kind else survey.tasks
    page = window.shown([views.task(task, visit.language) for task in window.of(tasks)], len(tasks))
    return page | {"kinds": dict(survey.kinds) if survey else {}, "status": shapes.status(survey), "current": current}


def held(visit: Visit, window: Window) -> Json:
    survey, current = visit.site.survey()
    bills = survey.held if survey else []
    page = window.shown([shapes.held(name, bill, visit.language) for name, bill in window.of(bills)], len(bills))
    return page | {"status": shapes.status(survey), "current": current}
