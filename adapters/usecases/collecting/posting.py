"""Reminders on paper: today's, which are recorded first, and any day's again."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryFile

from adapters.files.documents.binding import bind
from adapters.files.documents.letter import letter_copy, render_letter
from adapters.files.documents.press import typeset_together
from adapters.files.documents.reminder_letter import reminder_letter
from adapters.files.source import file_errors
from adapters.store import letters
from adapters.usecases.billing import merging, printing
from adapters.usecases.collecting import reminding
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.views import reminders as views
from domain.problems import NotFound, Place, Problem, Refused
from domain.records.reminders import ReminderIssued
from domain.text import Text


@dataclass(frozen=True, slots=True)
class Post:
    letters: list[Json]
    warnings: list[Problem]


def remind(office: Office, out: Path | None = None, *, dry_run: bool = False) -> Post:
    """Without a folder they are only recorded. Nothing is, unless a letter can be set and the folder written to."""
    due = reminding.outlook(office)
    if dry_run or not due.letters:
        return _post(due.letters, None)
    render_letter(reminder_letter(due.letters[0]))
    if out:
        with file_errors(out):
            out.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=out).close()
    issued = reminding.issue(office, due)
    try:
        return _post(issued, out)
    except Refused as refusal:
        again = f"`yakkan remind --again {office.today}`"
        message = Text(
            f"the letters are recorded; print them with {again}", f"書面は記録済みです。{again} で印刷できます"
        )
        raise Refused(*refusal.problems, Problem(message)) from None


def again(office: Office, day: date, out: Path | None) -> Post:
    """That day's letters, as they were. Nothing is recorded."""
    return _post(_of_day(office, day), out)


def merged(office: Office, day: date) -> bytes:
    """That day's letters as one PDF."""
    found = _of_day(office, day)
    merging.refuse_over(merging.VOLUME, len(found))
    return bind(batch.content for batch in typeset_together(letter_copy(reminder_letter(one)) for one in found))


def _of_day(office: Office, day: date) -> list[ReminderIssued]:
    with office.store.reading() as log:
        if found := list(letters.of_day(log, day)):
            return found
    raise NotFound.because(f"no letter was issued on {day}", f"{day} に発行した書面はありません", field="date")


def _post(found: Sequence[ReminderIssued], out: Path | None) -> Post:
    homeless = Text("has no address to send it to", "送付先の住所がありません")
    warnings = [
        Problem(homeless, contract=one.debts[0].contract, place=Place(one.number) if one.number else None)
        for one in found
        if not one.address
    ]
    if out:
        warnings += printing.save((render_letter(reminder_letter(one)) for one in found), out).warnings
    return Post([views.letter(one) for one in found], warnings)
