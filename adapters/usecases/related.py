"""The contracts that must be judged together with some others."""

from collections.abc import Callable, Collection, Mapping, Sequence

from adapters.store import snapshots
from adapters.store.log import Log
from domain.contract.aggregate import Contract
from domain.records.agreement import Cancelled, ElectricityEnded
from domain.records.base import Fact
from domain.records.consequences import CreditMoved, CreditReceived, CreditSent
from domain.records.payments import PaymentReturned, Voided
from domain.reference import Reference
from domain.site.tenancy import sites_of
from projections.policies.credit import partners

Arrivals = Callable[[Collection[str]], Mapping[str, Sequence[Fact]]]
"""The new records of these contracts."""
_MAY_UNDO_A_MOVE = (PaymentReturned, Voided, CreditMoved)
_REACH_OTHERS = (Cancelled, ElectricityEnded, CreditSent, CreditReceived)


def with_neighbours(
    log: Log,
    position: int,
    ids: Sequence[str],
    arrivals: Arrivals = lambda ids: {},
    arriving_at: Callable[[set[str]], set[str]] = lambda sites: set(),
    *,
    resuming: Reference | None = None,
) -> tuple[list[Contract], dict[str, Sequence[Fact]]]:
    """These contracts, the others at their sites, and those whose credit the new records could move; and those records.

    `arriving_at` gives the contracts that are being applied for at some sites. With `resuming`, a running contract
    that nothing else here bears on is loaded from its snapshot. Its beginning is then past, so it needs no neighbours.
    """
    incoming = dict(arrivals(ids))
    first = snapshots.resumed(log, ids, position, resuming, incoming) if resuming else log.contracts(ids, position)
    contracts, shaken, seen = {one.id: one for one in first}, set[str](), set[str]()
    news = [one for one in first if not one.boundary or one.supposing(incoming.get(one.id, ())).has(_REACH_OTHERS)]
    while news:
        views = {one.id: one.supposing(incoming.get(one.id, ())) for one in news}
        sites = {site for one in views.values() for site in sites_of(one)} - seen
        seen |= sites
        shaken |= {name for name in views if any(isinstance(one, _MAY_UNDO_A_MOVE) for one in incoming.get(name, ()))}
        reached = {other for name in shaken & views.keys() for other in partners(views[name].facts())} - shaken
        shaken |= reached
        related = reached | log.linked("site", sites) | arriving_at(sites)
        wanted = sorted(
            name for name in related if name not in contracts or contracts[name].boundary or name in reached
        )
        incoming |= arrivals([name for name in wanted if name not in contracts])
        news = log.contracts(wanted, position)
        contracts |= {one.id: one for one in news}
    return list(contracts.values()), incoming
