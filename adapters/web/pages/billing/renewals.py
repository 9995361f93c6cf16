"""The watch on running terms, and the terms to renew. Nothing here records: the sheet comes back as an upload."""

from fastapi import Response

from adapters.web import lists
from adapters.web.forms.form import Field, Form
from adapters.web.http.addresses import link
from adapters.web.http.guard import guarded_router, needs
from adapters.web.http.paging import Paging
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Calling
from adapters.web.jobs.renewals import Renewals
from domain.months import month_of, month_text
from domain.records.parsing import parse_model
from domain.text import Text

router = guarded_router(include_in_schema=False)

MONTHS_AHEAD = 3
_FIELDS = [Field("through", Text("Terms that end by", "この月までに終わる契約期間"), "month", required=True)]


@router.get("/watch")
def watch_page(call: Calling, window: Paging) -> Response:
    return page(call, "watch.html", found=lists.watch(call, window))


@router.get("/renewals")
def renewals_page(call: Calling, window: Paging, job: str = "") -> Response:
    found = call.site.jobs.find(job) if job else None
    if not found or found.kind != Renewals.job:
        through = month_text(month_of(call.office.today) + MONTHS_AHEAD)
        return page(call, "renewals.html", form=Form(_FIELDS, [("through", through)]))
    shown = found.shown(call.language)
    rows = shown["result"]["renewals"] if shown["result"] else []
    return page(call, "job_renewals.html", job=shown, found=window.shown(window.of(rows), len(rows)))


@router.post("/renewals")
@needs("viewer")
def start_renewals(call: Calling) -> Response:
    form = Form(_FIELDS, call.form.multi_items())
    with form.catching_refusals():
        asked = parse_model(Renewals, form.data() | {"file": call.typed("file") or None})
        job = call.site.start_file_job(call.office, asked, call.language)
        return redirect(link("renewals", job=job.id))
    return page(call, "renewals.html", status=form.status, form=form)
