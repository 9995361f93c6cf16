"""Previews that take too long for a request."""

from functools import partial

from adapters.usecases.approvals import submissions, workflow
from adapters.usecases.approvals.batches import Upload
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.web.jobs.process import Work, in_own_process
from adapters.web.jobs.registry import Job, Jobs, Product
from domain.text import Language

LONG_UPLOAD = 30_000
"""Bytes: about a thousand readings."""
LONG_REQUEST = 1000
"""Contracts."""
AT_ONCE = 4
"""Clerks preview side by side."""


def of_upload(jobs: Jobs, office: Office, upload: Upload, language: Language, job: str) -> Job:
    return _job(jobs, office, {"upload": upload.id, "language": language}, partial(_preview, upload, language), job)


def of_request(jobs: Jobs, office: Office, number: int, language: Language, job: str) -> Job:
    return _job(jobs, office, {"request": number, "language": language}, partial(_review, number, language), job)


def _job(jobs: Jobs, office: Office, parameters: Json, work: Work, named: str) -> Job:
    """Returns the job that is named or, without it, the one that is under way or a new one."""
    same = (job for job in jobs.recent("preview") if job.parameters == parameters)
    found = next((job for job in same if job.id == named or not job.finished.is_set()), None)
    return found or jobs.start("preview", office, parameters, partial(in_own_process, work), at_once=AT_ONCE)


def _preview(upload: Upload, language: Language, office: Office) -> Product:
    shown = submissions.preview(office, upload, language)
    return Product(lambda _: shown)


def _review(number: int, language: Language, office: Office) -> Product:
    shown = workflow.review(office, number, language)
    return Product(lambda _: shown)
