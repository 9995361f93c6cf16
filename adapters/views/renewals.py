"""Terms to renew as plain data. Like `adapters.views`, its keys are a promise."""

from datetime import date

from adapters.views import Json, problem, whatif
from domain.months import month_text
from domain.problems import Problem
from domain.text import Language, Text
from projections.whatif.renewal import Renewal
from projections.whatif.watch import Watched


def renewal(one: Renewal, today: date, language: Language) -> Json:
    term, application = one.term, one.timeline.application
    peak = term.next_floor.record if term.next_floor else None
    return {
        "contract": application.contract,
        "customer": one.timeline.customer_on(today),
        "tariff": application.tariff,
        "end_month": month_text(term.end_month),
        "next_start": one.starts.isoformat(),
        "max_flow": term.quantities.max_flow,
        "next_floor": peak and peak.flow,
        "peak": peak and {"date": peak.date.isoformat(), "flow": peak.flow},
        "floor_binding": bool(term.binding_floor),
        "pending": one.pending_yen,
        "shortfalls": [whatif.gap(gap) for gap in one.shortfalls],
        "carried_flow": one.carried_flow,
        "advised_flow": one.advised_flow,
        "advised": not one.no_advice,
        "importable": not one.objection,
        "warnings": [problem(warning, language) for warning in warnings(one)],
    }


def warnings(one: Renewal) -> list[Problem]:
    flow, contract = one.advised_flow, one.timeline.application.contract
    fallback = Text(f"no advice, so {flow} carries over: ", f"提案を算定できないため、引き継ぐ流量 {flow} を示します: ")
    left_out = Text(f"a renewal at {flow} is left out of the sheet: ", f"流量 {flow} での更新はシートに含めません: ")
    return [
        Problem(Text(lead.en + why.message.en, lead.ja + why.message.ja), why.field, why.clause, contract)
        for lead, why in ((fallback, one.no_advice), (left_out, one.objection))
        if why
    ]


def watch(one: Watched, today: date, language: Language) -> Json:
    application, peak = one.timeline.application, one.peak
    return {
        "contract": application.contract,
        "customer": one.timeline.customer_on(today),
        "tariff": application.tariff,
        **one.gas.model_dump(),
        "peak": peak and {"date": peak.record.date.isoformat(), "flow": peak.record.flow},
        "peak_limit": one.peak_limit,
        "charges": [
            {"kind": charge.kind, "amount": charge.amount, "status": charge.status, "clause": charge.clause}
            for charge in one.charges
        ],
        "warnings": [problem(one.unpriced, language)] if one.unpriced else [],
    }
