"""Previews that take too long for a request."""

from collections.abc import Callable, Sequence
from functools import partial

from fastapi import Response

from adapters.usecases.office import Office
from adapters.views import Json
from adapters.web.http.addresses import link
from adapters.web.http.rendering import page, redirect
from adapters.web.http.request import Call
from adapters.web.jobs.process import as_product
from adapters.web.jobs.registry import Job
from domain.problems import Problem

LONG_UPLOAD = 30_000
"""Bytes: about a thousand readings."""
LONG_REQUEST = 1000
"""Contracts."""
AT_ONCE = 4
"""Clerks preview side by side."""

Show = Callable[[Json | None, Sequence[Problem]], Response]


def by_a_job(call: Call, work: Callable[[Office], Json], show: Show, *, about: Json, title: str) -> Response:
    """Follows the job that the query names or, without it, the one that is under way or a new one. Then shows it."""
    jobs, named = call.site.jobs, call.request.query_params.get("job")
    parameters = about | {"language": call.language}
    same = (job for job in jobs.recent("preview") if job.parameters == parameters)
    found = next((job for job in same if job.id == named or not job.finished.is_set()), None)
    job = found or jobs.start("preview", call.office, parameters, partial(as_product, work), at_once=AT_ONCE)
    if job.id != named:
        return redirect(address_of(job))
    if (shown := job.shown(call.language))["status"] == "running":
        section = "/uploads" if "upload" in about else "/approvals"
        return page(call, "job_preview.html", job=shown, section=section, name=title)
    return show(shown["result"], job.problems)


def address_of(job: Job) -> str:
    """Returns the page of the upload or the request that the job previews."""
    if "upload" in job.parameters:
        return link("uploads", job.parameters["upload"], job=job.id)
    return link("approvals", job.parameters["request"], job=job.id)
