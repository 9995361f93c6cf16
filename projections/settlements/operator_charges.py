"""Charges whose amounts the terms leave to the operator: deposits, slip fees and one-off work."""

from collections import Counter

from domain.money import TaxClass
from domain.records.payments import Charged
from projections.pricing import Pricing
from projections.results import Charge
from projections.trace import verbatim


def operator_charges(pricing: Pricing) -> list[Charge]:
    charges, seen = [], Counter[tuple[object, ...]]()
    for record in sorted(pricing.timeline.facts.of(Charged), key=Charged.journal_line):
        edition, why = pricing.edition_on(record.date), pricing.trace()
        deposit = record.kind in ("deposit", "deposit_return")
        rule = edition.deposit if deposit else edition.slip_fee if record.kind == "slip_fee" else None
        usual: TaxClass = "outside" if deposit else "taxable"
        amount, clause = (
            -record.amount if record.kind == "deposit_return" else record.amount,
            rule.clause if rule else "",
        )
        why.step(record.kind, clause, verbatim(record.note), amount, uses=[record])

        charge = Charge(record.kind, record.date, amount, edition, clause, record.tax_class or usual, why)
        # The item's name must not change when another charge of the same day arrives or is voided.
        key = (record.kind, record.date, name := record.reference or record.note)
        seen[key] += 1
        charge.description, charge.variant = record.note, name if seen[key] == 1 else f"{name}:{seen[key]}"
        charges.append(charge)
    return charges
