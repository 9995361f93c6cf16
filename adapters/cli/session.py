"""Opens the ledger that the global options name, for one command."""

import getpass
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, cast

import typer

from adapters.cli.speech import language, say
from domain.text import Text

if TYPE_CHECKING:
    from adapters.store.database.engine import Mode
    from adapters.store.store import Store
    from adapters.usecases.office import Office

DEFAULT_LEDGER = "yakkan.db"


@dataclass(frozen=True, slots=True)
class Settings:
    db: str | None
    today: date | None
    user: str | None


def settings(context: typer.Context) -> Settings:
    return cast(Settings, context.obj)


@contextmanager
def opened(
    context: typer.Context, mode: "Mode" = "read", *, jobs: int = 1, scheduler: str | None = None
) -> Iterator["Office"]:
    from adapters.store.store import Store
    from adapters.usecases.login import system_login
    from adapters.usecases.office import Office

    chosen, trial = settings(context), context.params.get("dry_run", False)
    with Store(chosen.db or DEFAULT_LEDGER, mode) as store, _starting(store, trial=trial):
        login = login_name()
        office = Office(store, chosen.user or login, door="cli", login=system_login(), pretend_today=chosen.today)
        yield replace(office, progress=progress, jobs=jobs, scheduler=scheduler)


@contextmanager
def _starting(store: "Store", *, trial: bool) -> Iterator[None]:
    """Removes a ledger that the command started, after a refusal or a trial. Otherwise it names the new ledger."""
    wanted = False
    try:
        yield
        wanted = not trial
    finally:
        if store.started:
            from adapters.store.database.discarding import discard

            if wanted or not discard(store):
                announce(store)


def announce(store: "Store") -> None:
    """Says, once, that the store has started a ledger. From then on the ledger stays."""
    from adapters.store.database.engine import shown

    if store.started:
        store.started, name = False, shown(store.address)
        say(f"Started a new ledger at {name}.", f"新しい台帳を {name} に作成しました。")


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "unknown"


@contextmanager
def progress(label: Text, total: int | None) -> Iterator[Callable[[int], None]]:
    """Gives a bar on a terminal's standard error, gone when the work is done."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(label(language()), total=total)
        yield lambda done: bar.advance(task, done)
