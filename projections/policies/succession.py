"""Keeps each contract's handed-on records equal to what its site's contracts now give."""

from collections import Counter, defaultdict

from domain.records.base import Fact
from domain.records.consequences import EstimateMadeGood, SuccessorMade
from domain.reference import Reference
from domain.site.customer import customer_consequences
from domain.site.meter import meter_consequences
from domain.site.tenancy import HANDED_ON, HandedOn, by_site, sites_of
from projections.policies.group import Group

OUTDATED = "前後の契約の記録が変わったため (its neighbour's facts changed)"


def hand_on(group: Group, reference: Reference, note: str | None) -> None:
    """Records what each contract at a site hands to the next.

    The result depends on the facts, not on their order of arrival. What came from outside the group stays.
    """
    sites = {name: sites_of(contract) for name, contract in group.contracts.items() if not contract.opening}
    contracts_at = Counter(site for some in sites.values() for site in some)
    sharing = [group.contracts[name] for name, some in sites.items() if any(contracts_at[site] > 1 for site in some)]
    wanted: dict[str, list[Fact]] = defaultdict(list)
    for site in by_site(sharing, reference):
        for fact in (*meter_consequences(site, reference), *customer_consequences(site, reference)):
            wanted[fact.contract].append(fact)
    for name in sites:
        contract = group.contracts[name]
        missing = {fact.identity(): fact for fact in wanted.get(name, ())}
        if contract.has(HANDED_ON):
            for fact in [fact for fact in contract.facts() if isinstance(fact, HandedOn)]:
                if not missing.pop(fact.identity(), None) and _came_from(fact) in sites:
                    group.withdraw(fact, note or OUTDATED)
        for fact in missing.values():
            group.add(fact.model_copy(update={"note": note}))


def _came_from(fact: HandedOn) -> str:
    if isinstance(fact, SuccessorMade):
        return fact.other
    return fact.source if isinstance(fact, EstimateMadeGood) else fact.previous
