"""Tables for a person at a terminal. A cell is always text, never markup."""

import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text as Plain

from adapters.cli.session import language, plain
from domain.records.labels import VALUE_LABELS


def console() -> Console:
    return Console(highlight=False, markup=False, emoji=False, width=None if sys.stdout.isatty() else 200)


def heading(text: str) -> None:
    console().print(Plain("\n" + plain(text), style="bold"))


def line(text: str, style: str = "") -> None:
    console().print(Plain(plain(text), style=style), soft_wrap=True)


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A column whose title starts with `>` is set to the right. Whole numbers get separators."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in columns:
        right = title.startswith(">")
        grid.add_column(
            Plain(title.removeprefix(">")), justify="right" if right else "left", overflow="fold", no_wrap=right
        )
    for row in rows:
        grid.add_row(*(Plain(cell(value)) for value in row))
    console().print(grid)


def cell(value: object) -> str:
    if value is None:
        return ""
    return f"{value:,}" if isinstance(value, int) else plain(str(value))


def signed(amount: int) -> str:
    return f"{amount:+,}" if amount else "0"


def label(value: str) -> str:
    """What people call a kind, a status or another fixed value."""
    return VALUE_LABELS[value](language()) if value in VALUE_LABELS else value
