"""A disputed bill or charge as plain data: as issued, as known now, and what made the difference.

It takes no database, so that a dossier can be recomputed from its own contents.
"""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import cast

from adapters import views
from adapters.views import Json
from adapters.views.contracts import charge
from domain.contract.aggregate import Contract
from domain.money import Yen
from domain.records.billing.documents import DocumentIssued
from domain.reference import Reference
from domain.text import Language
from projections.invoicing.attribution import parts_of
from projections.invoicing.subject import Subject
from projections.results import Charge
from projections.statement import Statement, replay


def findings(
    contract: Contract, reference: Reference, documents: Sequence[DocumentIssued], subject: Subject, language: Language
) -> Json:
    """Returns a dispute's findings.

    `now` is 0 for what no longer exists, and None for what is blocked or cannot be computed. Once a charge is invoiced,
    `now` is what is due of it, which its notes will follow. Until then it is its figure. What an earlier system billed
    has no documents, and is `issued` as its takeover states it.
    """
    documents, statement = subject.documents(documents), replay(contract, reference)
    head = max(event.position for event in (*contract.events, *contract.issued, *reference.events))
    since, owed = documents[0].position if documents else None, subject.owed(statement)
    # One run may put the items of one date on several documents.
    issued = sum(subject.share(document) for document in documents if document.position == since)
    then_steps = steps_at(contract, reference, subject, since, language) if since is not None else None
    if documents:
        was, now = cast(Yen | None, issued), owed
    else:
        was, now = subject.billed_earlier(statement), subject.figure(statement)
    return {
        "contract": contract.id,
        "date": subject.date.isoformat(),
        "kind": subject.kind,
        "customer": documents[0].addressee.name
        if documents
        else statement.timeline and statement.timeline.customer_on(subject.date),
        "documents": [
            {
                "number": document.number,
                "kind": document.kind,
                "date": str(document.date),
                "amount": subject.share(document),
                "position": document.position,
                "software": document.software,
            }
            for document in documents
        ],
        "issued": was,
        "now": now,
        "difference": None if was is None or now is None else now - was,
        "blocked": statement.blocked[0].reason(language) if owed is None else None,
        "charges": charges(statement, subject),
        "steps": side_by_side(then_steps, steps_at(contract, reference, subject, head, language)),
        "parts": [] if since is None or owed is None else _parts(contract, reference, subject, issued, since),
    }


def charges(statement: Statement, subject: Subject) -> list[Json]:
    return [{"item": one.item, **charge(one)} for one in subject.charges(statement)]


def _parts(contract: Contract, reference: Reference, subject: Subject, issued: Yen, since: int) -> list[Json]:
    def owed_at(position: int) -> Yen | None:
        return subject.owed(replay(contract.at(position), reference.at(position)))

    software = (owed_at(since) or 0) - issued
    parts: list[Json] = [{"events": [], "difference": software}] if software else []
    for part in parts_of(owed_at, contract, reference, since=since):
        parts.append({"events": [views.event(event) for event in part.events], "difference": part.difference})
    return parts


def steps_at(
    contract: Contract, reference: Reference, subject: Subject, position: int, language: Language
) -> list[Json]:
    """Returns the steps as known at a position, a bill's tax and due date included. Empty if it was not known then."""
    contract, reference = contract.at(position), reference.at(position)
    positions, steps = views.positions([*contract.events, *reference.events]), []
    # The due and the unagreed part of a refund share one working.
    for one in {id(one.why): one for one in subject.items(replay(contract, reference, explain=True))}.values():
        explained, variant = views.explanation(one, positions, language), one.variant if isinstance(one, Charge) else ""
        steps += [step | {"variant": variant} for step in (*explained["steps"], *explained["afterwards"])]
    return steps


def side_by_side(then: list[Json] | None, now: list[Json]) -> list[Json]:
    """Pairs the steps of two explanations. With no `then`, nothing counts as changed."""
    before, rows = then or [], []
    old_names, new_names = ([(step["variant"], step["name"]) for step in steps] for steps in (before, now))
    matcher = SequenceMatcher(None, old_names, new_names, autojunk=False)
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
                    **{f"{key}_then": left.get(key) for key in ("working", "result")},
                    **{f"{key}_now": right.get(key) for key in ("working", "result")},
                    "changed": then is not None and left.get("value") != right.get("value"),
                }
            )
    return rows
