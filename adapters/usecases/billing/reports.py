"""Tables for Excel. Each gives a `Sheet`, whose rows are read from the ledger as they are written."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, partial
from itertools import accumulate
from typing import cast

from adapters.batching import batches
from adapters.choices import Report
from adapters.files.sheet_output import Cell, Sheet
from adapters.store.contracts import openings
from adapters.store.log import PARTITION_SIZE, Log
from adapters.usecases import books
from adapters.usecases.billing import register
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.usecases.summarising import every_summary, summaries_of
from domain.contract.aggregate import Contract
from domain.months import DAY
from domain.problems import Refused
from domain.records.agreement import Applied, NameChanged
from domain.records.labels import RECORD_LABELS, VALUE_LABELS
from domain.reference import Reference
from domain.text import Language, Text
from projections.accounting.closed_months import Cutoff, booked, caption
from projections.accounting.customer_ledger import LedgerLine, ledger_lines
from projections.receivables.books import aged
from projections.statement import replay

Row = list[Cell]

TITLES: dict[Report, Text] = {
    "statements": Text("Statements", "料金明細"),
    "invoices": Text("Invoice register", "請求書一覧"),
    "receivables": Text("Aged receivables", "売掛金年齢表"),
    "balances": Text("Customer ledger", "得意先元帳"),
    "sales": Text("Sales by use", "用途別販売実績"),
}
_COLUMNS: dict[Report, Text] = {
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
    "sales": Text("Month,Tariff,Use,Bills,Usage,Amount", "月,約款,用途,調定数,使用量（㎥）,料金"),
}
_NO_USE = Text("Not stated", "未設定")


@dataclass(frozen=True, slots=True)
class _Scope:
    since: date
    until: date
    language: Language
    cutoffs: Sequence[Cutoff] = ()
    late: Collection[str] = ()
    """The contracts that have learnt something of a month after it was closed."""


Tabulate = Callable[[Contract, Reference, _Scope], Iterable[Row]]


def report(
    office: Office,
    kind: Report,
    contracts: Sequence[str] = (),
    *,
    since: date | None = None,
    until: date | None = None,
    language: Language = "ja",
) -> Sheet:
    """Returns a report on these contracts, or on all. Receivables are as of `until`, or today."""
    if kind == "receivables" and since:
        en, ja = "receivables are as of one day; give only until", "売掛金年齢表は基準日 (until) だけを指定します"
        raise Refused.because(en, ja, field="since")
    scope = _Scope(since or date.min, until or (office.today if kind == "receivables" else date.max), language)
    contracts = list(dict.fromkeys(contracts))
    rows: Iterator[Row]
    if kind == "invoices":
        rows = (
            _registered(listed, language)
            for listed in register.listed(office, register.Filter(contracts=contracts, since=since, until=until))
        )
    elif kind == "receivables":
        rows = _receivables(office, contracts, scope.until)
    else:
        if kind == "balances":
            with office.store.reading() as log:
                scope = replace(scope, cutoffs=books.spans(log), late=books.with_late_news(log))
        tabulate = {"statements": _statement, "balances": _balances, "sales": _sold}[kind]
        rows = _of_contracts(office, contracts, partial(_rows_of, tabulate=tabulate, scope=scope), TITLES[kind])
        rows = _added_up(rows) if kind == "sales" else rows
    return Sheet(TITLES[kind](language), _COLUMNS[kind](language).split(","), rows)


def _of_contracts(office: Office, ids: list[str], work: Callable[[Partition], list[Row]], label: Text) -> Iterator[Row]:
    with office.store.reading() as log:
        for contract in ids:
            log.contract(contract)
        chosen = [work(Partition(log, log.reference(), ids))] if ids else None
    for rows in chosen or over_portfolio(office, work, label):
        yield from rows


def _rows_of(partition: Partition, *, tabulate: Tabulate, scope: _Scope) -> list[Row]:
    return [row for contract in partition.contracts() for row in tabulate(contract, partition.reference, scope)]


def _registered(listed: register.Listed, language: Language) -> Row:
    document, (unpaid, status, _) = listed
    kind = RECORD_LABELS["old_invoice"] if document.taken_over else VALUE_LABELS[document.kind]

    def amount(tax_class: str) -> int:
        return sum(total.amount for total in document.taxes if total.tax_class == tax_class)

    return [
        *(document.number, kind(language), document.date, document.due, document.supplier),
        *(document.contract, document.addressee.name, document.addressee.site),
        *(amount("taxable"), document.tax, amount("exempt"), amount("outside"), document.amount),
        *(document.corrects, document.issuer.registration_number if document.issuer else None),
        *(unpaid, VALUE_LABELS[status](language)),
    ]


def _statement(contract: Contract, reference: Reference, scope: _Scope) -> Iterator[Row]:
    """Gives a contract's rows. Only what is due has an amount, so that the column adds up to the statement's total."""
    statement, language = replay(contract, reference), scope.language
    gas, due = VALUE_LABELS["bill"](language), VALUE_LABELS["due"](language)
    rows: list[tuple[date, Row]] = []
    for bill in statement.bills:
        payable = statement.account.demands.due_of(bill.item) or bill.due
        remark = Text("Estimated", "推定")(language) if bill.period.estimated else None
        rows.append((bill.date, [gas, due, bill.period.usage, bill.unit_price, bill.amount, bill.tax, payable, remark]))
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
    """Gives the aged receivables. Each balance is that of the books, so that they add up to a close.

    What the journal has and that day's documents and money lack, such as gas invoiced later, is not yet due.
    """
    with office.store.reading() as log:
        for contract in ids:
            log.contract(contract)
        named, booked_later = summaries_of(log, ids), Counter[str]()
        for entry in books.between(log, day + DAY, date.max):
            booked_later[entry.contract] += entry.amount
        closed_at = next(cutoff.position for cutoff in books.spans(log) if day <= cutoff.day)
        late = books.with_late_news(log) if closed_at < log.position else set()
        for partition in batches(((name, named[name]) for name in ids) if ids else every_summary(log), PARTITION_SIZE):
            earlier = _books_on(log, [name for name, summary in partition if summary.latest > day], day)
            earlier |= _books_on(log.at(closed_at), [name for name, _ in partition if name in late], day)
            for name, summary in partition:
                unpaid, credit = earlier.get(name, (summary.unpaid, summary.credit))
                bands = aged(unpaid, day)
                balance = summary.open_amount - booked_later[name]
                if (apart := balance - sum(bands) + credit) > 0:
                    bands[0], credit = bands[0] + max(apart - credit, 0), max(credit - apart, 0)
                else:
                    credit -= apart
                if any(bands) or credit:
                    yield [day, name, summary.customer_on(day) or None, *bands, -credit, sum(bands) - credit]


def _books_on(log: Log, ids: list[str], day: date) -> dict[str, tuple[list[tuple[date, int]], int]]:
    found = {}
    for contract in openings.resumed(log, ids, reference := log.reference()) if ids else ():
        if contract.opening and day < contract.opening.day:
            contract = log.contract(contract.id)
        then = replay(contract, reference).account.books_on(day)
        found[contract.id] = then.unpaid(), then.credit
    return found


def _balances(contract: Contract, reference: Reference, scope: _Scope) -> Iterator[Row]:
    known, language = cache(lambda at: ledger_lines(replay(contract.at(at), reference.at(at)))), scope.language
    found = booked(known, scope.cutoffs) if contract.id in scope.late else known(scope.cutoffs[-1].position)
    lines: list[LedgerLine] = sorted(found, key=lambda line: line.date)
    named: Row = [contract.id, _customer(contract, scope.until)]
    if brought := sum(line.amount for line in lines if line.date < scope.since):
        yield [*named, scope.since, Text("Brought forward", "繰越")(language), None, None, None, brought]
    for line, balance in zip(lines, accumulate(line.amount for line in lines), strict=True):
        if scope.since <= line.date <= scope.until:
            sides = [line.amount, None] if line.amount >= 0 else [None, -line.amount]
            yield [*named, line.date, line.kind(language), caption(line) or None, *sides, balance]


def _sold(contract: Contract, reference: Reference, scope: _Scope) -> Iterator[Row]:
    """Gives the sales. A bill counts in the month in which it closes, as it does in the books."""
    statement = replay(contract, reference)
    for bill in statement.bills:
        if statement.timeline and scope.since <= bill.date <= scope.until:
            use = VALUE_LABELS.get(statement.timeline.application.use or "", _NO_USE)(scope.language)
            yield [f"{bill.date:%Y-%m}", bill.edition.tariff, use, 1, bill.period.usage, bill.amount]


def _added_up(rows: Iterable[Row]) -> Iterator[Row]:
    """Adds up the rows that share their first three cells."""
    sums: dict[tuple[str, ...], list[int]] = {}
    for row in rows:
        so_far = sums.setdefault(tuple(map(str, row[:3])), [0] * len(row[3:]))
        so_far[:] = (total + cast(int, cell) for total, cell in zip(so_far, row[3:], strict=True))
    for key, figures in sorted(sums.items()):
        yield [*key, *figures]


def _customer(contract: Contract, day: date) -> str | None:
    """Returns the holder's name.

    It needs no timeline, since a contract whose facts no longer fit together still owes what it was invoiced.
    """
    facts = contract.facts()
    names = [application.customer for application in facts.of(Applied)] or [
        d.addressee.name for d in contract.documents()
    ]
    names += [change.customer for change in facts.of(NameChanged) if change.date <= day]
    return names[-1] if names else None
