"""Previews that take too long for a request."""

from contextlib import suppress
from functools import partial
from hashlib import sha256

from adapters.usecases.approvals import submissions, workflow
from adapters.usecases.approvals.batches import Batch, Undoing, Upload
from adapters.usecases.office import Office
from adapters.usecases.whatif.whole_effect import whole_effect
from adapters.views import Json
from adapters.web.jobs.process import Work, in_own_process
from adapters.web.jobs.registry import Job, Jobs, Product
from domain.problems import Conflict
from domain.text import Language

LONG_UPLOAD = 30_000
"""Bytes: about a thousand readings."""
AT_ONCE = 4
"""Of each kind. Clerks preview side by side."""


def preview(jobs: Jobs, office: Office, batch: Batch, language: Language) -> Json:
    return _totalled(jobs, office, batch, submissions.preview(office, batch, language))


def review(jobs: Jobs, office: Office, number: int, language: Language) -> Json:
    asked = submissions.review(office, number, language)
    if asked["preview"] and not asked["preview"]["effect"]["complete"]:
        asked["preview"] = _totalled(jobs, office, workflow.find(office.store, number)[1], asked["preview"])
    return asked


def start_upload_preview(jobs: Jobs, office: Office, upload: Upload, language: Language) -> Job:
    return _start(
        jobs, "preview", office, {"upload": upload.id, "language": language}, partial(_whole, upload, language)
    )


def _totalled(jobs: Jobs, office: Office, batch: Batch, shown: Json) -> Json:
    """An effect that is not `complete` gets the `job` that totals every contract, unless too many are running."""
    if not shown["effect"]["complete"]:
        with suppress(Conflict):
            parameters = {"records": _name(batch), "position": shown["position"]}
            job = _start(jobs, "effect", office, parameters, partial(_effect, batch))
            whole = job.product.shown("en") if job.product else shown["effect"]
            return shown | {"effect": whole | {"job": job.id}}
    return shown


def _start(jobs: Jobs, kind: str, office: Office, parameters: Json, work: Work) -> Job:
    """Asking again joins the job that is under way."""
    same = (job for job in jobs.recent(kind) if job.parameters == parameters and not job.finished.is_set())
    return next(same, None) or jobs.start(kind, office, parameters, partial(in_own_process, work), at_once=AT_ONCE)


def _name(batch: Batch) -> str:
    if isinstance(batch, Undoing):
        return f"undo {batch.batch}"
    lines = [batch.id] if isinstance(batch, Upload) else [one.journal_line() for one in batch.given]
    return sha256("\n".join(lines).encode()).hexdigest()


def _effect(batch: Batch, office: Office) -> Product:
    figures = whole_effect(office, batch.records(office))
    return Product(lambda _: figures)


def _whole(upload: Upload, language: Language, office: Office) -> Product:
    shown = submissions.preview(office, upload, language)
    if not shown["effect"]["complete"]:
        shown["effect"] = whole_effect(office, upload.records(office))
    return Product(lambda _: shown)
