"""応対記録: an account's call notes and promises to pay, as one list."""

from collections.abc import Hashable, Iterable, Iterator
from typing import cast

from adapters.store.log import Log
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.contract.facts import apply_voids
from domain.events import Event
from domain.records.accounts import CallNoted
from domain.records.payments import PaymentPromised


def standing(log: Log, account: str) -> list[Event]:
    """Returns the notes that have not been taken back."""
    latest: dict[Hashable, Event] = {e.record.identity(): e for e in log.account_events(account, CallNoted)}
    return [event for event in latest.values() if not cast(CallNoted, event.record).retracts]


def promises(contract: Contract) -> Iterator[tuple[Event, PaymentPromised]]:
    stands = {position for position, _ in apply_voids(contract.placed_facts())[0]}
    return ((e, e.record) for e in contract.events if e.position in stands and isinstance(e.record, PaymentPromised))


def shown(events: Iterable[Event]) -> list[Json]:
    """Returns the notes, oldest first. Only a promise has a `contract` and an `until`."""
    found = [
        {"contract": None, "until": None}
        | event.record.model_dump(mode="json", include={"type", "date", "note", "contract", "until"})
        | {"position": event.position, "recorded_at": event.recorded_at, "recorded_by": event.recorded_by}
        for event in events
    ]
    return sorted(found, key=lambda one: (one["date"], one["position"]))
