"""Gives drafts their numbers. That is final only under the write lock, so that each supplier's series has no gap."""

from collections.abc import Sequence
from typing import Any

from adapters.store.billing.series import Series, is_backup
from adapters.store.log import Log
from adapters.usecases.writing.proposal import Change
from domain.problems import Refused
from domain.records.billing.documents import CoveringIssued, DocumentIssued
from domain.records.collecting.reminders import ReminderIssued
from domain.records.notices import NoticeIssued

_LETTERS = {CoveringIssued: "C", ReminderIssued: "R", NoticeIssued: "N"}
"""Their numbers hold their positions."""


def refuse_in_a_backup(log: Log) -> None:
    if is_backup(log):
        raise Refused.because(
            "this is a backup, and does not know what has gone out since; to work on in it, run `yakkan restore`",
            "これはバックアップで、その後の発行分がわかりません。使うには `yakkan restore` が必要です",
        )


def number(log: Log, changes: Sequence[Change[Any]]) -> None:
    """Numbers the changes' documents in place, as if their events were the next in the log."""
    if not any(
        type(record) is DocumentIssued or type(record) in _LETTERS for change in changes for _, record in change.events
    ):
        return
    refuse_in_a_backup(log)
    position, serials, numbers = log.position, dict[str, int](), dict[str, dict[str, str]]()
    reference, series = log.reference(), Series(log)
    for change in changes:
        last = position + len(change.events)  # Their figures allow for one another, so all stand where the last does.
        for place, (stream, draft) in enumerate(change.events):
            if type(draft) is DocumentIssued:
                supplier, own = draft.supplier, numbers.setdefault(draft.contract, {})
                serial = serials[supplier] = (serials.get(supplier) or series.last(supplier)) + 1
                own[draft.number] = f"{reference.prefix_on(supplier, draft.date)}-{serial:06}"
                named = {"number": own[draft.number], "corrects": own.get(draft.corrects or "", draft.corrects)}
                change.events[place] = stream, draft.model_copy(update=named | {"serial": serial, "position": last})
            elif type(draft) is CoveringIssued or type(draft) is ReminderIssued or type(draft) is NoticeIssued:
                prefix = reference.prefix_on(draft.supplier, draft.date)
                own_number = f"{prefix}-{series.tag}{_LETTERS[type(draft)]}{position + place + 1}"
                change.events[place] = stream, draft.model_copy(update={"number": own_number})
        change.rows = [rows.numbered(numbers.get(rows.contract, {})) for rows in change.rows]
        position = last
