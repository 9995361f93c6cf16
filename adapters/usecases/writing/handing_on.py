"""Works out what the contracts at some sites hand on to one another, for records that no import has judged."""

from collections.abc import Collection, Mapping, Sequence

from adapters.store.log import Log
from adapters.usecases.writing.proposal import Change
from domain.records.base import Fact
from projections.policies.deciding import decide


def handed_on(
    log: Log, sites: Collection[str], incoming: Mapping[str, Sequence[Fact]], *, note: str | None = None
) -> list[Change[None]]:
    """Returns a change for each contract there that gains anything, with its `incoming` records."""
    changes, contracts = [], log.contracts(sorted(log.linked("site", sites)))
    for verdict in decide(contracts, incoming, log.reference(), today=None, note=note):
        if verdict.statement and not verdict.decision.problems:
            changes.append(Change(None, subject=verdict.before.id))
            changes[-1].add(verdict.after, verdict.statement)
    return changes
