"""The contracts that must be judged together with some others."""

from collections.abc import Callable, Collection, Mapping, Sequence

from adapters.usecases.parallel.partitions import Partition
from domain.contract.aggregate import Contract
from domain.records.agreement import Cancelled, ElectricityEnded
from domain.records.base import Fact
from domain.records.consequences import CreditMoved
from domain.records.payments import PaymentReturned, Voided
from domain.site.tenancy import sites_of
from projections.policies.taking_back import MOVES, partners

Arrivals = Callable[[Collection[str]], Mapping[str, Sequence[Fact]]]
"""The new records of these contracts."""


def with_neighbours(
    partition: Partition, arrivals: Arrivals, arriving_at: Callable[[set[str]], set[str]]
) -> tuple[list[Contract], dict[str, Sequence[Fact]]]:
    """Returns the page's contracts, the others at their sites and those whose credit could move; and their new records.

    `arriving_at` gives the contracts that are being applied for at some sites. A contract that nothing else here
    bears on is loaded from its opening. Its beginning is then past, so it needs its neighbours only when it ends.
    """
    incoming = dict(arrivals(partition.ids))
    contracts, shaken, seen = {one.id: one for one in partition.resumed(incoming=incoming)}, set[str](), set[str]()

    def reaches_others(contract: Contract) -> bool:
        after = contract.supposing(records := incoming.get(contract.id, ()))
        sites = sites_of(after) if after.has((Cancelled, ElectricityEnded)) else set()
        hands_on = bool(sites) and partition.log.linked("site", sites) | arriving_at(sites) != {contract.id}
        return hands_on or (after.has(MOVES) and _may_undo_a_move(records))

    news = [one for one in contracts.values() if not one.opening or reaches_others(one)]
    while news:
        views = {one.id: one.supposing(incoming.get(one.id, ())) for one in news}
        sites = {site for one in views.values() for site in sites_of(one)} - seen
        seen |= sites
        shaken |= {name for name in views if _may_undo_a_move(incoming.get(name, ()))}
        reached = {other for name in shaken & views.keys() for other in partners(views[name].facts())} - shaken
        shaken |= reached
        tenants = partition.log.linked("site", sites) | arriving_at(sites)
        wanted = sorted(reached | {name for name in tenants if name not in contracts or contracts[name].opening})
        incoming |= arrivals([name for name in wanted if name not in contracts])
        news = partition.contracts(wanted)
        contracts |= {one.id: one for one in news}
    return list(contracts.values()), incoming


def _may_undo_a_move(records: Sequence[Fact]) -> bool:
    return any(isinstance(record, PaymentReturned | Voided | CreditMoved) for record in records)
