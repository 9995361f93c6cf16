"""A page as a PDF, set by typst in the one font that comes with the `pdf` extra."""

import json
import re
import threading
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from adapters.files.cp932 import GETA, named
from domain.problems import Place, Problem, Refused
from domain.text import Text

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


def typeset(layout: str, page: dict[str, Any], *, contract: str | None = None) -> Printed:
    """`layout` is a typst file in this folder. A character that the font lacks is printed as 〓, with a warning."""
    with _ONE_AT_A_TIME:
        compiler, drawable = _press(layout)
        missing: set[str] = set()

        def checked(match: re.Match[str]) -> str:
            if match[0] in drawable:
                return match[0]
            missing.add(match[0][-1] if match[0][0] in drawable else match[0][0])
            return GETA

        words = _WITH_ANY_SELECTOR.sub(checked, json.dumps(page, ensure_ascii=False))
        content = compiler.compile(format="pdf", sys_inputs={"page": words})
    en, ja = (
        f"the font lacks {named(missing)}; printed as 〓",
        f"フォントにない文字 {named(missing)} は 〓 で印字しました",
    )
    warning = Problem(Text(en, ja), contract=contract, place=Place(page["number"]))
    return Printed(page["number"], content, [warning] if missing else [])


@cache
def _press(layout: str) -> tuple[Any, frozenset[str]]:
    """The compiler, and what the font can draw: characters, and the variant forms that names use."""
    try:
        import typst
        from fontTools.ttLib import TTFont  # type: ignore[import-untyped]
        from noto_cjk_sans_jp_regular import FONT_PATH  # type: ignore[import-untyped]
    except ImportError:
        raise Refused.because(
            "PDFs need the pdf extra: pip install '.[pdf]'",
            "PDF には追加機能 pdf が必要です: pip install '.[pdf]'",
        ) from None
    with TTFont(str(FONT_PATH), lazy=True) as font:
        drawable = set(map(chr, font.getBestCmap()))
        for selector, bases in font["cmap"].getcmap(0, 5).uvsDict.items():
            drawable.update(chr(base) + chr(selector) for base, _ in bases)
    # With no other font in reach, a page is the same on every machine.
    fonts = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[str(FONT_PATH.parent)])
    path = Path(__file__).with_name(layout)
    return typst.Compiler(path, root=path.parent, font_paths=fonts, ignore_system_fonts=True), frozenset(drawable)
