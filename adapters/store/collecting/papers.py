"""Finds the letters and bank files that are decided and not yet written, as after a crash."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from adapters.store import codec
from adapters.store.log import Log
from domain.contract.mandates import answer_to
from domain.records.banking import DebitRequested
from domain.records.collecting.papers import PapersDecided, PapersEnded
from domain.text import Text
from projections.worklist import Task


class Paper(NamedTuple):
    position: int
    decided: PapersDecided
    written: bool | None
    """False once it has lapsed, and None until either."""

    @property
    def positions(self) -> range:
        return range(self.decided.first, self.position)

    def task(self) -> Task:
        day, count = self.decided.date, self.decided.count
        if self.decided.paper == "letters":
            en = f"{count:,} letters of {day} were never written, and nothing follows from them; run `yakkan remind`"
            return Task(
                "unwritten_letters", day, Text(en, f"{day} の書面 {count:,} 通が未作成です。督促をやり直してください")
            )
        en = f"the file of {count:,} debits for {day} was never written; run `yakkan debit again`, or withdraw it"
        ja = f"{day} の振替 {count:,} 件の依頼ファイルが未作成です。再作成するか、依頼を取り消してください"
        return Task("unwritten_debits", day, Text(en, ja))


def unwritten(log: Log, paper: str | None = None) -> list[Paper]:
    """Returns those that wait, of one kind or of both. A request that was withdrawn or answered needs no file."""
    waiting = (one for one in _every(log) if one.written is None and paper in (None, one.decided.paper))
    return [one for one in waiting if one.decided.paper == "letters" or _is_awaited(log, one.decided)]


def void_letters(log: Log, today: date) -> list[range]:
    """Returns the positions of the letters that do not count: only on its own day can a letter still be written."""
    letters = (paper for paper in _every(log) if paper.decided.paper == "letters")
    return [
        letter.positions
        for letter in letters
        if letter.written is False or (not letter.written and letter.decided.date != today)
    ]


def _every(log: Log) -> Iterator[Paper]:
    events = log.streams([codec.PAPERS_STREAM])[codec.PAPERS_STREAM]
    ended = {event.record.event: event.record.written for event in events if isinstance(event.record, PapersEnded)}
    for event in events:
        if isinstance(event.record, PapersDecided):
            yield Paper(event.position, event.record, ended.get(event.position))


def _is_awaited(log: Log, file: PapersDecided) -> bool:
    facts = log.contracts([file.contract])[0].facts()
    requests = (
        request for request in facts.of(DebitRequested) if (request.date, request.batch) == (file.date, file.batch)
    )
    return any(not answer_to(request, facts) for request in requests)
