"""Which letters are due today, and whose supply the earlier ones allow to be stopped."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from domain.months import DAY
from domain.records.reminders import RemindedDebt, ReminderIssued, Stage
from domain.reference import Reference
from projections.collecting.arrears import Arrear


class Days(NamedTuple):
    """Each is the setting of that name."""

    reminder_days: int = 10
    stop_notice_days: int = 10
    stop_days: int = 15

    @classmethod
    def of(cls, reference: Reference) -> "Days":
        return cls(**{name: days for name in cls._fields if (days := reference.setting(name)) is not None})


class Stoppable(NamedTuple):
    """A contract's arrears whose stop notice has run out, and the first such notice."""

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
        """One from before a deferred due date no longer counts."""
        return self._since(arrear, "reminder", arrear.due + DAY)

    def notice(self, arrear: Arrear) -> ReminderIssued | None:
        """A reconnection uses it up."""
        return self._since(arrear, "stop_notice", max(arrear.due + DAY, arrear.supplied_since or date.min))

    def _since(self, arrear: Arrear, stage: Stage, day: date) -> ReminderIssued | None:
        letters = self._about.get((arrear.contract, arrear.key, stage), ())
        return next((letter for letter in letters if letter.date >= day), None)


def letters_due(arrears: Iterable[Arrear], sent: Sent, reference: Reference, today: date) -> Iterator[ReminderIssued]:
    """One for an account, unless its debts are to several suppliers or of several addressees. They have no number."""
    days = Days.of(reference)
    groups: dict[tuple[str, str, str], list[Arrear]] = defaultdict(list)
    for arrear in sorted(arrears, key=lambda one: (one.due, one.contract, one.key)):
        if not arrear.pause:
            groups[arrear.account, arrear.supplier, arrear.name].append(arrear)
    for (account, supplier, name), owed in sorted(groups.items()):
        stages = [(one, _next_stage(one, sent, days, today)) for one in owed]
        if not (debts := tuple(_listed(one, stage) for one, stage in stages if stage)):
            continue
        stops = any(debt.stage == "stop_notice" for debt in debts)
        yield ReminderIssued(
            number="",
            account=account,
            date=today,
            stage="stop_notice" if stops else "reminder",
            supplier=supplier,
            issuer=reference.issuer_on(supplier, today),
            name=name,
            address=next((one.address for one in owed if one.address), None),
            debts=debts,
            pay_by=today + DAY * max((days.stop_days if stops else days.stop_notice_days) - 1, 0),
            brought_forward=sum(one.open for one, stage in stages if not stage and sent.reminder(one)),
        )


def stoppable(arrears: Sequence[Arrear], sent: Sent, today: date) -> list[Stoppable]:
    """By the day that the notice printed, whatever the settings have since become."""
    found: dict[str, Stoppable] = {}
    for one in sorted(arrears, key=lambda one: (one.contract, one.due)):
        if one.supplied_since and not one.pause and (notice := sent.notice(one)) and notice.pay_by < today:
            found.setdefault(one.contract, Stoppable(notice, [])).arrears.append(one)
    return list(found.values())


def _next_stage(arrear: Arrear, sent: Sent, days: Days, today: date) -> Stage | None:
    if not (reminder := sent.reminder(arrear)):
        return "reminder" if (today - arrear.due).days >= days.reminder_days else None
    waited = reminder.pay_by < today and (today - reminder.date).days >= days.stop_notice_days
    return "stop_notice" if waited and arrear.supplied_since and not sent.notice(arrear) else None


def _listed(arrear: Arrear, stage: Stage) -> RemindedDebt:
    fields = {name: getattr(arrear, name) for name in RemindedDebt.model_fields if name != "stage"}
    return RemindedDebt(stage=stage, **fields)
