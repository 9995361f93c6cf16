"""A move: one customer leaves a site and another takes it, recorded together."""

from collections.abc import Mapping
from datetime import date
from typing import Any, cast

from domain.contract.aggregate import Contract
from domain.contract.change import at_the_site, meters_left
from domain.contract.timeline import Timeline
from domain.months import DAY
from domain.problems import Problem, Refused
from domain.records.agreement import AddressChanged, Applied, Cancelled
from domain.records.base import Day, Fact, Frozen, Line, Volume
from domain.records.parsing import parse_record
from domain.records.supply import MeterRead
from domain.reference import Reference
from domain.text import Text

_STAYS = ("tariff", "plan", "address", "meter_capacity")


class Leaving(Frozen):
    """A cancellation that is on record needs no `date`, and a day that has its reading no `index`."""

    date: Day | None = None
    index: Volume | None = None
    unavoidable: bool = False
    forward_to: Line | None = None
    """The address for the last invoice."""


def left_at_the_site(timeline: Timeline, ends: date) -> dict[str, Any]:
    """Returns what the next application starts from.

    An address that holds from the last day on is the leaver's new one.
    """
    standing = dict(timeline.application) | {"address": timeline.address_on(ends - DAY)}
    stays = {name: standing[name] for name in _STAYS} | at_the_site(timeline, ends)
    return {name: value for name, value in stays.items() if value is not None}


def handover(
    contract: Contract, timeline: Timeline, reference: Reference, leaving: Leaving, arriving: Mapping[str, Any]
) -> list[Fact]:
    """Returns the records that end the contract, and then the next application.

    It `replaces` nothing, so no account or mandate follows it.
    """
    if fixed := arriving.keys() & {"site", "replaces", "type"}:
        raise _refusal("applied", min(fixed), "cannot be given for a move", "退去と入居では指定できません")
    ends = leaving.date or (timeline.ending.date if timeline.ending else None)
    if not ends:
        raise _refusal("cancelled", "date", "is required", "必須の項目です")
    records = _ending(timeline, ends, leaving)
    ended = cast(Timeline, contract.supposing(records).timeline(reference))
    if not ended.ended:
        en, ja = f"is needed, since there is no reading on {ends}", f"{ends} の検針がないため指定してください"
        raise _refusal("cancelled", "index", en, ja)
    if leaving.index not in (None, closing := ended.last_read[1]):
        en = f"the final index on record is {closing}; change that with reading_corrected"
        ja = f"最終の指示数は {closing} で記録済みです。変更は reading_corrected で行ってください"
        raise _refusal("cancelled", "index", en, ja)
    if leaving.forward_to:
        records.append(AddressChanged(contract=contract.id, date=ends, address=leaving.forward_to))

    kept = left_at_the_site(timeline, ends)
    if (tariff := arriving.get("tariff", kept["tariff"])) != kept["tariff"]:
        used = reference.edition_near(str(tariff), ends).application_fields - {"plan"}
        kept = {name: value for name, value in kept.items() if name in used}
    first_free = ends + DAY if timeline.edition.periods.reading_day == "closes" else ends
    kept |= {"date": first_free, "index": ended.last_index()[1], "new_supply": True, "site": timeline.application.site}
    application = cast(Applied, parse_record({**kept, **arriving, "type": "applied"}))
    if application.date < ends:
        en, ja = f"is before the last customer leaves, on {ends}", f"退去日 {ends} より前です"
        raise _refusal("applied", "date", en, ja)
    return [*records, *meters_left(ended, application), application]


def _ending(timeline: Timeline, ends: date, leaving: Leaving) -> list[Fact]:
    name, notice, index = timeline.application.contract, timeline.ending, leaving.index
    if not notice:
        grounds: dict[str, Any] = {"reason": "customer_request", "unavoidable": leaving.unavoidable}
        return [Cancelled(contract=name, date=ends, index=index, **grounds)]
    if ends != notice.date or (leaving.unavoidable and not notice.unavoidable):
        en = f"{name} is already cancelled as of {notice.date}; to change that, void the cancellation"
        ja = f"{name} は {notice.date} 付の解約が記録済みです。変更するには先に解約を取り消してください"
        raise _refusal("cancelled", "date" if ends != notice.date else "unavoidable", en, ja)
    return [] if timeline.ended or index is None else [MeterRead(contract=name, date=ends, index=index, final=True)]


def _refusal(record_type: str, field: str, en: str, ja: str) -> Refused:
    return Refused(Problem(Text(en, ja), field, record_type=record_type))
