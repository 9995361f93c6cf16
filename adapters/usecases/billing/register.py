"""The register of issued documents, and where each stands."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from typing import Annotated, Any, NamedTuple

from pydantic import Field
from sqlalchemy import ColumnElement, Select, func, or_, select

from adapters import views
from adapters.batching import batches
from adapters.choices import Sort, StatusAsked
from adapters.store import schema
from adapters.store.collecting.letters import invoice, invoices_named
from adapters.store.contracts import old_invoices
from adapters.store.contracts.directory import contracts_called
from adapters.store.log import Log
from adapters.usecases.office import Office
from adapters.usecases.summarising import summaries_of
from domain.finding import answers, searchable, sought
from domain.records.base import Day, Frozen
from domain.records.billing.documents import DocumentIssued, as_numbered
from projections.receivables.standing import Standing, usual_standing

ADDED_UP_UNASKED = 10_000
"""Tax and open amounts are in no table, so a page of a longer list reads every document only when it is asked to."""

_d = schema.invoices.c
Key = tuple[int, str]
"""A document's position, which is 0 for an old system's invoice, and its number."""
_BATCH = 400


class Listed(NamedTuple):
    document: DocumentIssued
    standing: Standing

    def shown(self) -> views.Json:
        return views.document(self.document) | self.standing._asdict()


_COLUMNS: dict[Sort | None, list[ColumnElement[Any]]] = {
    "date": [_d.date],
    "amount": [_d.amount],
    "number": [_d.supplier, _d.serial],
}
_KEYS: dict[Sort | None, Callable[[Listed], Any]] = {
    "customer": lambda one: searchable(one.document.addressee.name),
    "due": lambda one: one.document.due or date.max,
    "open": lambda one: one.standing.open,
}


@dataclass(slots=True)
class Totals:
    count: int = 0
    amount: int = 0
    tax: int = 0
    open: int = 0
    overdue: int = 0

    def add(self, one: Listed) -> Listed:
        self.count += 1
        self.amount += one.document.amount
        self.tax += one.document.tax
        self.open += one.standing.open
        self.overdue += one.standing.overdue
        return one


class Query(Frozen):
    """The invoice filter, under the names that every channel gives it. All of it holds at once."""

    number: Annotated[str, Field(description="Any part of it.")] = ""
    customer: Annotated[str, Field(description="Part of the addressee's name.")] = ""
    status: Annotated[StatusAsked | None, Field(description="`unpaid` is `open` and `overdue` together.")] = None
    since: Annotated[Day | None, Field(description="Dates are those of issue.")] = None
    until: Day | None = None
    min: Annotated[int | None, Field(description="Amounts are the documents' own.")] = None
    max: int | None = None
    sort: Annotated[Sort | None, Field(description="Ties, and all without it, are in the order of issue.")] = None
    descending: bool = False

    def of(self, contracts: Sequence[str] = (), about: str = "") -> "Filter":
        asked = {name: getattr(self, name) for name in Query.model_fields}
        return Filter(contracts=tuple(contracts), about=about.strip(), **asked)


class Filter(Query):
    contracts: Sequence[str] = ()
    about: str = ""
    """A contract, or one document's number."""

    def in_sql(self, log: Log) -> Iterator[ColumnElement[bool]]:
        yield _d.date.between(self.since or date.min, self.until or date.max)
        if self.min is not None:
            yield _d.amount >= _storable(self.min)
        if self.max is not None:
            yield _d.amount <= _storable(self.max)
        if self.contracts:
            yield _d.contract.in_(self.contracts)
        if self.about:
            yield or_(
                _d.contract.in_(contracts_called(log, self.about)), _d.number.in_(invoices_named(log, self.about))
            )
        if part := as_numbered(self.number):
            yield or_(_d.number.contains(part, autoescape=True), _d.number.in_(invoices_named(log, part)))

    def takes(self, one: Listed) -> bool:
        named = not self.customer or answers(searchable(one.document.addressee.name), sought(self.customer))
        return named and (
            bool(one.standing.open) if self.status == "unpaid" else self.status in (None, one.standing.status)
        )


def listed(office: Office, wanted: Filter) -> Iterator[Listed]:
    """Gives the documents that match. Without a `sort`, contracts that are named come one by one."""
    with office.store.reading() as log:
        for contract in wanted.contracts:
            log.contract(contract)
        apart = [] if wanted.sort else [[_d.contract == name] for name in dict.fromkeys(wanted.contracts)]
        for only in apart or [[]]:
            keys = log.connection.execute(_keys(wanted, log).where(*only)).tuples().all()
            if wanted.sort in _KEYS:
                keys = _sifted(log, keys, wanted, office.today)[0]
            yield from filter(wanted.takes, _loaded(log, keys, office.today))


def totals(office: Office, wanted: Filter) -> views.Json:
    found = Totals()
    for one in listed(office, wanted):
        found.add(one)
    return asdict(found)


def page(
    office: Office, wanted: Filter, *, offset: int = 0, limit: int = 50, add_up: bool = False
) -> tuple[list[Listed], views.Json]:
    """Returns a page of documents, with the totals of all that match.

    All but `count` and `amount` may be None, unless `add_up` is set.
    """
    with office.store.reading() as log:
        query = _keys(wanted, log)
        sums = query.with_only_columns(func.count(_d.event), func.sum(_d.amount)).order_by(None)
        count, amount = log.connection.execute(sums).one()
        if add_up or count <= ADDED_UP_UNASKED or wanted.status or wanted.customer or wanted.sort in _KEYS:
            every, found = _sifted(log, log.connection.execute(query).tuples().all(), wanted, office.today)
            keys, figures = every[offset : offset + limit], asdict(found)
        else:
            keys = list(log.connection.execute(query.offset(offset).limit(limit)).tuples())
            figures = {"count": count, "amount": int(amount), "tax": None, "open": None, "overdue": None}
        return list(_loaded(log, keys, office.today)), figures


def names_a_contract(office: Office, typed: str) -> bool:
    c = schema.contracts.c
    with office.store.reading() as log:
        return log.connection.scalar(select(c.id).where(c.id == typed)) is not None


def document(office: Office, number: str) -> Listed:
    with office.store.reading() as log:
        return _with_standing(log, [invoice(log, number)], office.today)[0]


def _keys(wanted: Filter, log: Log) -> Select[Key]:
    columns = [*_COLUMNS.get(wanted.sort, ()), _d.event, _d.number]
    order = (column.desc() if wanted.descending else column for column in columns)
    return select(_d.event, _d.number).where(*wanted.in_sql(log), _d.event <= log.position).order_by(*order)


def _sifted(log: Log, keys: Sequence[Key], wanted: Filter, today: date) -> tuple[list[Key], Totals]:
    """Applies the filters, sorts and totals that need each document's full content. It keeps none of them in memory."""
    key, kept, found = _KEYS.get(wanted.sort), list[tuple[Any, Key]](), Totals()
    for at, one in zip(keys, _loaded(log, keys, today), strict=True):
        if wanted.takes(one):
            found.add(one)
            kept.append((key(one) if key else 0, at))
    kept.sort(key=lambda pair: pair[0], reverse=wanted.descending)
    return [at for _, at in kept], found


def _loaded(log: Log, keys: Iterable[Key], today: date) -> Iterator[Listed]:
    """Loads the documents in the order of `keys`."""
    for some in batches(keys, _BATCH):
        own = sorted(key for key in some if key[0])
        found = dict(zip(own, log.documents_at([at for at, _ in own]), strict=True))
        found |= {(0, one.number): one for one in old_invoices.numbered(log, [number for at, number in some if not at])}
        yield from _with_standing(log, [found[key[0], key[1]] for key in some], today)


def _with_standing(log: Log, documents: Sequence[DocumentIssued], today: date) -> list[Listed]:
    found = summaries_of(log, sorted({one.contract for one in documents}))
    return [
        Listed(one, found[one.contract].documents.get(one.number, usual_standing(one)).on(today)) for one in documents
    ]


def _storable(yen: int) -> int:
    return max(min(yen, 2**62), -(2**62))
