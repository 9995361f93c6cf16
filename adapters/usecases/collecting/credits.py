"""Looking credits up: what became of those that are cleared."""

from datetime import date

from adapters.store.collecting import transfers
from adapters.usecases.office import Office
from adapters.views import Json
from domain.money import Yen
from projections.collecting.transfers import Transfer


def amount_of(office: Office, transfer: str) -> Yen | None:
    with office.store.reading() as log:
        return next((one.received.amount for one in transfers.of(log, [transfer])), None)


def cleared(office: Office, day: date | None = None, *, offset: int = 0, limit: int = 50) -> tuple[list[Json], int]:
    """Returns a page of the cleared credits, the latest first, and how many there are. `day` is when the money came."""
    with office.store.reading() as log:
        found, total = transfers.cleared(log, day or date.min, day or date.max, offset, limit)
    return [_shown(transfer) for transfer in found], total


def _shown(one: Transfer) -> Json:
    credit, decision = one.received, one.cleared
    assert decision
    return {
        "id": credit.transfer,
        "date": str(credit.date),
        "amount": credit.amount,
        "payer": credit.payer,
        "text": credit.text,
        "outcome": decision.outcome,
        "contracts": list(decision.contracts),
        "invoices": list(decision.invoices),
        "fee": decision.fee,
        "cleared_on": str(decision.date),
        "on_arrival": decision.on_arrival,
        "note": decision.note,
    }
