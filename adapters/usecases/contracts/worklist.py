"""The whole portfolio at a glance: the work list, and where this month's run stands."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial

from sqlalchemy import func, select

from adapters.store import codec, schema
from adapters.store.log import PAGE, Log
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from adapters.version import VERSION
from adapters.views import Json
from domain.months import month_of, month_text
from domain.text import Text
from projections.invoicing.plan import Held, RunOptions, plan_billing
from projections.statement import replay
from projections.worklist import Task, tasks

FIGURES = ("to_issue", "to_correct", "amount", "held", "blocked", "overdue")
_MOST_EVENTS_FOLLOWED = 5000
"""After more news than this, it is quicker to look at everything again."""


@dataclass(frozen=True, slots=True)
class Standing:
    """One contract's part in the work list."""

    tasks: list[Task]
    held: list[Held]
    figures: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class WorkList:
    position: int
    today: date
    standings: Mapping[str, Standing]
    tasks: list[Task]
    """Oldest first."""
    kinds: Counter[str]
    held: list[tuple[str, Held]]
    figures: dict[str, int]

    def status(self) -> Json:
        return {"position": self.position, "month": month_text(month_of(self.today)), **self.figures}


def work_list(office: Office, earlier: WorkList | None = None) -> WorkList:
    """Given an `earlier` one of the same day, it replays only the contracts that have had news since."""
    today = office.today
    work = partial(_standings, today=today)
    with office.store.reading() as log:
        position = log.head().position
        touched = _touched(log, earlier.position, position) if earlier and earlier.today == today else None
        pages: Iterator[dict[str, Standing]]
        if earlier and touched is not None:
            standings, reference = dict(earlier.standings), log.reference(position)
            pages = (work(Page(log, position, reference, touched[n : n + PAGE])) for n in range(0, len(touched), PAGE))
        else:
            standings, pages = {}, over_portfolio(office, position, work, Text("Looking", "確認中"))
        for page in pages:
            standings |= page
        figures = _issued_this_month(log, position, today) | {"contracts": len(standings)}
    every = standings.values()
    figures |= {name: sum(one.figures[n] for one in every) for n, name in enumerate(FIGURES)}
    listed = sorted((task for one in every for task in one.tasks), key=lambda task: (task.date, task.contract))
    held = [(contract, bill) for contract in sorted(standings) for bill in standings[contract].held]
    return WorkList(position, today, standings, listed, Counter(task.kind for task in listed), held, figures)


def _touched(log: Log, since: int, position: int) -> list[str] | None:
    """The contracts with news, or None if all may have some."""
    if not 0 <= position - since <= _MOST_EVENTS_FOLLOWED:
        return None
    e = schema.events.c
    streams = set(log.connection.scalars(select(e.originator_id).where(e.id > since, e.id <= position)))
    if codec.REFERENCE_STREAM in streams:
        return None
    prefixes = (codec.contract_stream(""), codec.document_stream(""))
    return sorted({s.removeprefix(prefix) for s in streams for prefix in prefixes if s.startswith(prefix)})


def _issued_this_month(log: Log, position: int, today: date) -> dict[str, int]:
    d = schema.documents.c
    query = select(func.count(), func.sum(d.amount)).where(d.date.between(today.replace(day=1), today))
    count, amount = log.connection.execute(query.where(d.event + 0 <= position)).one()
    return {"issued": count, "issued_amount": int(amount or 0)}


def _standings(page: Page, *, today: date) -> dict[str, Standing]:
    options, found = RunOptions(month_of(today), today, VERSION), {}
    for contract in page.contracts():
        billing = plan_billing(contract, page.reference, {}, options)
        work = list(tasks(replay(contract, page.reference), page.reference, today))
        invoices = sum(document.kind == "invoice" for document in billing.documents)
        figures = (
            invoices,
            len(billing.documents) - invoices,
            sum(document.amount for document in billing.documents),
            len(billing.held),
            len(billing.blocked),
            sum(task.amount or 0 for task in work if task.kind == "overdue"),
        )
        found[contract.id] = Standing(work, billing.held, figures)
    return found
