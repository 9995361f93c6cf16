"""Tables for Excel. Each gives a `Sheet`, whose rows are read from the ledger as they are written."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import accumulate
from typing import Literal

from adapters.batching import batches
from adapters.files.sheet_output import Cell, Sheet
from adapters.store import openings
from adapters.store.log import PAGE, Log
from adapters.usecases.billing import register
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from adapters.usecases.summarising import every_summary, summaries_of
from domain.contract.aggregate import Contract
from domain.problems import Refused
from domain.records.agreement import Applied, EarlierItem, NameChanged
from domain.records.documents import DocumentIssued
from domain.records.labels import RECORD_LABELS, VALUE_LABELS
from domain.reference import Reference
from domain.text import Language, Text
from projections.accounting.postings import Source, postings
from projections.receivables.books import aged
from projections.receivables.debts import Loss
from projections.statement import replay

Kind = Literal["statements", "invoices", "receivables", "balances"]
Row = list[Cell]

TITLES: dict[Kind, Text] = {
    "statements": Text("Statements", "料金明細"),
    "invoices": Text("Invoice register", "請求書一覧"),
    "receivables": Text("Aged receivables", "売掛金年齢表"),
    "balances": Text("Customer ledger", "得意先元帳"),
}
_COLUMNS: dict[Kind, Text] = {
    "statements": Text(
        "Contract,Customer,Date,Kind,Status,Usage (㎥),Unit price,Amount,Tax contained,Due,Remarks",
        "契約番号,お客さま名,日付,種類,状態,使用量（㎥）,単位料金,金額,内消費税,支払期限日,備考",
    ),
    "invoices": Text(
        "Number,Kind,Issued,Due,Supplier,Contract,Customer,Supply point,"
        "Taxable,Tax contained,Exempt,Outside the tax,Amount,Corrects,Registration number,Open,Status",
        "請求書番号,種類,発行日,支払期限日,事業者,契約番号,お客さま名,供給地点特定番号,"
        "課税対象額,内消費税,非課税額,不課税額,請求額,訂正元,登録番号,未入金額,状態",
    ),
    "receivables": Text(
        "As of,Contract,Customer,Not yet due,1 to 30 days,31 to 60 days,61 to 90 days,Over 90 days,In credit,Balance",
        "基準日,契約番号,お客さま名,期限内,30日以内の延滞,60日以内の延滞,90日以内の延滞,90日超の延滞,過入金,残高",
    ),
    "balances": Text(
        "Contract,Customer,Date,Kind,Reference,Debit,Credit,Balance",
        "契約番号,お客さま名,日付,種類,参照番号,借方,貸方,残高",
    ),
}


@dataclass(frozen=True, slots=True)
class _Scope:
    since: date
    until: date
    language: Language


Tabulate = Callable[[Contract, Reference, _Scope], Iterable[Row]]


def report(
    office: Office,
    kind: Kind,
    contracts: Sequence[str] = (),
    *,
    since: date | None = None,
    until: date | None = None,
    language: Language = "ja",
) -> Sheet:
    """Of these contracts, or of all. Receivables are as of `until`, or today."""
    if kind == "receivables" and since:
        en, ja = "receivables are as of one day; give only until", "売掛金年齢表は基準日 (until) だけを指定します"
        raise Refused.because(en, ja, field="since")
    scope = _Scope(since or date.min, until or (office.today if kind == "receivables" else date.max), language)
    contracts = list(dict.fromkeys(contracts))
    rows: Iterator[Row]
    if kind == "invoices":
        rows = (
            _registered(one, language) for one in register.listed(office, register.Filter(contracts, "", since, until))
        )
    elif kind == "receivables":
        rows = _receivables(office, contracts, scope.until)
    else:
        tabulate = {"statements": _statement, "balances": _balances}[kind]
        rows = _of_contracts(office, contracts, partial(_rows_of, tabulate=tabulate, scope=scope), TITLES[kind])
    return Sheet(TITLES[kind](language), _COLUMNS[kind](language).split(","), rows)


def _of_contracts(office: Office, ids: list[str], work: Callable[[Page], list[Row]], label: Text) -> Iterator[Row]:
    with office.store.reading() as log:
        for contract in ids:
            log.contract(contract)
        chosen = [work(Page(log, log.reference(), ids))] if ids else None
    for rows in chosen or over_portfolio(office, work, label):
        yield from rows


def _rows_of(page: Page, *, tabulate: Tabulate, scope: _Scope) -> list[Row]:
    return [row for contract in page.contracts() for row in tabulate(contract, page.reference, scope)]


def _registered(listed: register.Listed, language: Language) -> Row:
    document, (unpaid, status) = listed

    def amount(tax_class: str) -> int:
        return sum(total.amount for total in document.taxes if total.tax_class == tax_class)

    return [
        *(document.number, VALUE_LABELS[document.kind](language), document.date, document.due, document.supplier),
        *(document.contract, document.addressee.name, document.addressee.site),
        *(amount("taxable"), document.tax, amount("exempt"), amount("outside"), document.amount),
        *(document.corrects, document.issuer.registration_number if document.issuer else None),
        *(unpaid, VALUE_LABELS[status](language)),
    ]


def _statement(contract: Contract, reference: Reference, scope: _Scope) -> Iterator[Row]:
    """Only what is due has an amount, so that the column adds up to the statement's total."""
    statement, language = replay(contract, reference), scope.language
    gas, due = VALUE_LABELS["bill"](language), VALUE_LABELS["due"](language)
    rows: list[tuple[date, Row]] = []
    for bill in statement.bills:
        remark = Text("Estimated", "推定")(language) if bill.period.estimated else None
        rows.append(
            (bill.date, [gas, due, bill.period.usage, bill.unit_price, bill.amount, bill.tax, bill.due, remark])
        )
    for charge in statement.charges:
        named: Row = [VALUE_LABELS[charge.kind](language), VALUE_LABELS[charge.status](language), None, None]
        if charge.status == "due":
            rows.append((charge.date, [*named, charge.owed, charge.tax, charge.due, charge.description]))
        else:
            figure = Text(f"Computed as {charge.amount or 0:,} yen", f"算定額 {charge.amount or 0:,} 円")(language)
            rows.append((charge.date, [*named, None, None, None, None if charge.amount is None else figure]))
    for blocked in statement.blocked:
        rows.append(
            (blocked.date, [None, Text("Blocked", "算定不能")(language), *[None] * 5, blocked.reason(language)])
        )
    for day, row in sorted(rows, key=lambda dated: dated[0]):
        if scope.since <= day <= scope.until:
            yield [contract.id, statement.timeline.customer_on(day) if statement.timeline else None, day, *row]


def _receivables(office: Office, ids: list[str], day: date) -> Iterator[Row]:
    """From the summaries. Only a contract with money or a document after that day is replayed."""
    with office.store.reading() as log:
        for contract in ids:
            log.contract(contract)
        named = summaries_of(log, ids)
        for page in batches(((name, named[name]) for name in ids) if ids else every_summary(log), PAGE):
            earlier = _books_on(log, [name for name, summary in page if summary.latest > day], day)
            for name, summary in page:
                unpaid, credit = earlier.get(name, (summary.unpaid, summary.credit))
                if unpaid or credit:
                    bands = aged(unpaid, day)
                    yield [day, name, summary.customer_on(day) or None, *bands, -credit, sum(bands) - credit]


def _books_on(log: Log, ids: list[str], day: date) -> dict[str, tuple[list[tuple[date, int]], int]]:
    found = {}
    for contract in openings.resumed(log, ids, reference := log.reference()) if ids else ():
        if contract.opening and day < contract.opening.day:
            contract = log.contract(contract.id)
        books = replay(contract, reference).account.books_on(day)
        found[contract.id] = books.unpaid(), books.credit
    return found


def _balances(contract: Contract, reference: Reference, scope: _Scope) -> Iterator[Row]:
    posted, language = postings(replay(contract, reference).account), scope.language
    named: Row = [contract.id, _customer(contract, scope.until)]
    if brought := sum(posting.amount for posting in posted if posting.date < scope.since):
        yield [*named, scope.since, Text("Brought forward", "繰越")(language), None, None, None, brought]
    for posting, balance in zip(posted, accumulate(posting.amount for posting in posted), strict=True):
        if scope.since <= posting.date <= scope.until:
            kind, named_by = _described(posting.source)
            sides = [posting.amount, None] if posting.amount >= 0 else [None, -posting.amount]
            yield [*named, posting.date, kind(language), named_by, *sides, balance]


def _described(source: Source) -> tuple[Text, str | None]:
    if isinstance(source, DocumentIssued):
        return VALUE_LABELS[source.kind], source.number
    if isinstance(source, EarlierItem):
        return RECORD_LABELS["taken_over"], None
    if isinstance(source, Loss):
        return Text("Recovery", "償却債権の回収") if source.recovery else RECORD_LABELS[
            "written_off"
        ], source.write_off.reference
    return RECORD_LABELS[source.type], source.reference


def _customer(contract: Contract, day: date) -> str | None:
    """Without a timeline, for a contract whose facts no longer fit together still owes what it was invoiced."""
    facts = contract.facts()
    names = [application.customer for application in facts.of(Applied)] or [
        d.addressee.name for d in contract.documents()
    ]
    names += [change.customer for change in facts.of(NameChanged) if change.date <= day]
    return names[-1] if names else None
