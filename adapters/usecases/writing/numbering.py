"""Gives drafts their numbers. That is final only under the write lock, so that each supplier's series has no gap."""

from collections.abc import Sequence
from typing import Any

from adapters.store.log import Log
from adapters.store.read_tables import last_serial
from adapters.usecases.writing.proposal import Change
from domain.records.documents import CoveringIssued, DocumentIssued
from domain.records.reminders import ReminderIssued

_LETTERS = {CoveringIssued: "C", ReminderIssued: "R"}
"""Their numbers hold their positions."""


def number(log: Log, changes: Sequence[Change[Any]]) -> None:
    """Numbers the changes' documents in place, as if their events were the next in the log."""
    if not any(type(one) is DocumentIssued or type(one) in _LETTERS for change in changes for _, one in change.events):
        return
    position, serials, numbers = log.position, dict[str, int](), dict[str, dict[str, str]]()
    reference = log.reference()
    for change in changes:
        last = position + len(change.events)  # Their figures allow for one another, so all stand where the last does.
        for place, (stream, draft) in enumerate(change.events):
            if type(draft) is DocumentIssued:
                supplier, own = draft.supplier, numbers.setdefault(draft.contract, {})
                serial = serials[supplier] = (serials.get(supplier) or last_serial(log, supplier)) + 1
                own[draft.number] = f"{reference.prefix_on(supplier, draft.date)}-{serial:06}"
                named = {"number": own[draft.number], "corrects": own.get(draft.corrects or "", draft.corrects)}
                change.events[place] = stream, draft.model_copy(update=named | {"serial": serial, "position": last})
            elif type(draft) is CoveringIssued or type(draft) is ReminderIssued:
                own_number = (
                    f"{reference.prefix_on(draft.supplier, draft.date)}-{_LETTERS[type(draft)]}{position + place + 1}"
                )
                change.events[place] = stream, draft.model_copy(update={"number": own_number})
        change.rows = [rows.numbered(numbers.get(rows.contract, {})) for rows in change.rows]
        position = last
