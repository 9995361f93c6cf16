"""The lists that a page and the API both give."""

from collections.abc import Sequence
from datetime import date

from adapters import views
from adapters.choices import Standing
from adapters.usecases.approvals import workflow
from adapters.usecases.auditing.as_known import as_known
from adapters.usecases.billing import register, watching
from adapters.usecases.contracts import accounts, finding
from adapters.usecases.contracts.worklist import work_list
from adapters.usecases.office import Office
from adapters.usecases.recording import imports
from adapters.views import Json
from adapters.web.http.paging import Window
from adapters.web.http.request import Call


def contracts(call: Call, window: Window, words: str, tariff: str | None, standing: Standing | None) -> Json:
    return window.shown(
        *finding.search(call.office, words, tariff=tariff, standing=standing, offset=window.offset, limit=window.limit)
    )


def payers(call: Call, window: Window, words: str) -> Json:
    return window.shown(*accounts.search(call.office, words, offset=window.offset, limit=window.limit))


def documents(call: Call, window: Window, wanted: register.Filter, *, add_up: bool) -> Json:
    """Returns a page of documents, newest first unless they are sorted."""
    wanted = wanted if wanted.sort else wanted.model_copy(update={"descending": True})
    issued, totals = register.page(call.office, wanted, offset=window.offset, limit=window.limit, add_up=add_up)
    return window.shown([listed.shown() for listed in issued], totals["count"]) | {"totals": totals}


def standings(office: Office, contracts: Sequence[str]) -> dict[str, Json]:
    """Returns the `open` and `status` of these contracts' documents, by number."""
    found = register.listed(office, register.Filter(contracts=contracts)) if contracts else ()
    return {listed.document.number: listed.standing._asdict() for listed in found}


def bill(call: Call, contract: str, day: date, known_at: str | None, kind: str = "bill") -> Json:
    """Returns a bill or a charge.

    A document that was reissued has its last `replacement`, on which its money is now open.
    """
    shown = as_known(call.office, contract, day, kind=kind, known_at=known_at, language=call.language)
    now, first, shown["old_invoice"] = dict[str, Json](), dict[str | None, str](), None
    for document, standing in register.listed(call.office, register.Filter(contracts=[contract])):
        if document.taken_over and any((line.kind, line.date) == (kind, day) for line in document.lines):
            shown["old_invoice"] = {"number": document.number, **standing._asdict()}
        original = first[document.number] = first.get(document.replaces, document.number)
        if document.replaces:
            now[original]["replacement"] = {"number": document.number, "date": str(document.date), **standing._asdict()}
        else:
            now[original] = standing._asdict() | {"replacement": None}
    return shown | {"documents": [one | now[one["number"]] for one in shown["documents"]]}


def requests(call: Call, window: Window, status: workflow.Status | None) -> Json:
    return window.shown(*workflow.listed(call.site.store, status, offset=window.offset, limit=window.limit))


def imported(call: Call, window: Window) -> Json:
    found = imports.listed(call.office)[::-1]
    return window.shown(list(window.of(found)), len(found))


def work(call: Call, window: Window, kind: str | None) -> Json:
    found = work_list(call.office)
    tasks = [task for task in found.tasks if task.task.kind == kind] if kind else found.tasks
    page = window.shown([views.task(task, call.language) for task in window.of(tasks)], len(tasks))
    return page | {"kinds": dict(found.kinds), "status": found.status()}


def held(call: Call, window: Window) -> Json:
    found = work_list(call.office)
    bills = [views.held(name, bill, call.language) for name, bill in window.of(found.held)]
    return window.shown(bills, len(found.held)) | {"status": found.status()}


def watch(call: Call, window: Window) -> Json:
    names = watching.running(call.office)
    return window.shown(list(watching.listed(call.office, window.of(names), call.language)), len(names))
