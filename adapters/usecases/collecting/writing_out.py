"""Records that letters or a bank file were written, or have lapsed."""

from collections.abc import Sequence

from adapters.store import codec
from adapters.store.collecting.papers import unwritten
from adapters.store.writer import Addressed
from adapters.usecases.office import Office
from adapters.usecases.writing.committing import commit
from adapters.usecases.writing.proposal import Change, propose
from domain.records.collecting.papers import PapersEnded


def end_papers(office: Office, positions: Sequence[int], *, written: bool) -> None:
    """Records that the papers decided at those positions were written, or have lapsed."""
    events: list[Addressed] = [(codec.PAPERS_STREAM, PapersEnded(event=at, written=written)) for at in positions]
    if events:
        commit(office, propose(office, lambda page: [Change(None, events)]))


def downloaded(office: Office, position: int) -> None:
    """Marks a paper as written. A job's file counts as written once someone has fetched it."""
    with office.store.reading() as log:
        waiting = [paper.position for paper in unwritten(log) if paper.position == position]
    end_papers(office, waiting, written=True)
