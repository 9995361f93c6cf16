"""All that the read tables and the snapshot hold of one contract."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from domain.contract.aggregate import Contract
from domain.reference import Reference
from projections.accounting.journal import Entry, entries
from projections.snapshot import Cut
from projections.statement import Statement
from projections.summary import Summary, summarise


@dataclass(frozen=True, slots=True)
class Projection:
    contract: str
    summary: Summary
    entries: list[Entry]
    """Those after the boundary."""
    resumed: bool
    """Whether it was worked out from the stored snapshot, so that what lies before that stays."""
    settled: list[Entry]
    """With a new `snapshot`, the entries that now lie before it."""
    snapshot: Contract | None = None

    def numbered(self, numbers: Mapping[str, str]) -> "Projection":
        """With the numbers that its drafts were given."""
        documents = {numbers.get(number, number): one for number, one in self.summary.documents.items()}
        named = []
        for entry in self.entries:
            first, space, rest = entry.memo.partition(" ")
            named.append(entry._replace(memo=numbers[first] + space + rest) if first in numbers else entry)
        return replace(self, summary=self.summary.model_copy(update={"documents": documents}), entries=named)


def project(contract: Contract, statement: Statement, reference: Reference, *, cut: Cut | None = None) -> Projection:
    """`cut` is this contract and this statement, from a later boundary on."""
    summary, found = summarise(contract, statement, reference), entries(statement, reference)
    if not cut:
        return Projection(contract.id, summary, found, contract.boundary is not None, [])
    later = entries(cut.statement, reference)
    settled = list((Counter(found) - Counter(later)).elements())
    return Projection(contract.id, summary, later, contract.boundary is not None, settled, cut.contract)
