"""Which incoming records are news: repeats are skipped, and each void must mean exactly one record."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from domain.contract.aggregate import Contract
from domain.contract.facts import PlacedFact, apply_voids, by_date, fitting
from domain.contract.meters.fitted import meter_key
from domain.events import Decision
from domain.problems import Problem, problem
from domain.records import payments
from domain.records.agreement import DetailsChanged
from domain.records.base import Fact
from domain.records.consequences import PreviouslyInvoiced
from domain.records.payments import Voided
from domain.records.supply import MeterAdded, MeterExchanged, MeterRead, ReadingCorrected
from domain.text import Text

ABOUT_MONEY = (
    payments.PaymentReceived,
    payments.PaymentReturned,
    payments.Refunded,
    payments.WrittenOff,
    payments.Charged,
    payments.Waived,
    payments.SettlementAgreed,
    payments.DueDeferred,
)
"""Two of these may well be alike, so skipping one is never silent."""


def skip_repeats(contract: Contract, records: Sequence[Fact]) -> Decision:
    standing, taken = apply_voids(contract.placed_facts())
    voided: dict[Fact, list[PlacedFact]] = defaultdict(list)
    for earlier, mistake in taken.items():
        voided[earlier.record].append(mistake)
    days: dict[date, list[PlacedFact]] = defaultdict(list)
    for entry in standing:
        days[entry.record.date].append(entry)
    again = [record for record in records if isinstance(record, Voided) and record in voided] if voided else []
    old_news = {void for void in again if _is_old_news(void, voided[void], days[void.date], records)}
    undone = {mistake.record.identity() for void in old_news for mistake in voided[void]}

    mistakes = {mistake.record.identity() for mistake in taken.values()}

    further = _further_meters([*(entry.record for entry in standing), *records])
    decision, accepted, waiting = Decision(), list[Fact](), list[Voided]()
    for record in records:
        day = days[record.date]
        if isinstance(record, Voided):
            if record in old_news or record in waiting or record in accepted:
                decision.skipped += 1
            elif fitting(record, day):
                _void(record, day, accepted, decision)
            else:
                waiting.append(record)
        elif isinstance(record, PreviouslyInvoiced) and _is_issued_here(record, contract):
            decision.skipped += 1
        elif (day and _repeats(record, day, further)) or (undone and record.identity() in undone):
            decision.skipped += 1
            if isinstance(record, ABOUT_MONEY):
                decision.warnings.append(_skipped(record))
        else:
            if mistakes and record.identity() in mistakes:
                decision.warnings.append(_again(record))
            day.append(PlacedFact(0, record))
            accepted.append(record)
    for void in waiting:
        _void(void, days[void.date], accepted, decision)
    decision.accepted += sorted(accepted, key=by_date)
    if any(type(record) is Voided for record in accepted):
        decision.problems += _overridden(accepted, days, standing, further)
    return decision


def _overridden(
    accepted: list[Fact], days: dict[date, list[PlacedFact]], before: Sequence[PlacedFact], further: set[str]
) -> Iterator[Problem]:
    """Refuses a mended index that an earlier correction of its day would leave without effect."""
    for record in accepted:
        if (index := vars(record).get("index")) is None or type(record) is ReadingCorrected:
            continue
        own = (entry for entry in days[record.date] if _meter_of(entry.record, further) == _meter_of(record, further))
        corrections = [entry for entry in own if type(entry.record) is ReadingCorrected]
        mended = [vars(old)["index"] for _, old in before if (old.type, old.date) == (record.type, record.date)]
        now = vars(corrections[-1].record)["index"] if corrections and corrections[-1].position else index
        if index not in (*mended, now):
            en = f"the correction of {record.date}, to {now:,}, would override it; void that too, or correct it again"
            ja = f"{record.date} の訂正（{now:,}）が優先されます。訂正も取り消すか、もう一度訂正してください"
            yield problem(record, en, ja, field="index")


def _is_old_news(void: Voided, mistakes: list[PlacedFact], day: list[PlacedFact], records: Sequence[Fact]) -> bool:
    """Tells whether a void is one that is already stored.

    A journal that has grown repeats a stored void, with its mistake or its replacement. Alone, it voids anew.
    """
    replacements = fitting(void, day)
    told = {record.identity() for record in records if record.date == void.date}
    return not replacements or any(entry.record.identity() in told for entry in (*mistakes, *replacements))


def _is_issued_here(record: PreviouslyInvoiced, contract: Contract) -> bool:
    """Tells whether an exported document is one that this ledger issued itself."""
    return any((document.number, document.date) == (record.number, record.date) for document in contract.documents())


def _further_meters(records: Sequence[Fact]) -> set[str]:
    further = {meter_key(record.meter) for record in records if type(record) is MeterAdded}
    for exchange in (
        sorted((record for record in records if type(record) is MeterExchanged), key=by_date) if further else ()
    ):
        further |= {meter_key(exchange.new_meter)} if exchange.new_meter and _meter_of(exchange, further) else set()
    return further


def _meter_of(record: Fact, further: set[str]) -> str | None:
    """Returns None for the first meter, whether the record names it or not."""
    named = further and vars(record).get("meter")
    return meter_key(named) if named and meter_key(named) in further else None


def _repeats(record: Fact, day: list[PlacedFact], further: set[str]) -> bool:
    same_type = [entry.record for entry in day if type(entry.record) is type(record)]
    if same_type and isinstance(record, MeterRead | ReadingCorrected):
        own = (fact for fact in same_type if _meter_of(fact, further) == _meter_of(record, further))
        same_type = [fact.model_copy(update={"meter": record.meter}) for fact in own]
    if isinstance(record, ReadingCorrected | DetailsChanged):
        same_type = same_type[-1:]  # One since replaced may be made again.
    return any(other.identity() == record.identity() for other in same_type)


def _void(void: Voided, day: list[PlacedFact], accepted: list[Fact], decision: Decision) -> None:
    candidates = fitting(void, day)
    # Beside a stored record, a new one is its replacement rather than a second candidate.
    candidates = [entry for entry in candidates if entry.position] or candidates
    if len(candidates) == 1:
        day.remove(candidates[0])
        accepted.append(void)
    elif candidates:
        names = ", ".join(entry.record.reference or f"event {entry.position or '(new)'}" for entry in candidates)
        en = f"several {void.record} records would fit ({names}); name one by target or event"
        ja = f"該当する {void.record} が複数あります（{names}）。target か event で指定してください"
        decision.problems.append(problem(void, en, ja, field="target"))
    else:
        en, ja = f"no {void.record} of {void.date} fits", f"該当する {void.date} 付の {void.record} がありません"
        decision.problems.append(problem(void, en, ja, field="record"))


def _skipped(record: Fact) -> Problem:
    amount = getattr(record, "amount", None)
    what = Text("it", "") if amount is None else Text(f"{amount:,} yen", f" {amount:,} 円")
    en = f"skipped: {what.en} on {record.date} is already recorded; a second one needs its own reference"
    ja = f"{record.date} の{what.ja or '分'}は記録済みのため飛ばしました。別の記録には別の reference が必要です"
    return problem(record, en, ja, field="reference")


def _again(record: Fact) -> Problem:
    en = f"the same record of {record.date} was voided before, and now stands again"
    return problem(record, en, f"{record.date} 付の同じ記録は以前に取り消されています。もう一度記録されます")
