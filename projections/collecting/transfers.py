"""One credit at the bank, and where it stands."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from domain.records.collecting.transfers import TransferCleared, TransferReceived, TransferReopened, TransferStep
from projections.accounting.bookkeeping import Entry


@dataclass(frozen=True, slots=True)
class Transfer:
    received: TransferReceived
    steps: Sequence[TransferStep] = ()

    @property
    def cleared(self) -> TransferCleared | None:
        """None while it waits."""
        decided = [step for step in self.steps if isinstance(step, TransferCleared | TransferReopened)]
        return decided[-1] if decided and isinstance(decided[-1], TransferCleared) else None

    @property
    def outcome(self) -> str | None:
        return cleared.outcome if (cleared := self.cleared) else None

    def next_step(self) -> dict[str, Any]:
        """Returns the fields with which its next decision begins."""
        return {"transfer": self.received.transfer, "step": len(self.steps) + 1}

    def entries(self) -> list[Entry]:
        """Returns its entry into suspense. One that was matched on arrival is in the books as its payments."""
        one, cleared = self.received, self.cleared
        if cleared and (cleared.on_arrival or cleared.outcome in ("recorded", "cancelled", "withdrawn")):
            return []
        memo = f"振込 {one.transfer} {one.payer or ''}".strip()
        return [Entry(one.date, "", one.supplier or "", "suspense", one.amount, memo, against="bank")]
