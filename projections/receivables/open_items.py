"""Writes down the state of the fold for an opening, and takes it up again."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

from domain.contract.opening import CarriedBill, CarriedDebt, CarriedLateness, CarriedLoss, CarriedLot, OpenItems
from domain.money import Yen
from domain.records.payments import WrittenOff
from projections.receivables.allocation import Allocation
from projections.receivables.debts import Allotment, Debt, Lot
from projections.receivables.lateness import Liable


def carried(
    allocation: Allocation,
    items: Collection[str],
    bills: Mapping[str, Liable],
    write_offs: Sequence[WrittenOff],
    earlier: OpenItems,
    late: Iterable[CarriedLateness],
) -> OpenItems:
    """Returns the debts of these items, with the spare money. `earlier` is what the fold itself began with."""
    debts = [debt for item, some in allocation.debts.items() if item in items for debt in some]
    places = {id(one): n for found in (debts, write_offs) for n, one in enumerate(found)}
    losses = Counter({(one.invoice, one.percent, one.recovery): one.amount for one in earlier.losses})
    for loss in allocation.losses:
        losses[loss.debt.invoice, loss.rate[1], loss.recovery] += loss.amount if loss.recovery else -loss.amount
    return OpenItems(
        debts=tuple(
            CarriedDebt(
                *(
                    debt.item,
                    debt.kind,
                    debt.date,
                    debt.due,
                    debt.open,
                    debt.asked,
                    debt.number,
                    debt.invoice,
                    debt.rate,
                ),
                top=debt.top,
                paid=_sum(debt.paid),
                lost=tuple((places[id(part.lot.source)], part.amount) for part in debt.lost),
            )
            for debt in debts
        ),
        open=tuple(places[id(debt)] for debt in allocation.open),
        recoverable=tuple(places[id(debt)] for debt in allocation.recoverable if id(debt) in places),
        # What a note gave back of a write-off could only serve a further note, and that rewinds.
        lots=tuple(
            CarriedLot(lot.date, lot.amount, lot.excused, lot.movable) for lot in allocation.lots if lot.is_money
        ),
        bills=tuple(
            CarriedBill(item, bills[item].amount, bills[item].edition.date, allocation.lateness.yen_paid[item])
            for item in dict.fromkeys(debt.item for debt in allocation.open)
            if item in bills
        ),
        late=tuple(late),
        losses=tuple(CarriedLoss(*key, amount) for key, amount in losses.items()),
    )


def bring_forward(allocation: Allocation, items: OpenItems, write_offs: Sequence[WrittenOff]) -> None:
    """Fills a new allocation. Which money paid a debt is not carried, since only a note would ask."""
    debts = []
    for *figures, paid, lost in items.debts:
        debts.append(debt := Debt(*figures))  # type: ignore[arg-type]
        debt.paid = [Allotment(Lot(date.min, 0), paid)] if paid else []
        debt.lost = [Allotment(Lot(write_offs[n].date, 0, write_offs[n]), amount) for n, amount in lost]
        allocation.debts.setdefault(debt.item, []).append(debt)
    allocation.open, allocation.recoverable = [debts[n] for n in items.open], [debts[n] for n in items.recoverable]
    allocation.lots = [Lot(lot.date, lot.amount, excused=lot.excused, movable=lot.movable) for lot in items.lots]
    for late in items.late:
        allocation.lateness.bring_forward(late)
    for bill in items.bills:
        allocation.lateness.yen_paid[bill.item] = bill.paid


def _sum(parts: Sequence[Allotment]) -> Yen:
    return sum([part.amount for part in parts])
