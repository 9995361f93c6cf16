"""Leaving fields out of a stored event. A field is named by its path in the record, such as `issuer.pay_to`."""

import json
from collections.abc import Collection
from typing import Any

WITHHELD = "(withheld)"
AUTHOR = "@author"
"""Stands for the members of the event itself that name the staff."""

_STAND_INS: dict[str, object] = {
    **dict.fromkeys(("note", "reference", "account", "customer", "name", "previous", "source", "other"), WITHHELD),
    "bank_code": "0000",
    "branch_code": "000",
    "account_type": "ordinary",
    "account_number": "0000000",
    "holder": "X",
    "customer_number": "0" * 20,
    "collector_code": "0" * 10,
    "taxes": [],
    **dict.fromkeys(("index", "old_index", "new_index", "opening", "flow", "usage"), 0),
}
"""For fields that some record cannot be without. The rest are removed."""
_NEEDED_ONLY_BY = {
    "usage": ("old_reading",),
    "reference": ("credit_sent", "credit_received"),
    "account": ("payer_followed", "account_changed"),
}


def withhold(state: bytes, paths: Collection[str]) -> bytes:
    """Returns an event's bytes without those fields.

    Every other member stays as it is, whatever members an event has.
    """
    if not paths:
        return state
    event = json.loads(state)
    kind = event["record"]["type"]
    if AUTHOR in paths:
        event = {name: value for name, value in event.items() if name not in ("approved_by", "login")}
        event["recorded_by"] = WITHHELD
    # From the end of a list, so that the other paths stay true.
    for *way, last in sorted((_steps(path) for path in paths if path != AUTHOR), reverse=True):
        parent: Any = event["record"]
        for step in way:
            parent = parent[step]
        if last in _STAND_INS and kind in _NEEDED_ONLY_BY.get(last, [kind]):
            parent[last] = _STAND_INS[str(last)]
        else:
            del parent[last]
    return json.dumps(event, ensure_ascii=False, separators=(",", ":")).encode()


def _steps(path: str) -> list[Any]:
    return [int(step) if step.isdecimal() else step for step in path.split(".")]
