"""The whole portfolio at a glance: the work list, and where this month's run stands. Both are read from summaries."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from sqlalchemy import func, select

from adapters.store import schema
from adapters.store.collecting import papers, transfers
from adapters.store.contracts.read_tables import contract_rows
from adapters.store.log import Log
from adapters.usecases.contracts import deliveries
from adapters.usecases.contracts.readdressing import misaddressed
from adapters.usecases.office import Office
from adapters.usecases.summarising import every_summary
from adapters.views import Json
from domain.finding import natural
from domain.months import month_of, month_text
from domain.reference import Reference
from domain.site.tenancy import site_key
from domain.text import Text
from projections.collecting.gaps import described, open_gaps
from projections.invoicing.plan import Held
from projections.summary import Summary
from projections.worklist import Task, Todo

_COUNTED = {"invoice": "to_issue", "note": "to_correct", "held": "held"}


@dataclass(frozen=True, slots=True)
class WorkList:
    position: int
    today: date
    tasks: list[Todo]
    """Oldest first."""
    kinds: Counter[str]
    held: list[tuple[str, Held]]
    figures: dict[str, int]

    def status(self) -> Json:
        return {"position": self.position, "month": month_text(month_of(self.today)), **self.figures}


def todo(office: Office) -> Iterator[Todo]:
    """Gives the office's own tasks, and then the contracts' tasks in their order."""
    with office.store.reading() as log:
        yield from _of_the_office(log, office.today)
        reference = log.reference()
        for name, summary in _needing_attention(log, office.today):
            yield from _tasks(log, reference, name, summary, office.today)


def work_list(office: Office) -> WorkList:
    today, listed, held = office.today, list[Todo](), list[tuple[str, Held]]()
    figures = dict.fromkeys(("to_issue", "to_correct", "amount", "held"), 0)
    with office.store.reading() as log:
        listed += _of_the_office(log, office.today)
        reference = log.reference()
        for name, summary in _needing_attention(log, today):
            listed += _tasks(log, reference, name, summary, today)
            for work in (work for work in summary.outstanding if work.since <= today):
                if work.kind in _COUNTED:
                    figures[_COUNTED[work.kind]] += 1
                if work.reason:
                    held.append((name, Held(work.since, work.amount, work.reason)))
                else:
                    figures["amount"] += work.amount
        figures |= _issued_this_month(log, today) | {"contracts": log.count_contracts()}
    kinds = Counter[str](one.task.kind for one in listed)
    figures |= {
        "blocked": kinds["blocked"],
        "overdue": sum(one.task.amount or 0 for one in listed if one.task.kind == "overdue"),
    }
    return WorkList(log.position, today, sorted(listed, key=lambda one: one.task.date), kinds, held, figures)


def _tasks(log: Log, reference: Reference, name: str, summary: Summary, today: date) -> Iterator[Todo]:
    return (
        one
        for one in summary.todo(name, reference, today)
        if one.task.kind != "no_contract" or not _is_followed(log, name)
    )


def _is_followed(log: Log, name: str) -> bool:
    """Tells whether the contract's site has a later one.

    A contract replays alone, so only the list of contracts knows whether its site has a later one.
    """
    [row] = contract_rows(log.connection, schema.contracts.c.id == name)
    site = site_key(row.site or "")
    mates = contract_rows(log.connection, schema.contracts.c.id.in_(log.linked("site", [site])))
    return any(
        site_key(mate.site or "") == site and (mate.starts or date.min) > (row.starts or date.max) for mate in mates
    )


def _of_the_office(log: Log, today: date) -> Iterator[Todo]:
    """Gives the tasks that no contract's own records show."""
    for document, message in misaddressed(log, log.payers(log.accounts_with("account", after_version=1))):
        yield Todo(document.contract, document.addressee.name, Task("reissue", document.date, message))
    for credit in (transfer.received for transfer in transfers.waiting(log)):
        message = Text(f"credit {credit.transfer} waits to be matched", f"入金 {credit.transfer} が未消込です")
        yield Todo("", credit.payer or "", Task("unmatched", credit.date, message, credit.amount))
    for gap in open_gaps(transfers.about_statements(log)):
        yield Todo("", "", Task("statement_gap", gap.since, described(gap), gap.missing))
    yield from deliveries.tasks(log, today)
    for paper in papers.unwritten(log):
        [row] = contract_rows(log.connection, schema.contracts.c.id == paper.decided.contract)
        yield Todo(row.id, row.customer or "", paper.task())


def _needing_attention(log: Log, today: date) -> list[tuple[str, Summary]]:
    found = every_summary(log, schema.summaries.c.attention <= today)
    return sorted(found, key=lambda one: natural(one[0]))


def _issued_this_month(log: Log, today: date) -> dict[str, int]:
    d = schema.documents.c
    query = select(func.count(), func.sum(d.amount)).where(d.date.between(today.replace(day=1), today))
    count, amount = log.connection.execute(query.where(d.event + 0 <= log.position)).one()
    return {"issued": count, "issued_amount": int(amount or 0)}
