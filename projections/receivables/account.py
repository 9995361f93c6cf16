"""The customer's account: which payment paid what, what is still open, and what paying late brought."""

from bisect import insort
from collections import deque
from collections.abc import Iterable
from datetime import date
from itertools import groupby

from domain.contract.facts import Facts, by_date
from domain.money import Yen
from domain.records.base import ChargeKind
from domain.records.payments import PaymentReceived, PaymentReturned, Refunded, WrittenOff
from domain.tariffs.edition import Edition
from projections.pricing import Pricing
from projections.receivables.lateness import late_amount
from projections.results import Charge, Receivable
from projections.settlements.discretion import apply_discretion
from projections.settlements.due_dates import charge_due_date
from projections.trace import Trace

Credit = PaymentReceived | WrittenOff


def standing_payments(facts: Facts) -> tuple[list[PaymentReceived], list[PaymentReturned]]:
    """The payments that did not bounce, and the returns that fit no payment."""
    payments, unmatched = list(facts.of(PaymentReceived)), []
    for returned in sorted(facts.of(PaymentReturned), key=lambda record: (record.target is None, record.date)):
        fits = [
            p for p in payments if (p.date, p.amount) == (returned.paid, returned.amount) and p.date <= returned.date
        ]
        if fits := [payment for payment in fits if returned.target in (None, payment.reference)]:
            payments.remove(min(fits, key=_order))
        else:
            unmatched.append(returned)
    return payments, unmatched


class Account:
    """Replays the payments against the receivables, day by day."""

    def __init__(self, pricing: Pricing, receivables: Iterable[Receivable]) -> None:
        facts = pricing.timeline.facts
        refunds = [Receivable("refund", refund.date, refund.date, refund.amount) for refund in facts.of(Refunded)]
        self.receivables = sorted([*receivables, *refunds], key=by_date)
        self.late_charges: list[Charge] = []
        self.credit: Yen = 0
        """Paid, and not yet owed."""
        self.earmarked: Yen = 0
        """Paid for a bill that is blocked."""
        self.unused: list[WrittenOff] = []
        """Write-offs of more than was open."""
        self.overdrawn: set[date] = set()
        """Days on which more was refunded than was in credit."""
        self._pricing = pricing
        self._owed_back: Yen = 0
        self._coming = deque(self.receivables)
        self._open: list[Receivable] = []
        self._bills = {item.date: item for item in self.receivables if item.kind == "bill"}
        self._blocked = {blocked.date for blocked in pricing.blocked}

        credits: list[Credit] = [*standing_payments(facts)[0], *facts.of(WrittenOff)]
        for day, todays in groupby(sorted(credits, key=_order), key=by_date):
            self._advance(day)
            self._settle(day, todays)
        self._advance(date.max)
        self._set_off()

    @property
    def balance(self) -> Yen:
        """What the customer owes; negative if in credit."""
        return sum(item.open for item in self._open) - self.credit - self.earmarked

    @property
    def open_items(self) -> list[Receivable]:
        return [item for item in self._open if item.open]

    def _advance(self, day: date) -> None:
        """Lets the receivables up to `day` arise, and pays them from any credit."""
        # A refund comes at the end of its day, so that it can give back that day's payment.
        while self._coming and _arrival(self._coming[0]) <= (day, False):
            item = self._coming.popleft()
            if item.amount < 0:
                self._owed_back -= item.amount
                item.paid = item.amount
                continue
            if item.kind == "refund":
                self._set_off()
                self.overdrawn.update([item.date] if item.amount > self.credit else [])
            self._open.append(item)
            if self.credit:
                self._spend_credit()

    def _set_off(self) -> None:
        """What the supplier owes back is set off last, so that it does not come between a payment and its bill."""
        self.credit, self._owed_back = self.credit + self._owed_back, 0
        self._spend_credit()

    def _spend_credit(self) -> None:
        for item in sorted(self._open, key=_urgency) if self.credit else ():
            part = min(self.credit, item.open)
            item.paid, self.credit = item.paid + part, self.credit - part
        self._open = self.open_items

    def _settle(self, day: date, credits: Iterable[Credit]) -> None:
        self._late, self._why = 0, self._pricing.trace()
        self._late_edition: Edition | None = None
        spare = 0
        for credit, left in [(credit, self._pay_own_bill(credit)) for credit in credits]:
            # Overdue bills come next, unless what is left is just the late charge, paid along with its bill.
            for item in self._open if left else ():
                if item.kind == "bill" and item.due < day and left > self._late - spare:
                    left -= self._pay(item, credit, left)
            if isinstance(credit, WrittenOff) and left > sum(item.open for item in self._open) - spare:
                self.unused.append(credit)
            spare += left
        self.credit += spare - (self._charge_lateness(day, spare) if self._late else 0)
        self._spend_credit()

    def _pay_own_bill(self, credit: Credit) -> Yen:
        """Pays the bill that it names, or else the oldest open one, and returns what is left."""
        if credit.bill in self._blocked and credit.bill not in self._bills:
            self.earmarked += credit.amount
            return 0
        bill = self._bills.get(credit.bill) if credit.bill else None
        bill = bill or next((item for item in self._open if item.kind == "bill" and item.open), None)
        return credit.amount - (self._pay(bill, credit, credit.amount) if bill else 0)

    def _pay(self, item: Receivable, credit: Credit, available: Yen) -> Yen:
        part = min(available, item.open)
        if part and item.edition and credit.date > item.due and isinstance(credit, PaymentReceived):
            item.last_paid_late = credit.date
            for paid, due in item.tranches(item.paid, item.paid + part):
                if late := late_amount(item.edition, credit, bill=item.date, paid=paid, due=due, why=self._why):
                    self._late, self._late_edition = self._late + late, item.edition
        item.paid += part
        return part

    def _charge_lateness(self, day: date, available: Yen) -> Yen:
        """Returns how much of `available` went to pay it."""
        edition, why = self._late_edition, self._why
        assert edition
        assert edition.lateness
        rule = edition.lateness
        kind: ChargeKind = "late_interest" if rule.rule == "interest" else "late_surcharge"
        _sum_up(kind, rule.clause, self._late, why)
        charge = Charge(kind, day, self._late, edition, rule.clause, rule.tax_class, why)
        charge.due = charge_due_date(self._pricing, apply_discretion(charge, self._pricing.timeline.facts))
        self.late_charges.append(charge)
        item = Receivable(kind, day, charge.due, charge.owed, paid=min(available, charge.owed))
        if item.amount:
            insort(self.receivables, item, key=by_date)
            self._open.append(item)
        return item.paid


def _sum_up(kind: str, clause: str, total: Yen, why: Trace) -> None:
    parts = [step.value for step in why.steps if step.name == kind]
    if len(parts) > 1:
        why.step("sum", clause, " + ".join(f"{part:,}" for part in parts), total)


def _arrival(item: Receivable) -> tuple[date, bool]:
    return item.date, item.kind == "refund"


def _urgency(item: Receivable) -> tuple[date, bool]:
    return item.due, item.kind != "bill"


def _order(credit: Credit) -> tuple[object, ...]:
    """Within a day, those that name a bill come first. The rest only makes the order independent of arrival."""
    delayed = isinstance(credit, PaymentReceived) and credit.supplier_delay
    return credit.date, credit.bill or date.max, credit.type, not delayed, credit.amount, credit.reference or ""
