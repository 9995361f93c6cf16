"""Lets an old system's unpaid invoices stand beside this ledger's documents. They are no sales, and never print."""

from collections.abc import Iterator
from datetime import date

from domain.contract.facts import Facts
from domain.contract.takeover import OldItem, unpaid_by_number
from domain.contract.timeline import Timeline
from domain.money import TaxClass, contained_tax
from domain.records.agreement import Applied
from domain.records.billing.documents import EARLIER, Addressee, DocumentIssued, DocumentLine, TaxTotal
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.tariffs.rules import Charging
from projections.receivables.debts import Debt


def earlier_item(kind: str, day: date) -> str:
    return f"{EARLIER}{kind}:{day}"


def old_debts(facts: Facts, reference: Reference) -> Iterator[tuple[Debt, Edition]]:
    """Gives the debts that were taken over. What another system invoiced counts as asked for from its own date."""
    application = facts.first(Applied)
    for number, items in unpaid_by_number(facts).items() if application else ():
        for item in items:
            assert application
            line = _line(item, edition := reference.edition_near(application.tariff, item.date))
            due, rate = item.due or edition.due.after(item.date), (line.tax_class, line.tax_percent)
            asked = item.date, number, line.item, rate, item.amount
            yield Debt(line.item, item.kind, item.date, due, item.unpaid or 0, *asked), edition


def old_invoices(
    facts: Facts, reference: Reference, timeline: Timeline | None, *, every: bool = False
) -> list[DocumentIssued]:
    """Returns a stand-in for each, or for those that the timeline's opening carries."""
    if not ((found := unpaid_by_number(facts)) and (application := facts.first(Applied))):
        return []
    if timeline and timeline.opening and not every:
        found = {debt.number: found[debt.number] for debt in timeline.opening.items.debts if debt.number in found}
    return [_stand_in(number, items, application, reference, timeline) for number, items in found.items()]


def _stand_in(
    number: str, items: list[OldItem], application: Applied, reference: Reference, timeline: Timeline | None
) -> DocumentIssued:
    day = max(item.date for item in items)
    edition = reference.edition_near(application.tariff, day)
    lines = tuple(_line(item, reference.edition_near(application.tariff, item.date)) for item in items)
    name, account = (timeline.customer_on(day), timeline.account_on(day)) if timeline else (application.customer, None)
    return DocumentIssued(
        number=number,
        serial=0,
        position=0,
        software="",
        kind="invoice",
        contract=application.contract,
        date=day,
        due=min(item.due or edition.due.after(item.date) for item in items),
        supplier=edition.supplier,
        tariff=edition.tariff,
        edition=edition.date,
        addressee=Addressee(name=name, site=application.site),
        account=None if account == application.contract else account,
        lines=lines,
        taxes=tuple(
            TaxTotal(
                tax_class=line.tax_class,
                tax_percent=line.tax_percent,
                amount=line.amount,
                tax=contained_tax(line.amount, line.tax_percent),
            )
            for line in lines
        ),
        credit_applied=sum(item.amount - (item.unpaid or 0) for item in items),
    )


def _line(item: OldItem, edition: Edition) -> DocumentLine:
    rule = edition.lateness if item.kind.startswith("late_") else getattr(edition, item.kind, None)
    usual: TaxClass = "outside" if item.kind.startswith("deposit") else "taxable"
    tax_class = rule.tax_class if isinstance(rule, Charging) else usual
    return DocumentLine(
        item=earlier_item(item.kind, item.date),
        kind=item.kind,
        date=item.date,
        amount=item.amount,
        tax_class=tax_class,
        tax_percent=edition.tax.percent if tax_class == "taxable" else 0,
    )
