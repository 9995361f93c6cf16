"""Removes from a disputed case the events that its amount does not depend on.

No list says which records a rule reads. A cut is tried, and stands only if the replay still gives the same figures.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TypeVar

from eventsourcing.persistence import Notification

from adapters.files.documents.dossier.withholding import withhold
from adapters.store import codec
from adapters.store.upcasting import decode
from adapters.usecases.auditing.case import Case, substance
from adapters.usecases.auditing.private_fields import never_shown, of_a_former_holder, shown_if_needed
from adapters.views import Json
from domain.events import Event, about
from domain.problems import Refused
from domain.records.agreement import Applied
from domain.records.payments import Voided
from domain.records.supply import MeterRead

Cut = TypeVar("Cut")
Withheld = dict[int, list[str]]


def reduced(case: Case, rows: Mapping[int, Notification]) -> tuple[Case, Withheld]:
    """Gives the events that are left, as they then read, and the fields withheld from each, by position."""
    reduction = _Reduction(case, rows)
    reduction.drop_events()
    reduction.withhold_fields()
    return replace(case, events=list(reduction.events.values())), reduction.withheld


class _Reduction:
    def __init__(self, case: Case, rows: Mapping[int, Notification]) -> None:
        self.events = {event.position: event for event in case.events}
        self.withheld: Withheld = {}
        self._case, self._rows, self._found = case, rows, case.findings()
        self._head = max(self.events)
        self._steps, self._substance = case.steps(self._head), substance(self._found)

    def drop_events(self) -> None:
        cited = self._cited()
        groups = [group for group in _inseparable(self._case.events) if cited.isdisjoint(group)]
        # A cycle cannot go unread, so trying the earlier readings one by one would only take time.
        earlier = self._readings_before(cited)
        chain = [position for group in groups if not earlier.isdisjoint(group) for position in group]
        groups = [group for group in reversed(groups) if earlier.isdisjoint(group)]
        _as_many_as_possible([*groups, chain] if chain else groups, self._drop)

    def withhold_fields(self) -> None:
        records = {position: json.loads(self._rows[position].state)["record"] for position in self.events}
        customer, subject = self._found["customer"], self._case.subject
        if not self._withhold([(at, path) for at, one in records.items() for path in never_shown(one, customer)]):
            raise Refused.because(
                "this amount cannot be shown without private details", "非公開の情報を除くとこの金額を説明できません"
            )
        since = self._case.holder_since()
        theirs = [(at, path) for at, one in records.items() for path in of_a_former_holder(one, since)]
        _as_many_as_possible(sorted(theirs, key=lambda one: records[one[0]]["date"]), self._withhold)
        wanted = [(at, path) for at, one in records.items() for path in shown_if_needed(one, subject)]
        _as_many_as_possible(wanted, self._withhold)

    def _cited(self) -> set[int]:
        """Returns the events that the dossier refers to.

        What the page refers to stays, even where another event happens to give the same figure.
        """
        documents = self._found["documents"]
        steps = self._steps + (self._case.steps(documents[0]["position"]) if documents else [])
        return {
            *(position for step in steps for position in step["events"]),
            *(event["position"] for part in self._found["parts"] for event in part["events"]),
            *(position for position, event in self.events.items() if isinstance(event.record, Applied)),
        }

    def _readings_before(self, cited: set[int]) -> set[int]:
        days = {at: event.record.date for at, event in self.events.items() if isinstance(event.record, MeterRead)}
        last = max((day for at, day in days.items() if at in cited), default=date.min)
        return {at for at, day in days.items() if day < last}

    def _drop(self, groups: Sequence[list[int]]) -> bool:
        gone = {position for group in groups for position in group}
        return self._adopt({position: event for position, event in self.events.items() if position not in gone})

    def _withhold(self, fields: Sequence[tuple[int, str]]) -> bool:
        changed: Withheld = {}
        for position, path in fields:
            changed.setdefault(position, [*self.withheld.get(position, ())]).append(path)
        events = [decode(self._rows[at].topic, withhold(self._rows[at].state, paths)) for at, paths in changed.items()]
        if adopted := self._adopt(self.events | {event.position: event for event in events}):
            self.withheld |= changed
        return adopted

    def _adopt(self, events: dict[int, Event]) -> bool:
        trial = replace(self._case, events=list(events.values()))
        try:
            # The first test takes one replay, and the second one for each event since the invoice.
            same = _values(trial.steps(self._head)) == _values(self._steps)
            same = same and substance(trial.findings()) == self._substance
        except (Refused, LookupError, ValueError, StopIteration):  # No ledger could hold only these.
            same = False
        if same:
            self.events = events
        return same


def _values(steps: list[Json]) -> list[object]:
    return [step["value"] for step in steps]


def _inseparable(events: Sequence[Event]) -> list[list[int]]:
    """Groups each record with its corrections and voids.

    A record goes or stays with its corrections and voids, so that none is shown as standing when it does not.
    """

    def matter(event: Event) -> tuple[str, str]:
        kind = event.record.record if isinstance(event.record, Voided) else event.record.type
        return "meter_read" if kind == "reading_corrected" else kind, about(event.record)

    voided = {matter(event) for event in events if isinstance(event.record, Voided)}
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for event in events:
        key = matter(event)
        together = key in voided or key[0] == "meter_read" or event.stream == codec.REFERENCE_STREAM
        groups[key if together else event.position].append(event.position)
    return list(groups.values())


def _as_many_as_possible(cuts: list[Cut], make: Callable[[Sequence[Cut]], bool]) -> None:
    """Halves what cannot be cut at once. One cut may free another, so it goes round until none is made."""

    def refused(some: list[Cut]) -> list[Cut]:
        if not some or make(some):
            return []
        half = len(some) // 2
        return refused(some[:half]) + refused(some[half:]) if half else some

    while len(left := refused(cuts)) < len(cuts):
        cuts = left
