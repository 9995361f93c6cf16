"""The contracts that must be judged together with some others."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from adapters.store.log import Log
from domain.contract.aggregate import Contract
from domain.records.base import Fact
from domain.records.consequences import CreditMoved
from domain.records.payments import PaymentReturned, Voided
from domain.site.tenancy import sites_of
from projections.policies.credit import partners

Arrivals = Callable[[Collection[str]], Mapping[str, Sequence[Fact]]]
"""The new records of these contracts."""
_MAY_UNDO_A_MOVE = (PaymentReturned, Voided, CreditMoved)


def with_neighbours(
    log: Log,
    position: int,
    ids: Iterable[str],
    arrivals: Arrivals = lambda ids: {},
    arriving_at: Callable[[set[str]], set[str]] = lambda sites: set(),
) -> tuple[list[Contract], dict[str, Sequence[Fact]]]:
    """These contracts, the others at their sites, and those whose credit the new records could move; and those records.

    `arriving_at` gives the contracts that are being applied for at some sites.
    """
    contracts, incoming, wanted, seen = dict[str, Contract](), dict[str, Sequence[Fact]](), list(ids), set[str]()
    shaken: set[str] = set()
    while wanted:
        incoming |= arrivals(wanted)
        sites: set[str] = set()
        for contract in log.contracts(wanted, position):
            contracts[contract.id], new = contract, incoming.get(contract.id, ())
            sites |= sites_of(contract.supposing(new))
        shaken |= {name for name in wanted if any(isinstance(one, _MAY_UNDO_A_MOVE) for one in incoming.get(name, ()))}
        followed: set[str] = set()
        while reached := (shaken & contracts.keys()) - followed:
            followed |= reached
            shaken |= {
                other
                for name in reached
                for other in partners(contracts[name].supposing(incoming.get(name, ())).facts())
            }
        others = shaken | log.linked("site", sites - seen) | arriving_at(sites - seen)
        seen |= sites
        wanted = sorted(others - contracts.keys())
    return list(contracts.values()), incoming
