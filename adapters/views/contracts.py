"""A contract's statement and its explanations."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

from adapters.files.editions import built_in_editions
from adapters.views.problems import Json, problem
from domain.contract.checks.objections import lapsed_conditions, objections
from domain.contract.takeover import OldItem
from domain.contract.terms import Term
from domain.events import Event
from domain.money import price_text
from domain.months import month_text
from domain.records.base import Record
from domain.tariffs.edition import Edition
from domain.text import Language
from projections.invoicing.issued import Discrepancy
from projections.results import Bill, Blocked, Charge, MissingPrice
from projections.statement import Statement
from projections.step_labels import ASSUMPTIONS, ROUNDINGS, STATED_BY_AN_EDITION, STEP_LABELS
from projections.trace import Trace


def statement(result: Statement, language: Language, discrepancies: Iterable[Discrepancy] = ()) -> Json:
    timeline = result.timeline
    concerns = [*objections(timeline), *lapsed_conditions(timeline), *result.warnings] if timeline else []
    shown: Json = {
        "contract": result.contract,
        "tariff": timeline.application.tariff if timeline else None,
        "bills": [bill(one) | _as_invoiced(one, result) for one in result.bills],
        "charges": [charge(one) for one in result.charges],
        "terms": [term(one) for one in timeline.terms] if timeline else [],
        "blocked": [blocked(one, language) for one in result.blocked],
        "cut_off": timeline.cut_off_since.isoformat() if timeline and timeline.cut_off_since else None,
        "total": result.total,
        "balance": result.account.balance,
        "warnings": [problem(concern, language) for concern in concerns],
    }
    if found := [discrepancy(one) for one in discrepancies]:
        shown["discrepancies"] = found
    return shown


def _as_invoiced(one: Bill, result: Statement) -> Json:
    due = result.account.demands.due_of(one.item)
    return {"invoice_due": due and due.isoformat()}


def bill(one: Bill) -> Json:
    period = one.period
    return {
        "date": period.closed.isoformat(),
        "customer": one.customer,
        "usage": period.usage,
        "unit_price": price_text(one.unit_price),
        "amount": one.amount,
        "tax": one.tax,
        "due": one.due.isoformat(),
        "month": month_text(period.cycle),
        "days": period.days,
        "estimated": period.estimated,
        "subsidy": one.unsubsidised - one.amount,
        "discounts": sum(granted.amount for granted in one.granted),
    }


def charge(one: Charge) -> Json:
    return {
        "date": one.date.isoformat(),
        "kind": one.kind,
        "status": one.status,
        "amount": one.amount,
        "computed": one.amount if one.computed is None else one.computed,
        "due": one.due.isoformat() if one.due else None,
        "tax_class": one.tax_class,
        "tax": one.tax,
        "clause": one.clause,
        "description": one.description,
    }


def term(one: Term) -> Json:
    return {
        "max_flow": one.quantities.max_flow,
        "next_floor": one.next_floor.record.flow if one.next_floor else None,
        "floor_waived": one.floor_waiver is not None,
        "starts": one.starts.isoformat(),
        "end_month": month_text(one.end_month),
        "annual_plan": sum(one.quantities.monthly_usage),
        "usage": sum([period.usage for period in one.periods]),
    }


def blocked(one: Blocked, language: Language) -> Json:
    reason = one.reason(language) + (f" [{one.clause}]" if one.clause else "")
    return {"date": one.date.isoformat(), "reason": reason, "clause": one.clause, "missing": missing_price(one.missing)}


def missing_price(one: MissingPrice | None) -> Json | None:
    """Returns the record that would supply it, less its figures."""
    if not one:
        return None
    if one.tariff:
        return {"type": "unit_adjustment", "tariff": one.tariff, "month": month_text(one.month)}
    return {"type": "fuel_prices", "window_end": month_text(one.month), "fuels": list(one.fuels)}


def positions(events: Iterable[Event]) -> dict[int, int]:
    """Maps the identity of each record to the position of its event, for `steps`."""
    return {id(event.record): event.position for event in events}


def steps(trace: Trace, edition: Edition | None, position_of: Mapping[int, int], language: Language) -> list[Json]:
    ours = {(published.edition.tariff, published.edition.date) for published in built_in_editions()}
    stated = STATED_BY_AN_EDITION if edition and (edition.tariff, edition.date) not in ours else ()
    return [
        {
            "name": step.name,
            "label": STEP_LABELS[step.name](language),
            "clause": step.clause,
            "formula": step.formula,
            "value": step.value,
            "working": step.working(language),
            "result": step.result(language),
            "rounding": ROUNDINGS[step.rounding](language) if step.rounding else None,
            "assumption": ASSUMPTIONS[step.assumption](language)
            if step.assumption and step.assumption not in stated
            else None,
            "events": sorted({position_of[id(used)] for used in step.uses if id(used) in position_of}),
        }
        for step in trace.steps
    ]


def explanation(subject: Bill | Charge, position_of: Mapping[int, int], language: Language) -> Json:
    """Returns a bill's or charge's explanation.

    Its steps end at its amount. What follows from a bill's amount is under `afterwards`.
    """
    worked = {
        "steps": steps(subject.why, subject.edition, position_of, language),
        "edition": subject.edition.date.isoformat(),
    }
    if isinstance(subject, Charge):
        return {**charge(subject), **worked, "afterwards": []}
    return {
        "kind": "bill",
        **bill(subject),
        **worked,
        "afterwards": steps(subject.afterwards, subject.edition, position_of, language),
    }


def old_explanation(item: OldItem, worked: Bill | None, position_of: Mapping[int, int], language: Language) -> Json:
    """Explains what an old system billed. Our own working comes first, where its bill can be priced."""
    why, afterwards = worked.why.branch() if worked else Trace(), Trace()
    why.step("billed_earlier", "", item.number or "", item.amount, uses=[item] if isinstance(item, Record) else ())
    afterwards.step("unpaid_earlier", "", "", item.unpaid or 0)
    shown = {"kind": item.kind, "date": item.date.isoformat(), "amount": item.amount, "taken_over": True}
    traces, edition = {"steps": why, "afterwards": afterwards}, worked.edition if worked else None
    return shown | {name: steps(trace, edition, position_of, language) for name, trace in traces.items()}


def explanations(result: Statement, position_of: Mapping[int, int], language: Language) -> list[Json]:
    subjects: list[Bill | Charge] = [*result.bills, *result.charges]
    return [explanation(subject, position_of, language) for subject in subjects]


def discrepancy(one: Discrepancy) -> Json:
    return {**asdict(one), "difference": one.computed - one.issued}
