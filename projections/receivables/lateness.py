"""延滞利息 and 遅収料金: what paying late adds, on the part that was paid late."""

from datetime import date

from domain.money import Yen, contained_tax, figure, truncate
from domain.records.payments import PaymentReceived
from domain.tariffs.edition import Edition
from projections.trace import Trace


def late_amount(edition: Edition, payment: PaymentReceived, *, bill: date, paid: Yen, due: date, why: Trace) -> Yen:
    """Once the days of grace have passed, they count too."""
    rule, days = edition.lateness, (payment.date - due).days
    if not rule or payment.supplier_delay or days <= rule.grace_days:
        return 0
    why.step("days_late", rule.clause, f"{bill}: {payment.date} − {due}", days, reading="lateness", uses=[payment])
    if rule.rule == "surcharge":
        amount = truncate(paid * rule.rate)
        why.step("late_surcharge", rule.clause, f"{paid:,} × {1 + rule.rate} − {paid:,}", amount, rounding="cut_yen")
        return amount
    tax = contained_tax(paid, edition.tax.percent)
    amount = truncate((paid - tax) * days * rule.rate)
    formula = f"({paid:,} − {tax:,}) × {days} × {figure((rule.rate * 100).normalize())}%"
    why.step("late_interest", rule.clause, formula, amount, rounding="cut_yen")
    return amount
