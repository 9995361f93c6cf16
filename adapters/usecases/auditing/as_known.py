"""One bill as it was known at some moment of its contract's history, beside the bill as it is known now."""

from datetime import date

from adapters import views
from adapters.usecases.contracts.statements import subject_of
from adapters.usecases.known_at import position_of
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.views.findings import findings, side_by_side, steps_at
from domain.events import Event
from domain.text import Language
from projections.statement import replay


def bill_as_known(office: Office, contract: str, day: date, *, known_at: str | None, language: Language = "en") -> Json:
    """A dispute's findings, with `steps` from `known_at`, which is the invoice's moment unless given.

    `moments` are the positions worth looking from: the contract's records, this bill's documents, and its prices.
    """
    with office.store.reading() as log:
        head = log.head().position
        known, reference = log.contract(contract, head), log.reference(head)
        issued = list(zip(known.documents(), known.issued, strict=True))
        asked = position_of(log, known_at) if known_at else None
    found = findings(known, reference, [document for document, _ in issued], day, language)
    if not found["documents"]:
        subject_of(replay(known, reference), day, "bill")
    position = asked if asked is not None else found["documents"][0]["position"] if found["documents"] else head
    then, now = (steps_at(known, reference, day, at, language) for at in (position, head))

    prices = {at for step in now for at in step["events"]}
    prices |= {event["position"] for part in found["parts"] for event in part["events"]}
    first, numbers = known.events[0].position, {document["number"] for document in found["documents"]}
    moments: dict[int, Event] = {e.position: e for e in reference.events if e.position in prices and e.position > first}
    moments |= {event.position: event for event in known.events}
    moments |= {document.position: event for document, event in issued if document.number in numbers}
    bill = replay(known.at(position), reference.at(position)).bill_on(day)
    return found | {
        "known_at": position,
        "position": head,
        "then": bill.amount if bill else None,
        "steps": side_by_side(then or None, now),
        "moments": [{"known_at": at, "event": views.event(moments[at])} for at in sorted(moments)],
    }
