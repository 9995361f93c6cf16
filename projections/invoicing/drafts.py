"""Documents before they have a number: an invoice from bills and charges, a note from differences."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from domain.contract.basic_charge import basic_of
from domain.contract.checks.contradictions import plan_of
from domain.contract.meters.periods import Period
from domain.contract.terms import Term
from domain.contract.timeline import Timeline
from domain.money import ZERO, floor_to_sen
from domain.months import DAY, month_number, month_text
from domain.records.base import SETTLEMENTS
from domain.records.billing.documents import (
    BillDetail,
    Cause,
    ContractedVolume,
    DocumentIssued,
    DocumentLine,
    MeterDetail,
    PartKind,
    ShareDetail,
    TermProgress,
)
from domain.records.payments import DueDeferred
from domain.records.supply import MeterExchanged
from domain.reference import Reference
from projections.commitments import progress
from projections.invoicing import news
from projections.invoicing.addressing import Payers, addressed_on, addressee, goes_by_mail, payer_of
from projections.invoicing.issued import Issued
from projections.results import Bill, Charge


def provisional(place: int) -> str:
    """Returns what stands for a draft's number until it is issued. No text of a user's can hold it."""
    return f"\0{place}\0"


def line_for(item: Bill | Charge) -> DocumentLine:
    percent = item.edition.tax.percent
    if isinstance(item, Bill):
        return DocumentLine(
            item=item.item, kind="bill", date=item.date, amount=item.amount, tax_class="taxable", tax_percent=percent
        )
    return DocumentLine(
        item=item.item,
        kind=item.kind,
        date=item.date,
        amount=item.owed,
        tax_class=item.tax_class,
        tax_percent=percent if item.tax_class == "taxable" else 0,
        description=item.description,
    )


@dataclass(frozen=True, slots=True)
class Drafter:
    """Its documents have no `number`, `serial` or `position` yet: the run gives those as it stores them."""

    reference: Reference
    today: date
    software: str
    payers: Payers

    def due(self, item: Bill | Charge) -> date:
        """Returns an invoice's due date.

        A bill or settlement is due as its statement says. Any other charge, or a day gone by, counts from today.
        """
        own = item.due if isinstance(item, Bill) or item.kind in SETTLEMENTS else None
        return own if own and own >= self.today else item.edition.due.after(self.today)

    def invoice(self, timeline: Timeline, bill: Bill | None, charges: Sequence[Charge]) -> DocumentIssued:
        items: list[Bill | Charge] = [bill, *charges] if bill else [*charges]
        edition, application = items[0].edition, timeline.application
        lines, day = tuple(line_for(item) for item in items), bill.date if bill else self.today
        account, payer = timeline.account_on(day), payer_of(timeline, self.payers, day, self.today)
        granted = (
            deferral.due
            for deferral in timeline.facts.of(DueDeferred)
            if bill and deferral.date == day and not deferral.above
        )
        return DocumentIssued(
            number="",
            serial=0,
            position=0,
            kind="invoice",
            contract=application.contract,
            date=self.today,
            due=max([self.due(items[0]), *granted]),
            payable_at_once=self._at_once(timeline),
            supplier=edition.supplier,
            issuer=self.reference.issuer_on(edition.supplier, self.today),
            tariff=edition.tariff,
            plan_name=plan.name.ja if (plan := plan_of(edition, application)) else None,
            edition=edition.date,
            software=self.software,
            addressee=addressee(timeline, self.payers, day, self.today),
            account=account if payer or account != application.contract else None,
            combined=bool(payer and payer.combined),
            lines=lines,
            pay={},
            taxes=Issued().taxes(lines),
            bill=bill
            and bill_detail(timeline, bill, self.reference, **news.next_month(timeline, bill, self.reference)),
            receipt=news.debit_receipt(timeline, day, self.today) if bill else None,
            by_mail=goes_by_mail(timeline, self.payers, day, self.today),
        )

    def note(
        self,
        invoice: DocumentIssued,
        lines: Sequence[DocumentLine],
        issued: Issued,
        causes: Sequence[Cause],
        timeline: Timeline | None,
        bill: Bill | None,
    ) -> DocumentIssued:
        """Drafts a credit note or a debit note.

        All its lines have one sign. `bill` is the invoice's bill as it now stands, if the note changes it.
        """
        debit = lines[0].amount > 0
        edition = bill.edition if bill else self.reference.edition_near(invoice.tariff, invoice.edition)
        today = max(self.today, invoice.date, *(issued.latest[line.item].date for line in lines))
        day, to, payer = addressed_on(invoice, {}), invoice.addressee, None
        if timeline:
            to, payer = addressee(timeline, self.payers, day, today), payer_of(timeline, self.payers, day, today)
        changes: dict[str, object] = {
            "kind": "debit_note" if debit else "credit_note",
            "number": "",
            "date": today,
            "due": max(edition.due.after(today), invoice.due or today) if debit else None,
            "payable_at_once": self._at_once(timeline) if debit else None,
            "issuer": self.reference.issuer_on(invoice.supplier, today),
            "edition": edition.date,
            "software": self.software,
            "addressee": to,
            "account": payer.account if payer else invoice.account,
            "combined": bool(payer and payer.combined),
            "lines": tuple(lines),
            "taxes": issued.taxes(lines, invoice.number),
            "by_mail": bool(timeline and goes_by_mail(timeline, self.payers, day, today)),
            "bill": bill_detail(timeline, bill, self.reference) if timeline and bill else None,
            "corrects": invoice.number,
            "causes": tuple(causes),
            **dict.fromkeys(["note", "replaces", "first_issued", "debit_on", "slip", "receipt"]),
            "pay": {},
            **dict.fromkeys(["brought_forward", "credit_applied"], 0),
        }
        return invoice.model_copy(update=changes)

    def _at_once(self, timeline: Timeline | None) -> str | None:
        since = timeline.payable_at_once() if timeline else None
        return timeline.edition.due.at_once_clause if timeline and since and since <= self.today else None


def bill_detail(timeline: Timeline, bill: Bill, reference: Reference, **more: Any) -> BillDetail:
    period, term, discount = bill.period, timeline.term_of(bill.period), Fraction(bill.discount)
    parts: dict[PartKind, Decimal] = {
        "basic_charge": bill.basic,
        "volume_charge": sum((share.unit_price * share.usage for share in bill.shares), ZERO)
        or bill.unit_price * period.usage,
        "curtailment_discount": -floor_to_sen(Decimal(discount.numerator) / discount.denominator),
        "subsidy": -bill.subsidy_per_m3 * period.usage,
        "discounts": Decimal(-sum(granted.amount for granted in bill.granted)),
        "tax_added": Decimal(bill.tax if bill.edition.tax.added else 0),
    }
    parts["rounding"] = bill.amount - sum(parts.values(), Decimal(0))
    history: dict[str, int] = {}
    since = timeline.holder_since(period.closed)  # A former holder's usage is none of this one's business.
    for earlier in timeline.recent_periods():
        if period.cycle - 12 <= earlier.cycle and since <= earlier.closed <= period.closed:
            month = month_text(earlier.cycle)
            history[month] = history.get(month, 0) + earlier.usage
    return BillDetail(
        first_day=period.first_day,
        last_day=period.last_day,
        month=month_text(period.cycle),
        opening_index=period.opening_index,
        closing_index=period.closing_index,
        usage=period.usage,
        estimated=period.estimated,
        meter_exchanged=any(isinstance(fact, MeterExchanged) for fact in period.facts),
        max_flow=term.in_cycle(period.cycle).max_flow if term else None,
        unit_price=bill.unit_price,
        adjustment=bill.adjustment,
        subsidy_per_m3=bill.subsidy_per_m3,
        parts={name: amount for name, amount in parts.items() if amount or name.endswith("_charge")},
        usage_by_month=history,
        season=_season(bill),
        priced_as=bill.fallback.name.ja if bill.fallback else None,
        contracted=_contracted(timeline, bill),
        discounts=tuple((granted.rule.name.ja, granted.amount) for granted in bill.granted if granted.amount),
        meters=tuple(map(_meter, period.parts)),
        meter=None if period.parts else timeline.meters[0].number(period.closed - DAY),
        shares=tuple(ShareDetail(**share._asdict()) for share in bill.shares),
        rise=news.rise(timeline, bill, reference),
        **more,
        progress=_progress(term, period) if term and not period.cut_short else None,
    )


def _meter(part: Period) -> MeterDetail:
    shown = {name: getattr(part, name) for name in ("opening_index", "closing_index", "usage", "estimated")}
    exchanged = any(isinstance(fact, MeterExchanged) for fact in part.facts)
    return MeterDetail(
        number=part.meter.number(part.closed - DAY) if part.meter else None, exchanged=exchanged, **shown
    )


def _progress(term: Term, period: Period) -> TermProgress:
    """Returns the term's progress as it stood when that period closed."""
    amendments = [amendment for amendment in term.amendments if amendment.cycle <= period.cycle]
    return progress(
        replace(term, periods=[x for x in term.periods if x.closed <= period.closed], amendments=amendments)
    )


def _season(bill: Bill) -> tuple[int, ...]:
    price, rule = bill.edition.price, bill.edition.fallback
    if rule and bill.fallback:
        return rule.months
    months = price.seasons.get(price.season(month_number(bill.period.cycle)), range(1, 13))
    own = tuple(month for month in months if not rule or month not in rule.months)
    return own if len(own) < 12 else ()


def _contracted(timeline: Timeline, bill: Bill) -> tuple[ContractedVolume, ...]:
    term = timeline.term_of(bill.period)
    quantities = term.in_cycle(bill.period.cycle) if term else None
    if not quantities or bill.fallback or bill.shares or not (quantities.day_volume or quantities.night_volume):
        return ()
    parts = basic_of(bill.edition, timeline.application, quantities, bill.period.cycle).parts
    return tuple(
        ContractedVolume(kind=part.kind, volume=part.quantity, rate=part.rate)
        for part in parts
        if part.kind != "flow_charge"
    )
