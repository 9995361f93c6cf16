"""A bill or charge as it was known at some moment of its contract's history, beside what is known now."""

from datetime import date

from adapters import views
from adapters.usecases.auditing.evidence import disputed
from adapters.usecases.known_at import position_of
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.views.findings import charges, findings, side_by_side, steps_at
from domain.events import Event
from domain.text import Language
from projections.statement import replay


def as_known(
    office: Office, contract: str, day: date, *, kind: str, known_at: str | None, language: Language = "en"
) -> Json:
    """Returns a dispute's findings, with `steps` from `known_at`, which is the invoice's moment unless given.

    `moments` are the positions worth looking from: the contract's records, its own documents, and its prices.
    """
    with office.store.reading() as log:
        known, reference, head = log.contract(contract), log.reference(), log.position
        issued = list(zip(known.documents(), known.issued, strict=True))
        asked = position_of(log, known_at) if known_at else None
    subject = disputed(known, reference, day, kind)
    found = findings(known, reference, known.documents(), subject, language)
    position = asked if asked is not None else found["documents"][0]["position"] if found["documents"] else head
    then, now = (steps_at(known, reference, subject, at, language) for at in (position, head))

    prices = {at for step in now for at in step["events"]}
    prices |= {event["position"] for part in found["parts"] for event in part["events"]}
    first, numbers = known.events[0].position, {document["number"] for document in found["documents"]}
    moments: dict[int, Event] = {e.position: e for e in reference.events if e.position in prices and e.position > first}
    moments |= {event.position: event for event in known.events}
    moments |= {document.position: event for document, event in issued if document.number in numbers}
    statement = replay(known.at(position), reference.at(position))
    return found | {
        "known_at": position,
        "position": head,
        "then": subject.figure(statement),
        "charges_then": charges(statement, subject),
        "steps": side_by_side(then or None, now),
        "moments": [{"known_at": at, "event": views.event(moments[at])} for at in sorted(moments)],
    }
