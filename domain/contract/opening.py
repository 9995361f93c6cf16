"""The opening: a contract's books brought forward to a recent day, from which a replay goes on without the past.

It is a shortcut, never a second truth. A record that would change what it holds is not admitted, and the replay then
starts from the application. `projections.openings` makes one.
"""

import datetime as dt
from datetime import date
from typing import NamedTuple, get_args

from pydantic import Field

from domain.money import Rate, TaxClass, Yen
from domain.months import DAY, Month, month_of
from domain.records import agreement, consequences, notices, payments, supply, takeover
from domain.records.base import ChargeKind, Fact, Frozen, OperatorKind, Record
from domain.records.billing.documents import DocumentIssued, DocumentLine

MONEY: tuple[type[Fact], ...] = (
    payments.PaymentReceived,
    payments.PaymentReturned,
    payments.Refunded,
    payments.WrittenOff,
    consequences.CreditSent,
    consequences.CreditReceived,
)
"""The open items already count those that are dated up to the opening's day."""

_REWINDING = {
    agreement.Applied,
    takeover.TakenOver,
    takeover.OldInvoice,
    takeover.OldCredit,
    takeover.OldReading,
    supply.MeterAdded,
    agreement.NameChanged,
    payments.Voided,
    payments.Waived,
    payments.SettlementAgreed,
    consequences.MeterHandedOver,
    consequences.EstimateMadeGood,
    consequences.PayerFollowed,
    consequences.TermsFollowed,
    consequences.SuccessorMade,
    consequences.PreviouslyInvoiced,
}
"""Whatever their date, these bear on the past, or take it to be judged."""
OF_A_PERIOD = {
    supply.MeterRead,
    supply.ReadingCorrected,
    supply.MeterExchanged,
    supply.PeakRecorded,
    supply.Curtailed,
    supply.SupplySuspended,
    supply.Reconnected,
    payments.BillReleased,
    payments.DueDeferred,
}
"""These bear on no money until their period is invoiced, so they may be dated before the opening's day."""
_NEED_NO_READING = {"late_interest", "late_surcharge", *get_args(OperatorKind)}


class PastPeriod(NamedTuple):
    opened: date
    closed: date
    days: int
    cycle: Month
    usage: int
    estimated: bool


class TermStart(Frozen):
    """The term that follows the boundary, as the one before it left it."""

    number: int
    starts: date
    end_month: Month
    max_flow: int
    monthly_usage: tuple[int, ...]
    take_or_pay: int
    day_volume: int
    night_volume: int
    waived_peak: int | None = None


class Boundary(Frozen):
    """The supply's state at a regular reading. Where there are terms it is a term's last, as settlements need."""

    day: date
    index: int
    periods: tuple[PastPeriod, ...]
    """The last year's. A bill is compared with them, and an invoice charts them."""
    term: TermStart | None
    supplied_since: date
    """The last reconnection, or else the start."""


class CarriedDebt(NamedTuple):
    item: str
    kind: str
    date: dt.date
    due: dt.date
    open: Yen
    asked: dt.date | None
    number: str | None
    invoice: str | None
    rate: Rate
    top: Yen
    paid: Yen
    lost: tuple[tuple[int, Yen], ...]
    """Each write-off's place among the contract's, with the yen that it took and that were not recovered."""


class CarriedLot(NamedTuple):
    date: dt.date
    amount: Yen
    excused: bool
    movable: bool


class CarriedBill(NamedTuple):
    """What the late charges of an open bill go by."""

    item: str
    amount: Yen
    edition: date
    paid: Yen


class CarriedLateness(NamedTuple):
    """A day's late charge that no document had by the opening's day. A steady debtor always has one."""

    date: dt.date
    amount: Yen
    edition: dt.date


class CarriedLoss(NamedTuple):
    """How much of an invoice has been written off or recovered at one rate, since its tax is rounded only once."""

    invoice: str | None
    percent: int
    recovery: bool
    amount: Yen


class Undecided(NamedTuple):
    """A settlement that still waits for an agreement or for general rates."""

    kind: ChargeKind
    date: dt.date
    amount: Yen | None
    clause: str
    tax_class: TaxClass
    status: str


class OpenItems(Frozen):
    """The account at the end of the opening's day."""

    debts: tuple[CarriedDebt, ...] = ()
    """Those that are open or written off, and all others of the documents that are carried."""
    open: tuple[int, ...] = ()
    recoverable: tuple[int, ...] = ()
    """Both give places among the `debts`, in the order in which money meets them."""
    lots: tuple[CarriedLot, ...] = ()
    bills: tuple[CarriedBill, ...] = ()
    late: tuple[CarriedLateness, ...] = ()
    losses: tuple[CarriedLoss, ...] = ()

    @property
    def balance(self) -> Yen:
        return sum(debt.open for debt in self.debts) - sum(lot.amount for lot in self.lots)


class Prospects(NamedTuple):
    """What a contract's debts that are paid could still give to a move of credit, or gain from one."""

    spare_until: date = date.min
    """The latest due date of a debt into which earlier credit merely ran on."""
    pooled_until: date = date.min
    """Likewise with any money that named no debt. In a combined account, that is spare too."""
    late_since: date = date.max
    """The earliest due date of a debt that was paid late."""

    def is_spare_for(self, due: date, *, combined: bool) -> bool:
        return max(self.spare_until, self.pooled_until if combined else date.min) > due


class Past(Frozen):
    """The little that later rules ask of the bills and documents that are no longer loaded."""

    total: Yen = 0
    last_bill: Yen = 0
    latest_due: date = date.min
    largest_sale: Yen = 0
    sale_rate: Rate = ("outside", 0)
    """That of the largest line, which a transfer fee takes if it names no invoice."""
    prefixes: tuple[str, ...] = ()
    """With which the documents' numbers begin."""
    outcomes: dict[str, str] = Field(default_factory=dict)
    """The status of each document that was not simply paid."""
    undecided: tuple[Undecided, ...] = ()
    settled: tuple[date, ...] = ()
    """The days of the last two settlements, where the tariff minds their repeating."""
    prospects: Prospects = Prospects()
    moves: dict[str, int] = Field(default_factory=dict)
    """How many numbers the moves of credit to each other contract have taken."""


class Kept(NamedTuple):
    """Which of a stream's events the replay still needs: those of these `versions`, and all after the `last`."""

    versions: tuple[int, ...] = ()
    last: int = 0


class Opening(Frozen):
    day: date
    """That of a document. Every document and all money up to its end are in `items`."""
    read: date
    """The last reading that was invoiced by then. Bills up to it are priced again only if a settlement asks."""
    month: Month
    """The last whose prices it rests on."""
    prices: int
    """How many events the reference data had."""
    boundary: Boundary | None
    """It lies before `read`. Without one, the periods are laid out from the application."""
    overages: tuple[date, ...] = ()
    """Those after the boundary that are invoiced. The rules make them again, to work out the next."""
    bills: tuple[date, ...] = ()
    """The bills up to `read` that a payment may name."""
    items: OpenItems = OpenItems()
    past: Past = Field(default_factory=Past)
    facts: Kept = Kept()
    documents: Kept = Kept()

    @property
    def laid_out_from(self) -> date:
        return self.boundary.day if self.boundary else date.min

    def has_closed(self, kind: str, day: date) -> bool:
        """Tells whether a bill or charge of that kind and date is accounted for, so that the replay leaves it out."""
        if kind == "overage" and day > self.laid_out_from:
            return day in self.overages
        if kind.startswith("late_") and any(one.date == day for one in self.items.late):
            return False
        return day <= (self.day if kind in _NEED_NO_READING else self.read)

    def admits(self, record: Record) -> bool:
        """Tells whether a later record leaves the opening true. What a payment names is checked separately."""
        if isinstance(record, DocumentIssued):
            return record.date > self.day and all(map(self._admits_line, record.lines))
        assert isinstance(record, Fact)
        match record:
            case supply.MeterRead():  # Credit that came after a bill is aimed at it, which a carried lot cannot be.
                return record.date > self.read and all(lot.date < record.date for lot in self.items.lots)
            case agreement.DetailsChanged() | notices.NoticeGiven() | notices.ShortFormsAgreed():
                return True
            case payments.PaymentReturned():
                return min(record.paid, record.date) > self.day
            case agreement.Renewed():
                return record.date > self.day and month_of(record.date - DAY) >= self.month
        return type(record) not in _REWINDING and record.date > (self.read if type(record) in OF_A_PERIOD else self.day)

    def _admits_line(self, line: DocumentLine) -> bool:
        past = self.past
        moves_fees = line.amount > past.largest_sale and (line.tax_class, line.tax_percent) != past.sale_rate
        return not (moves_fees or self.has_closed(line.kind, line.date))
