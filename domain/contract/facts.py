"""The facts that stand: a contract's records less the voided ones, by type and date."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

from domain.records.base import Fact
from domain.records.payments import Voided

F = TypeVar("F", bound=Fact)
by_date = attrgetter("date")


class PlacedFact(NamedTuple):
    position: int
    """0 for a record that is not stored."""
    record: Fact


def fitting(void: Voided, entries: Iterable[PlacedFact]) -> list[PlacedFact]:
    """Returns the records that a void could mean, in the order in which they arrived. It takes the first."""
    return [
        entry
        for entry in entries
        if entry.record.type == void.record
        and entry.record.date == void.date
        and void.target in (None, entry.record.reference)
        and void.event in (None, entry.position)
    ]


def apply_voids(entries: Iterable[PlacedFact]) -> tuple[list[PlacedFact], dict[PlacedFact, PlacedFact]]:
    """Returns what stands, and what each void took away."""
    standing: list[PlacedFact] = []
    voided: dict[PlacedFact, PlacedFact] = {}
    for entry in entries:
        if not isinstance(entry.record, Voided):
            standing.append(entry)
        elif targets := fitting(entry.record, standing):
            voided[entry] = targets[0]
            standing.remove(targets[0])
    return standing, voided


class Facts:
    """Records of one type and day keep their order of arrival. Only corrections may depend on it."""

    __slots__ = ("_by_type",)

    def __init__(self, records: Iterable[Fact]) -> None:
        self._by_type: dict[type[Fact], list[Any]] = {}
        for record in sorted(records, key=by_date):
            self._by_type.setdefault(type(record), []).append(record)

    def of(self, kind: type[F]) -> Sequence[F]:
        return self._by_type.get(kind, ())

    def first(self, kind: type[F]) -> F | None:
        found: Sequence[F] = self.of(kind)
        return found[0] if found else None

    def after(self, day: date, kinds: Iterable[type[Fact]]) -> "Facts":
        """Returns these facts without those of the `kinds` that are dated up to that day."""
        rest = Facts(())
        rest._by_type = self._by_type.copy()
        for kind in self._by_type.keys() & kinds:
            if later := [record for record in rest._by_type.pop(kind) if record.date > day]:
                rest._by_type[kind] = later
        return rest

    def groups(self) -> Iterable[Sequence[Fact]]:
        """Returns, for each type, its records by date."""
        return self._by_type.values()

    def __iter__(self) -> Iterator[Fact]:
        return (record for group in self.groups() for record in group)

    def __bool__(self) -> bool:
        return bool(self._by_type)
