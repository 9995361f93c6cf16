"""Pages as a PDF, set by typst in the one font that comes with the `pdf` extra."""

import hashlib
import json
import re
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from adapters.batching import batches
from adapters.files.cp932 import GETA, named
from domain.problems import Place, Problem, Refused
from domain.text import Text

BATCH = 5
"""Documents that are set together. typst keeps its last ten batches, and each batch embeds its own glyphs."""
_WITH_ANY_SELECTOR = re.compile(r".[\ufe00-\ufe0f\U000e0100-\U000e01ef]?", re.DOTALL)
_ONE_AT_A_TIME = threading.Lock()
"""The compiler keeps state, and the web server calls from several threads."""


@dataclass(frozen=True, slots=True)
class Printed:
    number: str
    content: bytes
    warnings: list[Problem]

    @property
    def file_name(self) -> str:
        return f"{self.number}.pdf"


@dataclass(frozen=True, slots=True)
class Copy:
    """One document's words, ready to be set."""

    layout: Literal["invoice", "compact", "letter"]
    page: dict[str, Any]
    contract: str | None = None
    warnings: Sequence[Problem] = ()


@dataclass(frozen=True, slots=True)
class Batch:
    """So many documents in one PDF."""

    count: int
    content: bytes
    warnings: list[Problem]


def typeset(copy: Copy) -> Printed:
    number = copy.page["number"]
    return Printed(number, *_set([copy], f"{copy.page['title']} {number}", tagged=True))


def typeset_each(copies: Iterable[Copy]) -> Iterator[Printed]:
    return map(typeset, copies)


def typeset_together(copies: Iterable[Copy]) -> Iterator[Batch]:
    """Sets documents in batches, for paper.

    It leaves out the tags for screen readers, which are most of a page's bytes.
    """
    for some in batches(copies, BATCH):
        yield Batch(len(some), *_set(some, "", tagged=False))


def needs_the_extra() -> Refused:
    return Refused.because(
        "PDFs need the pdf extra: pip install '.[pdf]'", "PDF には追加機能 pdf が必要です: pip install '.[pdf]'"
    )


def _set(copies: Sequence[Copy], title: str, *, tagged: bool) -> tuple[bytes, list[Problem]]:
    with _ONE_AT_A_TIME:
        compiler, drawable = _press()
        words, warnings = zip(*(_drawn(copy, drawable) for copy in copies), strict=True)
        inputs = {"title": title, "documents": f"[{','.join(words)}]"}
        content = compiler.compile(format="pdf", sys_inputs=inputs, pdf_tags=tagged)
    return content, [warning for some in warnings for warning in some]


def _drawn(copy: Copy, drawable: frozenset[str]) -> tuple[str, list[Problem]]:
    """Returns the document as JSON. A character that the font lacks is printed as 〓, with a warning."""
    missing: set[str] = set()

    def checked(match: re.Match[str]) -> str:
        if match[0] in drawable:
            return match[0]
        missing.add(match[0][-1] if match[0][0] in drawable else match[0][0])
        return GETA

    words = _WITH_ANY_SELECTOR.sub(checked, json.dumps([copy.layout, copy.page], ensure_ascii=False))
    en, ja = (
        f"the font lacks {named(missing)}; printed as 〓",
        f"フォントにない文字 {named(missing)} は 〓 で印字しました",
    )
    warning = Problem(Text(en, ja), contract=copy.contract, place=Place(copy.page["number"]))
    return words, [*([warning] if missing else []), *copy.warnings]


@cache
def _press() -> tuple[Any, frozenset[str]]:
    """Returns the compiler, and what the font can draw: characters, and the variant forms that names use."""
    try:
        import typst
        from fontTools.ttLib import TTFont  # type: ignore[import-untyped]
        from noto_cjk_sans_jp_regular import FONT_PATH  # type: ignore[import-untyped]
    except ImportError:
        raise needs_the_extra() from None
    with TTFont(str(FONT_PATH), lazy=True) as font:
        drawable = set(map(chr, font.getBestCmap()))
        for selector, bases in font["cmap"].getcmap(0, 5).uvsDict.items():
            drawable.update(chr(base) + chr(selector) for base, _ in bases)
    # With no other font in reach, a page is the same on every machine.
    fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[str(FONT_PATH.parent)])
    path = Path(__file__).with_name("sheets.typ")
    return typst.Compiler(path, root=path.parent, font_paths=fonts, ignore_system_fonts=True), frozenset(drawable)


_PLAIN = re.compile(r"[A-Z0-9_-]{1,40}").fullmatch


def file_stem(identifier: str) -> str:
    """Makes a file's name of an id.

    It is safe anywhere, and differs for different ids even where a file system ignores case.
    """
    if _PLAIN(identifier):
        return identifier
    readable = re.sub(r"[^\w-]", "_", identifier)[:40]
    return f"{readable}~{hashlib.sha256(identifier.encode()).hexdigest()[:10]}"
