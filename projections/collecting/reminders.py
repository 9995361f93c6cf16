"""Which letters are due today, and whose supply the earlier ones allow to be stopped."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from domain.months import DAY
from domain.records.collecting.reminders import RemindedDebt, ReminderIssued, Stage
from domain.reference import Reference
from domain.text import same_name
from projections.collecting.arrears import Arrear

SECOND_NOTICE = 5
"""Days before a stop."""
TRIFLE = 1000
"""Yen, unless the office has set another."""


class Days(NamedTuple):
    """Each is the setting of that name."""

    reminder_days: int = 10
    stop_notice_days: int = 10
    stop_days: int = 15

    @classmethod
    def of(cls, reference: Reference) -> "Days":
        return cls(**{name: days for name in cls._fields if (days := reference.setting(name)) is not None})


class Stoppable(NamedTuple):
    """A contract's arrears whose stop notice has run out, and the notice that gave the day."""

    notice: ReminderIssued
    arrears: list[Arrear]


class Sent:
    """The earlier letters, by what they were about."""

    def __init__(self, letters: Iterable[ReminderIssued]) -> None:
        self._about: dict[tuple[str, str, Stage], list[ReminderIssued]] = defaultdict(list)
        for letter in letters:
            for debt in letter.debts:
                self._about[debt.contract, debt.key, debt.stage].append(letter)

    def reminder(self, arrear: Arrear) -> ReminderIssued | None:
        """Returns the debt's reminder. One from before a deferred due date no longer counts."""
        return self._since(arrear, "reminder", arrear.due + DAY)

    def notice(self, arrear: Arrear) -> ReminderIssued | None:
        """Returns the debt's stop notice, unless supply was reconnected since."""
        return self._since(arrear, "stop_notice", max(arrear.due + DAY, arrear.supplied_since or date.min))

    def last_notice(self, arrear: Arrear) -> ReminderIssued | None:
        """Returns the second notice, or a first one that left no time for a second."""
        if (first := self.notice(arrear)) and (first.pay_by - first.date).days >= SECOND_NOTICE:
            return self._since(arrear, "stop_notice", first.date + DAY)
        return first

    def _since(self, arrear: Arrear, stage: Stage, day: date) -> ReminderIssued | None:
        letters = self._about.get((arrear.contract, arrear.key, stage), ())
        return next((letter for letter in letters if letter.date >= day), None)


def letters_due(arrears: Sequence[Arrear], sent: Sent, reference: Reference, today: date) -> Iterator[ReminderIssued]:
    """Gives one letter for each account, or several if its debts are to several suppliers or of several addressees.

    They have no number.
    """
    days, grave = Days.of(reference), _grave(arrears, reference)
    groups: dict[tuple[str, str, str], list[Arrear]] = defaultdict(list)
    for arrear in sorted(arrears, key=lambda one: (one.due, one.contract, one.key)):
        if not arrear.pause:
            groups[arrear.account, arrear.supplier, arrear.name].append(arrear)
    for (account, supplier, name), owed in sorted(groups.items()):
        stages = [(one, _next_stage(one, sent, days, today, grave=one.contract in grave)) for one in owed]
        if not (listed := [(one, _listed(one, stage, sent)) for one, stage in stages if stage]):
            continue
        stops = [one for one, debt in listed if debt.stage == "stop_notice"]
        letter = ReminderIssued(
            number="",
            account=account,
            date=today,
            stage="stop_notice" if stops else "reminder",
            supplier=supplier,
            issuer=reference.issuer_on(supplier, today),
            name=name,
            address=next((one.address for one in owed if one.address), None),
            debts=tuple(debt for _, debt in listed),
            pay_by=max(
                (_last_day(sent.notice(stop), days, today) for stop in stops),
                default=_within(days.stop_notice_days, today),
            ),
            brought_forward=sum(one.open for one, stage in stages if not stage and sent.reminder(one)),
        )
        yield letter
        for holder in dict.fromkeys(stop.holder for stop in stops if not same_name(stop.holder.name, name)):
            own = tuple(debt for one, debt in listed if one.holder == holder and debt.stage == "stop_notice")
            copy = {"name": holder.name, "address": holder.address, "debts": own, "brought_forward": 0}
            yield letter.model_copy(update=copy | {"to_the_holder": True})


def stoppable(arrears: Sequence[Arrear], sent: Sent, reference: Reference, today: date) -> list[Stoppable]:
    """Returns the contracts that may be stopped.

    That goes by the day that the last notice printed, whatever the settings now say.
    """
    found: dict[str, Stoppable] = {}
    for one in sorted(arrears, key=lambda one: (one.contract, one.due)):
        if one.supplied_since and not one.pause and (notice := sent.last_notice(one)) and notice.pay_by < today:
            found.setdefault(one.contract, Stoppable(notice, [])).arrears.append(one)
    return [one for one in found.values() if _grave(one.arrears, reference)]


def _grave(arrears: Iterable[Arrear], reference: Reference) -> set[str]:
    """Returns the contracts that owe more than a trifle."""
    owed, trifle = Counter[str](), reference.setting("trifle")
    for arrear in arrears:
        owed[arrear.contract] += 0 if arrear.pause else arrear.open
    return {contract for contract, yen in owed.items() if yen > (TRIFLE if trifle is None else trifle)}


def _next_stage(arrear: Arrear, sent: Sent, days: Days, today: date, *, grave: bool) -> Stage | None:
    if not (reminder := sent.reminder(arrear)):
        return "reminder" if (today - arrear.due).days >= days.reminder_days else None
    if not (grave and arrear.supplied_since) or sent.last_notice(arrear):
        return None
    if notice := sent.notice(arrear):
        return "stop_notice" if (notice.pay_by - today).days < SECOND_NOTICE else None
    return "stop_notice" if reminder.pay_by < today and (today - reminder.date).days >= days.stop_notice_days else None


def _last_day(first_notice: ReminderIssued | None, days: Days, today: date) -> date:
    """Returns the last day to pay that a letter gives. A second notice that comes late puts the stop off."""
    return max(first_notice.pay_by, _within(SECOND_NOTICE, today)) if first_notice else _within(days.stop_days, today)


def _within(days: int, today: date) -> date:
    return today + DAY * max(days - 1, 0)


def _listed(arrear: Arrear, stage: Stage, sent: Sent) -> RemindedDebt:
    fields = {name: getattr(arrear, name) for name in RemindedDebt.model_fields if name not in ("stage", "second")}
    return RemindedDebt(stage=stage, second=bool(sent.notice(arrear)) and stage == "stop_notice", **fields)
