"""Carries a contract's books forward to a new opening.

Some rules look ahead: money waits for the item that it names, and a reading shares out the estimates before it. While
the past may still change in such a way, the opening stays where it is.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.checks.objections import objections
from domain.contract.mandates import answer_to
from domain.contract.meters.periods import Period
from domain.contract.opening import OF_A_PERIOD, Opening, OpenItems, Past, Undecided
from domain.contract.terms import read_on_the_first_day
from domain.months import month_of
from domain.records.agreement import NameChanged
from domain.records.banking import DebitRequested
from domain.records.base import Record
from domain.records.consequences import PreviouslyInvoiced
from domain.records.payments import Refunded, WrittenOff
from projections.invoicing.addressing import misstated
from projections.invoicing.exported import live_documents
from projections.money_objections import money_objections
from projections.openings.keeping import boundary_before, kept
from projections.policies.credit import moves_named, prospects
from projections.receivables.books import Books
from projections.receivables.demands import Demand
from projections.receivables.old_invoices import earlier_item
from projections.receivables.open_items import carried
from projections.receivables.standing import unpaid_numbers
from projections.results import Bill, bill_item
from projections.statement import Statement
from projections.summary import Summary
from projections.worklist import last_settled

_DAYS_TRIED = 3
_BILLS_NAMED = 3
"""Of the bills that one run has caught up on, so many stay, since the next payments are likely to name them."""
_DECIDED = ("due", "waived")


def carry_forward(contract: Contract, statement: Statement, summary: Summary) -> Opening | None:
    """Returns a later opening than the contract's own, or None if that has to stay. Drafts count as issued.

    It takes the day of the document before the latest, so that a bank file that comes a little late does not rewind.
    After a run that caught up on many bills it takes that run's day, since to rewind is then no dearer than to stay.
    """
    timeline, live = statement.timeline, contract.live_documents()
    days = sorted({document.date for document in live}, reverse=True)
    if sum(document.date == days[0] and document.bill is not None for document in live) <= 2:
        days = days[1:]
    if (
        not (days and timeline)
        or statement.blocked
        or any(work.kind in ("note", "held") for work in summary.outstanding)
    ):
        return None
    # An objection is repeated in warnings and on the work list, from the records that it is about.
    if any(objections(timeline)) or any(money_objections(statement)):
        return None
    openings = (_Closing(contract, statement, summary, day).opening() for day in days[:_DAYS_TRIED])
    return next(filter(None, openings), None)


class _Closing:
    """Closes one contract's books at the end of one day."""

    def __init__(self, contract: Contract, statement: Statement, summary: Summary, day: date) -> None:
        pricing = statement.account.entries.pricing
        assert pricing
        self._contract, self._statement, self._summary, self._day = contract, statement, summary, day
        self._pricing, self._timeline, self._account = pricing, pricing.timeline, statement.account
        self._documents = [document for document in live_documents(contract, self._timeline) if document.date <= day]
        self._lines = {
            line.item: line for document in self._documents if document.moves_money for line in document.lines
        }

    def opening(self) -> Opening | None:
        last = next((bill for bill in reversed(self._statement.bills) if bill.item in self._lines), None)
        if not last or not self._supply_is_past(last.period):
            return None
        timeline, entries, earlier = self._timeline, self._account.entries, self._timeline.opening
        books, boundary = Books(entries, through=self._day), boundary_before(last.period, self._pricing)
        demands, items = self._needed(books)
        overages = [line.date for line in self._lines.values() if line.kind == "overage"]
        overages += earlier.overages if earlier else ()
        bills = (day for day in timeline.bill_days() if day <= last.date)
        brought = earlier.items if earlier else OpenItems()
        late = (x for x in books.allocation.lateness.uninvoiced(books.billed) if not boundary or x.date > boundary.day)
        opening = Opening(
            day=self._day,
            read=last.date,
            month=max(month_of(self._day), last.period.cycle),
            prices=self._pricing.reference.version,
            boundary=boundary,
            overages=tuple(day for day in overages if not boundary or day > boundary.day),
            bills=tuple(sorted(day for day in bills if bill_item(day) in items or earlier_item("bill", day) in items)),
            items=carried(books.allocation, items, entries.bills, timeline.facts.of(WrittenOff), brought, late),
        )
        if not (self._money_is_past(books, opening) and self._charges_are_past(books, opening)):
            return None
        facts, documents = kept(self._contract, timeline, opening, demands)
        past = self._past(books, opening, last, demands)
        opening = opening.model_copy(update={"past": past, "facts": facts, "documents": documents})
        return opening if all(map(opening.admits, self._later(opening))) else None

    def _supply_is_past(self, last: Period) -> bool:
        timeline = self._timeline
        # Format 1 counted a term from a reading on its first day, and a later renewal may say that it stands so.
        in_doubt = timeline.terms and read_on_the_first_day(timeline.application, timeline.periods)
        stopped = any(record and record.date <= self._day for record in (timeline.ending, timeline.cut_off))
        # A further meter may be read, and so corrected, after its period has closed.
        return not (last.estimated or in_doubt or stopped or timeline.meters[1:])

    def _money_is_past(self, books: Books, opening: Opening) -> bool:
        """Tells whether the money so far has done what it will always have done, whatever is billed later."""
        allocation, timeline, day = books.allocation, self._timeline, self._day
        return not (
            books.advances
            or books.has_unfounded_move()
            or any(lot.held_for and lot.is_money for lot in allocation.lots)
            or allocation.looked_ahead > opening.laid_out_from
            or any(record.date <= day and record.bill and record.bill > opening.read for record in timeline.paying())
            or any(opening.read < refund.date <= day for refund in timeline.live.of(Refunded))
            or any(
                request.date <= day and not answer_to(request, timeline.facts)
                for request in timeline.facts.of(DebitRequested)
            )
        )

    def _charges_are_past(self, books: Books, opening: Opening) -> bool:
        """Tells whether the opening closes just what has been invoiced, and none of that can change."""
        lines, charges = self._lines, self._statement.charges
        closed = {bill.item for bill in self._statement.bills if bill.date <= opening.read}
        closed.update(charge.item for charge in charges if charge.owed and opening.has_closed(charge.kind, charge.date))
        closed.update(item for item, amount in books.billed.items() if amount)
        # An overage that was once pending rests on the next term, until the boundary has passed it.
        final = {
            charge.date
            for charge in charges
            if charge.kind == "overage" and charge.status in _DECIDED and not charge.arose
        }
        overages = (line.date for line in lines.values() if line.kind == "overage")
        return (
            closed <= lines.keys()
            and all(opening.has_closed(line.kind, line.date) for line in lines.values())
            and all(day <= opening.read and day in final for day in overages if day > opening.laid_out_from)
        )

    def _later(self, opening: Opening) -> Iterator[Record]:
        yield from (document for document in self._contract.documents() if document.date > opening.day)
        for group in self._timeline.facts.groups():
            since = opening.read if type(group[0]) in OF_A_PERIOD else opening.day
            yield from (fact for fact in group if fact.date > since)

    def _needed(self, books: Books) -> tuple[list[Demand], set[str]]:
        """Returns the documents to carry, and their items: what is unpaid, and what the replay may be asked about."""
        timeline, day, allocation = self._timeline, self._day, books.allocation
        earlier: list[Demand] = [document for document in self._contract.documents() if document.date <= day]
        earlier += [*timeline.facts.of(PreviouslyInvoiced), *self._account.old_invoices]
        recent = [bill.item for bill in self._statement.bills if bill.item in self._lines][-_BILLS_NAMED:]
        items = {*recent, *(debt.item for debt in allocation.open)}
        items.update(debt.item for debt in allocation.recoverable if debt.lost)
        numbers = {
            invoice.number
            for request in timeline.facts.of(DebitRequested)
            if request.date > day
            for invoice in request.invoices
        }
        for target in (self._account.demands.target(record) for record in timeline.paying() if record.date > day):
            items.update(target.items)
            numbers.update(target.numbers)
        if any(task.kind == "reissue" for task in self._summary.tasks):
            wrong = misstated(timeline, timeline.documents, self._pricing.reference, unpaid_numbers(self._account))
            numbers.update(document.number for document, _ in wrong)
        if timeline.facts.of(NameChanged):  # Then a payment's amount may tell which invoice it is for.
            numbers.update(demand.number for demand in earlier if demand.due and demand.due > day)
        while True:  # An invoice, its notes and its reissues share their items, and go together.
            found = [
                demand
                for demand in earlier
                if demand.number in numbers or any(line.item in items for line in demand.lines)
            ]
            if (theirs := {line.item for record in found for line in record.lines}) <= items:
                return found, items
            items |= theirs

    def _past(self, books: Books, opening: Opening, last: Bill, demands: Sequence[Demand]) -> Past:
        past, documents = self._account.past, self._documents
        asked: list[Demand] = [*documents, *self._timeline.facts.of(PreviouslyInvoiced)]
        sales = ((line.amount, (line.tax_class, line.tax_percent)) for document in documents for line in document.lines)
        largest, rate = max([(past.largest_sale, past.sale_rate), *sales], key=lambda sale: sale[0])
        loaded = {
            record.number
            for record in (
                *demands,
                *(document for document in self._contract.documents() if document.date > self._day),
            )
        }
        # A draft has no number yet.
        prefixes = {self._pricing.reference.prefix_on(document.supplier, document.date) for document in documents}
        prefixes.update(filter(None, (demand.number.rpartition("-")[0] for demand in asked)))
        return Past(
            total=past.total + books.billed.total(),
            last_bill=last.amount,
            latest_due=max([past.latest_due, *(demand.due for demand in asked if demand.due)]),
            largest_sale=largest,
            sale_rate=rate,
            prefixes=tuple(sorted({*past.prefixes, *prefixes})),
            outcomes={number: one.status for number, one in self._summary.documents.items() if number not in loaded},
            undecided=tuple(
                Undecided(charge.kind, charge.date, charge.amount, charge.clause, charge.tax_class, charge.status)
                for charge in self._statement.charges
                if charge.status not in _DECIDED and opening.has_closed(charge.kind, charge.date)
            ),
            settled=last_settled(self._statement, opening.read),
            moves=moves_named(self._contract),
            prospects=prospects(books, self._contract),
        )
