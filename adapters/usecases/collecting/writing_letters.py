"""Reminders on paper: today's, which are recorded first, and any day's again."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryFile
from typing import cast

from adapters.batching import batches
from adapters.files.documents.binding import bind
from adapters.files.documents.letter import letter_copy, render_letter
from adapters.files.documents.letters.reminder_letter import reminder_letter
from adapters.files.documents.press import typeset_together
from adapters.files.output import make_folder
from adapters.files.source import file_errors
from adapters.store.collecting import letters, papers
from adapters.store.log import Log
from adapters.usecases.billing import merging, printing
from adapters.usecases.collecting import reminding
from adapters.usecases.collecting.writing_out import end_papers
from adapters.usecases.office import Office
from adapters.views import Json
from adapters.views import reminders as views
from domain.problems import Conflict, NotFound, Place, Problem
from domain.records.collecting.reminders import ReminderIssued
from domain.text import Text


@dataclass(frozen=True, slots=True)
class Post:
    letters: list[Json]
    warnings: list[Problem]


def remind(
    office: Office,
    out: Path | None = None,
    *,
    dry_run: bool = False,
    printed_later: bool = False,
    as_shown: str | None = None,
) -> Post:
    """Records the letters that are due, and writes them with any of today's that are still unwritten.

    With no folder they count as handed over, unless they are to be `printed_later` by `merged`. Nothing is recorded
    unless a letter can be set and the folder written to. Raises `Conflict` if the letters are not `as_shown`, the
    digest of an earlier outlook.
    """
    if not dry_run:
        _let_lapse(office)
    due = reminding.outlook(office)
    if dry_run:
        return _post([*_unwritten(office)[1], *due.letters], None, due.held_back)
    if due.letters and as_shown not in (None, due.digest):
        raise Conflict.because("other letters are due by now", "発行する書面が変わりました")
    if due.letters:
        render_letter(reminder_letter(due.letters[0]))
        if out:
            make_folder(out)
            with file_errors(out):
                TemporaryFile(dir=out).close()
    on_paper = bool(out) or printed_later
    issued = reminding.issue(office, due, needs_paper=on_paper)
    positions, waiting = _unwritten(office)
    post = _post(waiting if on_paper else [*waiting, *issued], out, due.held_back)
    end_papers(office, [] if printed_later else positions, written=True)
    return post


def _let_lapse(office: Office) -> None:
    """Lets unwritten letters lapse after their day, or once one of their contracts has changed, as by a payment."""
    with office.store.reading() as log:
        stale = [
            paper.position
            for paper in papers.unwritten(log, "letters")
            if paper.decided.date != office.today
            or log.at(paper.position).changed_since()
            & {debt.contract for letter in _of(log, paper) for debt in letter.debts}
        ]
    end_papers(office, stale, written=False)


def _unwritten(office: Office) -> tuple[list[int], list[ReminderIssued]]:
    """Returns today's papers that are still to be written, and their letters."""
    with office.store.reading() as log:
        waiting = [paper for paper in papers.unwritten(log, "letters") if paper.decided.date == office.today]
        return [paper.position for paper in waiting], [letter for paper in waiting for letter in _of(log, paper)]


def _of(log: Log, paper: papers.Paper) -> list[ReminderIssued]:
    return [cast(ReminderIssued, event.record) for some in batches(paper.positions) for event in log.events_at(some)]


def again(office: Office, day: date, out: Path | None) -> Post:
    """Prints that day's letters again, as they were. Nothing is recorded."""
    return _post(_of_day(office, day), out)


def merged(office: Office, day: date) -> bytes:
    """Returns that day's letters as one PDF. Today's count as written from then on."""
    _let_lapse(office)
    positions, found = _unwritten(office)[0] if day == office.today else [], _of_day(office, day)
    merging.refuse_over(merging.VOLUME, len(found))
    content = bind(
        batch.content for batch in typeset_together(letter_copy(reminder_letter(letter)) for letter in found)
    )
    end_papers(office, positions, written=True)
    return content


def _of_day(office: Office, day: date) -> list[ReminderIssued]:
    with office.store.reading() as log:
        if found := list(letters.of_day(log, day, papers.void_letters(log, office.today))):
            return found
    raise NotFound.because(f"no letter was issued on {day}", f"{day} に発行した書面はありません", field="date")


def _post(found: Sequence[ReminderIssued], out: Path | None, more: Sequence[Problem] = ()) -> Post:
    homeless = Text("has no address to send it to", "送付先の住所がありません")
    warnings = [
        Problem(homeless, contract=letter.debts[0].contract, place=Place(letter.number) if letter.number else None)
        for letter in found
        if not letter.address
    ]
    if out:
        warnings += printing.save((render_letter(reminder_letter(letter)) for letter in found), out).warnings
    return Post([views.letter(letter) for letter in found], [*more, *warnings])
