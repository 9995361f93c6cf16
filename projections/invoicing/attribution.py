"""Which events moved an amount between two positions, and by how much each."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from domain.contract.aggregate import Contract
from domain.events import Event
from domain.money import Yen
from domain.reference import Reference
from projections.invoicing.issued import owed
from projections.statement import replay


@dataclass(frozen=True, slots=True)
class Contribution:
    """Several events share a part if the amount could not be computed between them."""

    events: tuple[Event, ...]
    difference: Yen


def amount_at(contract: Contract, reference: Reference, items: Collection[str], position: int) -> Yen | None:
    """Returns what the items came to at a position, or None if one was blocked then."""
    statement = replay(contract.at(position), reference.at(position))
    amounts = {key.item: amount for key, amount in owed(statement).items() if key.item in items}
    if len(amounts) < len(items) and statement.blocked:
        first_blocked = str(statement.blocked[0].date)
        if any(item.split(":")[1] >= first_blocked for item in items if item not in amounts):
            return None
    return sum(amounts.values())


def attribute(contract: Contract, reference: Reference, items: Collection[str], *, since: int) -> list[Contribution]:
    return parts_of(lambda position: amount_at(contract, reference, items, position), contract, reference, since=since)


def parts_of(
    amount: Callable[[int], Yen | None], contract: Contract, reference: Reference, *, since: int
) -> list[Contribution]:
    """Replays one event at a time, in the order in which they were learnt. The parts add up to the whole change."""
    later = sorted(
        (e for e in (*contract.events, *contract.issued, *reference.events) if e.position > since),
        key=lambda e: e.position,
    )
    before, parts, pending = amount(since) or 0, [], list[Event]()
    for event in later:
        after = amount(event.position)
        if after is None:
            pending = pending or [event]
            continue
        if after != before:
            parts.append(Contribution((*pending, event), after - before))
        before, pending = after, []
    return parts
