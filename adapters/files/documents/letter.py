"""Any page but an invoice: a letterhead, and then blocks from top to bottom. `letter.typ` lays it out."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Literal

from adapters.files.documents.parts import Headline, Letterhead, Reckoning
from adapters.files.documents.press import Copy, Printed, typeset
from adapters.files.documents.wording import Row


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str


@dataclass(frozen=True, slots=True)
class Summary:
    """The headline, with names and values beside it."""

    headline: Headline
    rows: Sequence[Row] = ()


@dataclass(frozen=True, slots=True)
class Pairs:
    """Names and values, kept on one page."""

    title: str
    rows: Sequence[Row]


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    align: Literal["left", "center", "right"] = "left"
    share: int = 0
    """Its share of the spare width, within which it wraps. Without one it is as wide as its cells."""


@dataclass(frozen=True, slots=True)
class Table:
    """It may run over pages, and repeats its headings."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    total: Row | None = None
    """A label, and a cell for each of the last columns."""
    points: int = 7


Block = Paragraph | Summary | Reckoning | Pairs | Table


@dataclass(frozen=True, slots=True)
class Letter:
    head: Letterhead
    blocks: Sequence[Block]
    contract: str | None = None
    """The one that a warning names."""


def render_letter(letter: Letter) -> Printed:
    return typeset(letter_copy(letter))


def letter_copy(letter: Letter) -> Copy:
    blocks = [{"kind": type(block).__name__} | asdict(block) for block in letter.blocks]
    return Copy("letter", letter.head.shown() | {"blocks": blocks}, letter.contract)
