"""Results as plain data. This is what `--json`, the API and the `yakkan` module give, so its keys are a promise."""

from adapters.views.contracts import blocked, discrepancy, explanation, explanations, positions, statement, steps
from adapters.views.ledger import account, contract, covering, document, event, held, record, task
from adapters.views.price_series import fuel_series, price_series
from adapters.views.problems import Json, problem
from adapters.views.reference import edition, editions, prices

__all__ = [
    "Json",
    "account",
    "blocked",
    "contract",
    "covering",
    "discrepancy",
    "document",
    "edition",
    "editions",
    "event",
    "explanation",
    "explanations",
    "fuel_series",
    "held",
    "positions",
    "price_series",
    "prices",
    "problem",
    "record",
    "statement",
    "steps",
    "task",
]
