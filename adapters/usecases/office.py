"""Who is working on which ledger, and when. Every use case takes one."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone

from adapters.store.store import Store
from adapters.store.writer import Writer
from domain.events import Author, Channel
from domain.problems import Refused
from domain.text import Text

JAPAN = timezone(timedelta(hours=9), "JST")

Progress = Callable[[Text, int | None], AbstractContextManager[Callable[[int], None]]]
"""Opens a task of so many units, or of an unknown number, and gives the function that reports units done."""


@contextmanager
def no_progress(label: Text, total: int | None) -> Iterator[Callable[[int], None]]:
    yield lambda done: None


@dataclass(frozen=True, slots=True)
class Office:
    store: Store
    user: str
    approved_by: str | None = None
    pretend_today: date | None = None
    """Replaces the calendar's date, never the time at which an event is recorded."""
    progress: Progress = no_progress
    jobs: int = 1
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers then take the place of `jobs` processes."""
    door: Channel = "python"
    login: str | None = None
    """On the command line, who is logged in. `user` may be any name that they give."""
    administers: bool = True
    """False for a server's user who is no administrator, and so may hand in no settings."""

    def __post_init__(self) -> None:
        if not (self.user.strip() and self.user.replace("\u3000", " ").isprintable() and len(self.user) <= 200):
            raise Refused.because(
                "must be a name, in printable characters", "表示できる文字の名前にしてください", field="user"
            )

    @property
    def today(self) -> date:
        return self.pretend_today or datetime.now(JAPAN).date()

    def writing(self) -> AbstractContextManager[Writer]:
        """Takes the write lock. Records are stored through `usecases.writing`, which calls this."""
        author = Author(self.user, self.approved_by, self.door, None if self.login == self.user else self.login)
        return self.store.writing(now=datetime.now(UTC), author=author)
