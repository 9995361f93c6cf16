"""A disputed bill as plain data: as issued, as known now, and what made the difference.

It takes no database, so that a dossier can be recomputed from its own contents.
"""

from collections.abc import Sequence
from datetime import date
from difflib import SequenceMatcher
from itertools import zip_longest

from adapters import views
from adapters.views import Json
from domain.contract.aggregate import Contract
from domain.records.documents import DocumentIssued
from domain.reference import Reference
from domain.text import Language
from projections.invoicing.attribution import amount_at, attribute
from projections.statement import replay


def concerning(documents: Sequence[DocumentIssued], day: date) -> list[DocumentIssued]:
    """The invoice of the bill that closes on a day, and the notes that correct it."""
    return [
        one
        for one in documents
        if one.moves_money and any((line.kind, line.date) == ("bill", day) for line in one.lines)
    ]


def findings(
    contract: Contract, reference: Reference, documents: Sequence[DocumentIssued], day: date, language: Language
) -> Json:
    """`now` is 0 for a bill that no longer exists, and None for one that is blocked."""
    item, documents = f"bill:{day}", concerning(documents, day)
    shares = [sum(line.amount for line in one.lines if line.item == item) for one in documents]
    head = max(event.position for event in (*contract.events, *reference.events))
    statement, now = replay(contract, reference), amount_at(contract, reference, [item], head)
    since = documents[0].position if documents else None

    parts: list[Json] = []
    if since is not None and now is not None:
        if software := (amount_at(contract, reference, [item], since) or 0) - shares[0]:
            parts.append({"events": [], "difference": software})
        for part in attribute(contract, reference, [item], since=since):
            parts.append({"events": [views.event(event) for event in part.events], "difference": part.difference})
    then_steps = steps_at(contract, reference, day, since, language) if since is not None else None
    return {
        "contract": contract.id,
        "date": day.isoformat(),
        "customer": documents[0].addressee.name
        if documents
        else statement.timeline and statement.timeline.customer_on(day),
        "documents": [
            {
                "number": one.number,
                "kind": one.kind,
                "date": str(one.date),
                "amount": share,
                "position": one.position,
                "software": one.software,
            }
            for one, share in zip(documents, shares, strict=True)
        ],
        "issued": shares[0] if documents else None,
        "now": now,
        "difference": now - shares[0] if documents and now is not None else None,
        "blocked": statement.blocked[0].reason(language) if now is None else None,
        "steps": side_by_side(then_steps, steps_at(contract, reference, day, head, language)),
        "parts": parts,
    }


def steps_at(contract: Contract, reference: Reference, day: date, position: int, language: Language) -> list[Json]:
    """The bill's steps as known at a position, its tax and due date included. Empty if it was not known then."""
    contract, reference = contract.at(position), reference.at(position)
    bill = replay(contract, reference, explain=True).bill_on(day)
    if not bill:
        return []
    explained = views.explanation(bill, views.positions([*contract.events, *reference.events]), language)
    return [*explained["steps"], *explained["afterwards"]]


def side_by_side(then: list[Json] | None, now: list[Json]) -> list[Json]:
    """Pairs the steps of two explanations. With no `then`, nothing counts as changed."""
    before, rows = then or [], []
    matcher = SequenceMatcher(None, [step["name"] for step in before], [step["name"] for step in now], autojunk=False)
    for tag, a, a_end, b, b_end in matcher.get_opcodes():
        old, new = before[a:a_end], now[b:b_end]
        pairs = zip(old, new, strict=True) if tag == "equal" else [*zip_longest(old, []), *zip_longest([], new)]
        for left, right in pairs:
            step, left, right = right or left, left or {}, right or {}
            rows.append(
                {
                    **{key: step[key] for key in ("name", "label", "clause", "rounding", "assumption")},
                    "then": left.get("value"),
                    "now": right.get("value"),
                    "formula_then": left.get("formula"),
                    "formula_now": right.get("formula"),
                    "changed": then is not None and left.get("value") != right.get("value"),
                }
            )
    return rows
