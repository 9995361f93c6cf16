"""The jobs that are running or have just ended, with their progress."""

import logging
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from adapters import views
from adapters.store import office_tables
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.web.jobs.process import Product, Work, in_own_process
from domain.problems import AwaitsApproval, Conflict, NotFound, Problem, Refused
from domain.text import Language, Text

KEPT = 8
"""Of each kind."""
FAILED = Problem(
    Text("something went wrong; the server's log says what", "処理に失敗しました。サーバーのログを確認してください")
)


@dataclass(slots=True)
class Job:
    kind: str
    user: str
    parameters: Json
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    started_at: str = field(default_factory=office_tables.now)
    finished: threading.Event = field(default_factory=threading.Event)
    stage: Text | None = None
    done: int = 0
    total: int | None = None
    product: Product | None = None
    problems: tuple[Problem, ...] = ()
    approval: int | None = None
    """The request as which its records wait. It is then done, with no product."""

    @contextmanager
    def progress(self, label: Text, total: int | None) -> Iterator[Callable[[int], None]]:
        def advance(units: int) -> None:
            self.done = self.done + units if total is None else min(self.done + units, total)

        self.stage, self.done, self.total = label, 0, total
        yield advance

    def summary(self, language: Language) -> Json:
        status = "running" if not self.finished.is_set() else "failed" if self.problems else "done"
        named = {
            name: getattr(self, name) for name in ("id", "kind", "user", "parameters", "started_at", "done", "total")
        }
        return {**named, "status": status, "stage": self.stage and self.stage(language)}

    def shown(self, language: Language) -> Json:
        summary = self.summary(language)
        product = self.product if summary["status"] == "done" else None
        made = {"result": product and product.shown(language), "file": product and product.file and product.file.name}
        return summary | {
            **made,
            "approval": self.approval,
            "errors": [views.problem(problem, language) for problem in self.problems],
        }


class Jobs:
    """One of a kind runs at a time, as a rule. They are kept in memory: what a run has issued is in the ledger."""

    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._lock = threading.Lock()

    def start(self, kind: str, office: Office, parameters: Json, work: Work, *, at_once: int = 1) -> Job:
        job = Job(kind, office.user, parameters)
        with self._lock:
            running = [one for one in self.recent(kind) if not one.finished.is_set()]
            if len(running) >= at_once:
                other = running[0]
                raise Conflict.because(
                    f"{other.user} has started one already; wait until it ends",
                    f"{other.user} が実行中です。終わるまでお待ちください",
                )
            dropped = [old for old in self.recent(kind)[KEPT - 1 :] if old not in running]
            self._jobs = [job, *(old for old in self._jobs if old not in dropped)]
        threading.Thread(target=_carry_out, args=(job, office, work), daemon=True).start()
        job.finished.wait(0.5)  # A small ledger's answer then comes with the first reply.
        return job

    def recent(self, *kinds: str) -> list[Job]:
        return [job for job in self._jobs if job.kind in kinds]

    def find(self, job_id: str) -> Job:
        if job := next((job for job in self._jobs if job.id == job_id), None):
            return job
        raise NotFound.because(
            "there is no such job; the server keeps only the latest, until it is restarted",
            "この処理の結果は残っていません。サーバーは直近の結果だけを再起動まで保持します",
        )


def _carry_out(job: Job, office: Office, work: Work) -> None:
    try:
        job.product = in_own_process(work, replace(office, progress=job.progress))
    except AwaitsApproval as over:
        job.approval = over.approval
    except Refused as refusal:
        job.problems = refusal.problems
    except Exception:
        logging.getLogger("yakkan").exception("The %s failed", job.kind)
        job.problems = (FAILED,)
    finally:
        job.finished.set()
