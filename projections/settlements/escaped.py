"""A cancellation in a term's last month, which escapes both the cancellation charge and the settlements."""

from collections.abc import Sequence
from datetime import date

from domain.contract.terms import Term, usual_reading
from domain.contract.timeline import Timeline
from domain.months import month_of
from domain.problems import Problem
from domain.records.agreement import CUSTOMERS_SIDE, ground
from domain.records.labels import VALUE_LABELS
from domain.text import Text
from projections.pricing import Pricing, Waiting
from projections.results import CannotPrice, Charge
from projections.settlements.first_year import first_year_settlement
from projections.settlements.shortfalls import shortfalls, targets

_LEAVING = Text("leaving before the term's last reading", "最終月の定例検針を待たずに解約する場合")


def term_left_in_its_last_month(timeline: Timeline) -> Term | None:
    ending, term = timeline.ending, timeline.terms[-1] if timeline.terms else None
    if not (ending and term) or term.complete or ground(ending) not in CUSTOMERS_SIDE:
        return None
    usual = None if timeline.ended else usual_reading(timeline.periods, term.end_month)
    return term if month_of(ending.date) == term.end_month and ending.date < (usual or date.max) else None


def escaped(pricing: Pricing, charges: Sequence[Charge]) -> list[Problem]:
    """Warns of each year-end settlement that the customer escapes. `charges` are those that there are."""
    timeline = pricing.timeline
    term, contract = term_left_in_its_last_month(timeline), timeline.application.contract
    if not term or any(charge.kind == "cancellation" for charge in charges):
        return []
    if not timeline.ended:
        clauses = ", ".join(target.rule.clause for target in targets(term.edition, term))
        message = Text(f"{_LEAVING.en} escapes any year-end settlement", f"{_LEAVING.ja}、年間の未達精算は行われません")
        return [Problem(message, clause=clauses, contract=contract)] if clauses else []
    try:
        missed = [*shortfalls(pricing, term), *first_year_settlement(pricing, term)]
    except (Waiting, CannotPrice):
        return []
    return [
        Problem(_escapes(charge), clause=charge.clause, contract=contract) for charge in missed if charge.amount != 0
    ]


def _escapes(charge: Charge) -> Text:
    name, amount = VALUE_LABELS[charge.kind], charge.amount
    figure = Text("", "") if amount is None else Text(f" of {amount:,} yen", f" {amount:,} 円")
    return Text(
        f"{_LEAVING.en} escapes a {name.en.lower()}{figure.en}, and no month remains for a cancellation charge",
        f"{_LEAVING.ja}、{name.ja}{figure.ja}は発生せず、中途解約精算額もありません",
    )
