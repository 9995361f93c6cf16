"""The contracts of one site, in order."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple
from unicodedata import normalize

from domain.contract.aggregate import Contract
from domain.contract.timeline import Timeline
from domain.records.agreement import Applied
from domain.records.consequences import EstimateMadeGood, MeterHandedOver, PayerFollowed, SuccessorMade, TermsFollowed
from domain.reference import Reference

HANDED_ON = (MeterHandedOver, EstimateMadeGood, PayerFollowed, TermsFollowed, SuccessorMade)
HandedOn = MeterHandedOver | EstimateMadeGood | PayerFollowed | TermsFollowed | SuccessorMade
_SEPARATORS = dict.fromkeys(map(ord, "-‐‑‒–—―−ー"))


class Tenancy(NamedTuple):
    contract: Contract
    timeline: Timeline
    """By its own facts, with nothing that a neighbour handed on."""


def site_key(site: str) -> str:
    """Returns a key for the site that ignores hyphens, spaces and width."""
    if site.isascii() and site.isalnum():
        return site
    return "".join(normalize("NFKC", site).translate(_SEPARATORS).split()) or site


def sites_of(contract: Contract) -> set[str]:
    """Returns the key of every site that it has been at, a voided application's too."""
    records = (*(event.record for event in contract.events), *contract.supposed)
    return {site_key(record.site) for record in records if type(record) is Applied}


def by_site(contracts: Iterable[Contract], reference: Reference) -> list[list[Tenancy]]:
    sites = defaultdict(list)
    for contract in contracts:
        if timeline := contract.without(lambda fact: isinstance(fact, HANDED_ON)).best_timeline(reference):
            sites[site_key(timeline.application.site)].append(Tenancy(contract, timeline))
    return [sorted(one, key=lambda t: (t.timeline.application.date, t.contract.id)) for one in sites.values()]
