"""The lists that a page and the API both give."""

from typing import Literal

from adapters import views
from adapters.usecases.approvals import workflow
from adapters.usecases.billing import register
from adapters.usecases.contracts import statements
from adapters.views import Json
from adapters.web.http.paging import Window
from adapters.web.http.request import Call

Standing = Literal["live", "ended"]


def contracts(call: Call, window: Window, words: str, tariff: str | None, standing: str | None) -> Json:
    live = standing == "live" if standing else None
    rows, total = statements.search(
        call.office, words, tariff=tariff, live=live, offset=window.offset, limit=window.limit
    )
    return window.shown([views.contract(row) for row in rows], total)


def documents(call: Call, window: Window, about: str) -> Json:
    issued, total = register.page(
        call.office, register.Filter(about=about.strip()), offset=window.offset, limit=window.limit
    )
    return window.shown([one.shown() for one in issued], total)


def requests(call: Call, window: Window, status: workflow.Status | None) -> Json:
    return window.shown(*workflow.listed(call.site.store, status, offset=window.offset, limit=window.limit))


def work(call: Call, window: Window, kind: str | None) -> Json:
    """`status` is None until the first work list is done. `current` is false while a newer one is being made."""
    work_list, current = call.site.work_list()
    tasks = (
        [] if not work_list else [task for task in work_list.tasks if task.kind == kind] if kind else work_list.tasks
    )
    page = window.shown([views.task(task, call.language) for task in window.of(tasks)], len(tasks))
    return page | {
        "kinds": dict(work_list.kinds) if work_list else {},
        "status": work_list and work_list.status(),
        "current": current,
    }


def held(call: Call, window: Window) -> Json:
    work_list, current = call.site.work_list()
    bills = work_list.held if work_list else []
    page = window.shown([views.held(name, bill, call.language) for name, bill in window.of(bills)], len(bills))
    return page | {"status": work_list and work_list.status(), "current": current}
