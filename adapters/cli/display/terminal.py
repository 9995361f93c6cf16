"""Tables for a person at a terminal. A cell is always text, never markup."""

import sys
from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text as Plain

from adapters.cli.speech import language, plain, tr
from domain.records.labels import VALUE_LABELS

MOST_FOLDED = 200
"""Rows. To fit a longer table into the terminal's width would take seconds."""


def console() -> Console:
    return Console(highlight=False, markup=False, emoji=False, width=None if sys.stdout.isatty() else 200)


def heading(en: str, ja: str = "") -> None:
    console().print(Plain("\n" + plain(tr(en, ja)), style="bold"))


def line(en: str, ja: str = "", *, style: str = "") -> None:
    console().print(Plain(plain(tr(en, ja)), style=style), soft_wrap=True)


def table(en: str, ja: str, rows: Iterable[Sequence[object]]) -> None:
    """Prints a table. The columns' titles are separated by commas."""
    grid(tr(en, ja).split(","), rows)


def grid(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints rows under their titles.

    A column whose title starts with `>` is set to the right. Whole numbers get separators.
    """
    cells = [[cell(value) for value in row] for row in rows]
    if len(cells) > MOST_FOLDED:
        print("\n".join(_unfolded(columns, cells)))
        return
    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for title in columns:
        right = title.startswith(">")
        shown.add_column(
            Plain(title.removeprefix(">")), justify="right" if right else "left", overflow="fold", no_wrap=right
        )
    for row in cells:
        shown.add_row(*map(Plain, row))
    console().print(shown)


def _unfolded(columns: Sequence[str], cells: list[list[str]]) -> Iterator[str]:
    lines, padded = [[title.removeprefix(">") for title in columns], *cells], []
    for title, texts in zip(columns, zip(*lines, strict=True), strict=True):
        sizes = {text: cell_len(text) for text in set(texts)}
        width, pad = max(sizes.values()), str.rjust if title.startswith(">") else str.ljust
        padded.append([pad(text, width + len(text) - sizes[text]) for text in texts])
    header, *body = map("  ".join, zip(*padded, strict=True))
    yield from (header.rstrip(), "─" * cell_len(header), *map(str.rstrip, body))


def cell(value: object) -> str:
    if value is None:
        return ""
    return f"{value:,}" if isinstance(value, int) else plain(str(value))


def signed(amount: int) -> str:
    return f"{amount:+,}" if amount else "0"


def label(value: str) -> str:
    """Returns what people call a kind, a status or another fixed value."""
    return VALUE_LABELS[value](language()) if value in VALUE_LABELS else value
