"""What-ifs and advice as plain data. Like `adapters.views`, its keys are a promise."""

from collections import defaultdict
from datetime import date

from adapters import views
from adapters.views import Json
from domain.months import month_text
from domain.text import Language, Text
from projections.whatif.alternatives import Alternative
from projections.whatif.comparison import Comparison, Side
from projections.whatif.headline import Headline
from projections.whatif.leaving import Exit
from projections.whatif.more_gas import Gap
from projections.whatif.next_flow import FlowOption

_LISTS = ("bills", "charges", "terms", "blocked", "warnings")


def comparison(result: Comparison, lead: Headline, scenario: str, language: Language) -> Json:
    """Returns a what-if's answer. `scenario` says in words what was asked."""
    before, after = side(result.before, language), side(result.after, language)
    totals = ((was.contract, was.total, now.total) for was, now in result.neighbours if was.total != now.total)
    neighbours = [{"contract": name, "before": was, "after": now, "difference": now - was} for name, was, now in totals]
    return {
        "name": result.name,
        "summary": _summary(lead, scenario, [*map(_also, neighbours)], language),
        "before": before,
        "after": after,
        "difference": result.difference,
        "comparable": result.comparable,
        "changes_on": result.changes_on.isoformat() if result.changes_on else None,
        "pays_off": month_text(month) if (month := lead.pays_off) else None,
        "stops_at_change": result.stops_at_change,
        "months": _months(before, after),
        "charges": _charges(before, after),
        "neighbours": neighbours,
        "assumptions": [assumption(language) for assumption in (*result.assumptions, *map(_also, neighbours))],
        "warnings": [views.problem(warning, language) for warning in result.warnings],
    }


def _summary(lead: Headline, scenario: str, notes: list[Text], language: Language) -> Json:
    priced, since, through = lead.priced, month_text(lead.since), month_text(lead.through)
    bills = priced.before.statements[0].bills
    read = max((bill.period.cycle for bill in bills if bill.date <= priced.before.forecast_after), default=0)
    charges = _charges(side(priced.before, language), side(priced.after, language))
    return {
        "scenario": scenario,
        "since": since,
        "through": through,
        "one_off": lead.one_off,
        "running": lead.running,
        "net": lead.net,
        "uncertain": lead.uncertain,
        "months": [
            {
                "month": month_text(month),
                "before": old,
                "after": new,
                "difference": None if old is None or new is None else new - old,
                "forecast": month > read,
            }
            for month, (old, new) in lead.gas.items()
        ],
        "charges": [row for row in charges if row["date"][:7] <= through],
        "assumptions": [assumption(language) for assumption in (*priced.assumptions, *lead.notes, *notes)],
    }


def _also(neighbour: Json) -> Text:
    name, yen = neighbour["contract"], neighbour["difference"]
    return Text(
        f"{name}, on the same meter, changes by {yen:+,} yen, which the difference leaves out.",
        f"同じメーターの契約 {name} も {yen:+,} 円変わります。差額には含みません。",
    )


def side(one: Side, language: Language) -> Json:
    """Returns one side's statement.

    A successor's rows follow the contract's own, marked `successor`; forecast rows, `forecast`.
    """
    merged, *successors = (views.statement(statement, language) for statement in one.statements)
    for successor in successors:
        for name in _LISTS:
            merged[name] += [{**row, "successor": True} for row in successor[name]]
        merged["total"] += successor["total"]
        merged["balance"] += successor["balance"]
    for row in (*merged["bills"], *merged["charges"]):
        if date.fromisoformat(row["date"]) > one.forecast_after:
            row["forecast"] = True
    return merged


def _months(before: Json, after: Json) -> list[Json]:
    """Returns the bills by cycle."""
    rows: dict[str, Json] = defaultdict(lambda: {"before": 0, "after": 0, "forecast": False})
    for name, statement in (("before", before), ("after", after)):
        for bill in statement["bills"]:
            rows[bill["month"]][name] += bill["amount"]
            rows[bill["month"]]["forecast"] |= "forecast" in bill
    return [{"month": month, **row, "difference": row["after"] - row["before"]} for month, row in sorted(rows.items())]


def _charges(before: Json, after: Json) -> list[Json]:
    """Compares the charges. Only what is due counts toward `difference`, as in a statement's total."""
    rows: dict[tuple[str, str], Json] = {}
    empty = {
        "before": None,
        "before_status": None,
        "after": None,
        "after_status": None,
        "difference": 0,
        "forecast": False,
    }
    for name, statement, sign in (("before", before, -1), ("after", after, 1)):
        for charge in statement["charges"]:
            row = rows.setdefault((charge["date"], charge["kind"]), {**empty, "clause": charge["clause"]})
            row[name], row[f"{name}_status"] = (row[name] or 0) + (charge["amount"] or 0), charge["status"]
            row["difference"] += sign * charge["amount"] if charge["status"] == "due" else 0
            row["forecast"] |= "forecast" in charge
    return [{"date": day, "kind": kind, **row} for (day, kind), row in sorted(rows.items())]


def flow_option(one: FlowOption, language: Language) -> Json:
    refusal = views.problem(one.refusal, language) if one.refusal else None
    return {"flow": one.flow, "cost": one.cost, "overage": one.overage, "table": one.table, "refusal": refusal}


def exit_cost(one: Exit) -> Json:
    return {"date": one.date.isoformat(), "cost": one.cost, "charges": one.charges, "uncertain": one.uncertain}


def alternative(one: Alternative, language: Language) -> Json:
    refusal = views.problem(one.refusal, language) if one.refusal else None
    costs = {"yearly": one.yearly, "switching": one.switching}
    return {"name": one.name(language), "set": one.changes, **costs, "refusal": refusal}


def gap(one: Gap) -> Json:
    needed = None if one.more is None else one.forecast + one.more
    return {
        "kind": one.kind,
        "charge": one.charge,
        "more": one.more,
        "month": month_text(one.month),
        "still_to_take": needed,
    }
