"""What a contract brings along from the system that billed it before: invoices, credit and past periods."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from domain.contract.facts import Facts
from domain.contract.meters.periods import Period
from domain.months import DAY, cycle_named, month_of, months_later, parse_month
from domain.problems import Problem, problem
from domain.records.agreement import Applied
from domain.records.base import Fact
from domain.records.billing.documents import as_numbered
from domain.records.supply import PeakRecorded
from domain.records.takeover import EarlierItem, OldCredit, OldInvoice, OldReading, TakenOver

OldItem = EarlierItem | OldInvoice
OldBalance = TakenOver | OldCredit


def old_items(facts: Facts) -> list[OldItem]:
    return [*(item for takeover in facts.of(TakenOver) for item in takeover.earlier), *facts.of(OldInvoice)]


def old_item(facts: Facts, kind: str, day: date) -> OldItem | None:
    return next((item for item in old_items(facts) if (item.kind, item.date) == (kind, day)), None)


def old_credits(facts: Facts) -> list[OldBalance]:
    stated: list[OldBalance] = [*facts.of(TakenOver), *facts.of(OldCredit)]
    return [record for record in stated if record.credit]


def unpaid_by_number(facts: Facts) -> dict[str, list[OldItem]]:
    """Returns the old invoices that left something unpaid. One without a number goes by its contract and its date."""
    found = defaultdict(list)
    for takeover in facts.of(TakenOver)[:1]:
        for item in (item for item in old_items(facts) if item.unpaid):
            found[as_numbered(item.number or f"{takeover.contract}-{item.date:%Y%m%d}")].append(item)
    return found


def past_periods(facts: Facts, *, closes: bool) -> list[Period]:
    found: list[Period] = []
    for old in facts.of(OldReading):
        cycle, follows = cycle_named(old.month, old.date), found and found[-1].closed < old.date
        opened = found[-1].closed if follows and found[-1].cycle == cycle - 1 else months_later(old.date, -1)
        last_day, days = old.date if closes else old.date - DAY, (old.date - opened).days
        found.append(Period(opened, old.date, last_day, days, cycle, 0, old.usage, (old,), usage=old.usage))
    return found


def of_the_running_term(application: Applied, past: Sequence[Period]) -> list[Period]:
    """Returns the past periods that lead up to the application without a gap, and lie in the term that it describes."""
    if not (past and application.end_month) or past[-1].closed < application.date - DAY:
        return []
    end, found = parse_month(application.end_month), list[Period]()
    for back, period in enumerate(reversed(past)):
        if period.cycle != past[-1].cycle - back or not end - 12 < period.cycle < end:
            break
        found.insert(0, period)
    return found


def past_peaks(periods: Sequence[Period]) -> list[PeakRecorded]:
    """Returns the old system's peaks.

    Each is dated the day before its reading, which lies in its period under every tariff.
    """
    olds = (fact for period in periods for fact in period.facts[:1] if isinstance(fact, OldReading))
    return [
        PeakRecorded(contract=reading.contract, date=reading.date - DAY, flow=reading.flow)
        for reading in olds
        if reading.flow is not None
    ]


def takeover_problems(application: Applied, facts: Facts) -> Iterator[Problem]:
    rows: list[Fact] = [*facts.of(OldInvoice), *facts.of(OldCredit), *facts.of(OldReading)]
    if not (takeover := facts.first(TakenOver)):
        en = "the contract is not taken over; record taken_over, with the last day that the old system billed"
        ja = "引継ぎがない契約です。先に、請求済みの最終日を引継ぎ (taken_over) として記録してください"
        yield from (problem(row, en, ja, field="contract") for row in rows)
        return
    if takeover.supply_started and takeover.supply_started > application.date:
        yield problem(takeover, "lies after the application's date", "申込みの日付より後です", field="supply_started")
    for n, item in enumerate(takeover.earlier, 1):
        yield from _item_problems(takeover, item, takeover, f"earlier.{n}.")
    for invoice in facts.of(OldInvoice):
        yield from _item_problems(invoice, invoice, takeover, "")
        if invoice.due and invoice.due < invoice.date:
            yield problem(invoice, "lies before the date", "検針日より前です", field="due")
        if old_item(facts, invoice.kind, invoice.date) is not invoice:
            en = f"a {invoice.kind} of {invoice.date} is already taken over; void that record first"
            yield problem(invoice, en, f"{invoice.date} の {invoice.kind} は引継ぎ済みです。先に取り消してください")
    for second in old_credits(facts)[1:]:
        en, ja = (
            "a credit is already taken over; void that record first",
            "過入金は引継ぎ済みです。先に取り消してください",
        )
        yield problem(second, en, ja, field="credit")
    for old in facts.of(OldReading):
        if old.date > (last := min(application.date, takeover.date)):
            en = f"lies after {last}; a reading after the application's date is a meter_read"
            yield problem(old, en, f"{last} より後です。供給開始日より後の検針は meter_read で記録します", field="date")
        if abs(cycle_named(old.month, old.date) - month_of(old.date)) > 1:
            yield problem(old, "is more than a month from the date", "検針日から1か月より離れています", field="month")


def _item_problems(record: Fact, item: OldItem, takeover: TakenOver, path: str) -> Iterator[Problem]:
    if item.date > takeover.date:
        en, ja = f"lies after the takeover, {takeover.date}", f"引継ぎの日 {takeover.date} より後です"
        yield problem(record, en, ja, field=f"{path}date")
    if item.unpaid is None:
        yield problem(record, "is required; it is 0 if paid", "必須の項目です。入金済みなら 0 です", field="unpaid")
    elif item.unpaid > item.amount:
        yield problem(record, "is more than the amount", "金額を超えています", field=f"{path}unpaid")
