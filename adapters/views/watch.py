"""The watch on commitments as plain data. Like `adapters.views`, its keys are a promise."""

from datetime import date

from adapters.views import Json, problem
from domain.text import Language
from projections.whatif.watch import Watched


def watch(one: Watched, today: date, language: Language) -> Json:
    application, peak = one.timeline.application, one.peak
    return {
        "contract": application.contract,
        "customer": one.timeline.customer_on(today),
        "tariff": application.tariff,
        **one.gas.model_dump(),
        "peak": peak and {"date": peak.record.date.isoformat(), "flow": peak.record.flow},
        "peak_limit": one.peak_limit,
        "charges": [{"kind": x.kind, "amount": x.amount, "status": x.status, "clause": x.clause} for x in one.charges],
        "warnings": [problem(one.unpriced, language)] if one.unpriced else [],
    }
