"""Which records need a second person's approval."""

from adapters.store.log import PAGE
from adapters.usecases.auditing import verification
from adapters.usecases.contracts.term_progress import versions_at
from adapters.usecases.office import Office
from domain.records.agreement import Applied, TakenOver
from domain.records.base import Record
from domain.records.consequences import Consequence
from domain.records.transfers import BankRecord

GUARDED_TYPES = frozenset(
    {
        "waived",
        "settlement_agreed",
        "voided",
        "withdrawn",
        "due_deferred",
        "written_off",
        "refunded",
        "payment_returned",
    }
)


class ApprovalCheck:
    """Sees a batch's records as they pass, since they may come from a large file."""

    def __init__(self) -> None:
        self.has_application = False
        self._guarded: list[Record] = []
        self._takeovers: list[TakenOver] = []

    def see(self, record: Record) -> Record:
        self.has_application |= isinstance(record, Applied)
        # `carried_over` lets a record past the objections to it, and a consequence that is handed in has no cause here.
        if (
            record.type in GUARDED_TYPES
            or isinstance(record, Consequence | BankRecord)
            or getattr(record, "carried_over", False)
        ):
            self._guarded.append(record)
        elif isinstance(record, TakenOver):
            self._takeovers.append(record)
        return record

    def guarded(self, office: Office) -> list[Record]:
        """A takeover drops the bills before it. Of a contract that is already in the ledger, that is a waiver."""
        found, position = list(self._guarded), verification.head(office).position
        for start in range(0, len(self._takeovers), PAGE):
            page = self._takeovers[start : start + PAGE]
            versions = versions_at(office, {one.contract for one in page}, position)
            found += [one for one in page if versions[one.contract]]
        return found
