"""外税: tax on an amount worked out from prices before tax."""

from domain.money import TaxClass, Yen, truncate
from domain.tariffs.edition import Edition
from projections.trace import Trace


def with_tax(edition: Edition, amount: Yen, why: Trace, tax_class: TaxClass = "taxable") -> Yen:
    """Adds the tax, if the edition's prices lack it.

    The tax that is added here is also the tax contained in the result, so what follows need not know.
    """
    rule = edition.tax
    if not rule.added or tax_class != "taxable":
        return amount
    total = truncate(amount * rule.factor)
    why.step("tax_added", rule.clause, f"{amount:,} × {rule.percent}%", total - amount, rounding="cut_yen")
    why.step("with_tax", rule.clause, f"{amount:,} + {total - amount:,}", total, assumption="tax_added")
    return total
