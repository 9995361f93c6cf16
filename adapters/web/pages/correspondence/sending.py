"""Statutory papers and mail. Each is listed first, and then confirmed."""

from fastapi import Response

from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Calling
from adapters.web.jobs.correspondence import Mailing, Notices
from domain.records.parsing import parse_model

router = guarded_router(include_in_schema=False)


@router.get("/sending")
@needs("clerk")
def sending_page(call: Calling, window: Paging, job: str = "") -> Response:
    found = call.site.jobs.find(job) if job else None
    if not found or found.kind not in (Notices.job, Mailing.job):
        return page(call, "sending.html")
    shown = found.shown(call.language)
    rows = shown["result"]["notices" if found.kind == Notices.job else "mailed"] if shown["result"] else []
    return page(call, f"job_{found.kind}.html", job=shown, found=window.shown(window.of(rows), len(rows)))


@router.post("/sending")
def start_sending(call: Calling) -> Response:
    dry_run = not call.typed("_once")
    notices = parse_model(Notices, {"revision": call.typed("revision") or None, "dry_run": dry_run})
    asked = Mailing(dry_run=dry_run) if call.typed("errand") == Mailing.job else notices
    return redirect(link("sending", job=call.site.start_file_job(call.office, asked, call.language).id))
