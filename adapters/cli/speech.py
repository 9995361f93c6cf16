"""How the command line speaks: in which language, as JSON, and on standard error."""

import json
import os
import re
import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from adapters import windows
from domain.problems import Problem
from domain.text import Language, Text

Row = TypeVar("Row")
MOST_WARNINGS_SHOWN = 100
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}  # JSON allows them raw; line readers split.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def language() -> Language:
    settings = (os.environ.get(name) for name in ("YAKKAN_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))
    asked = next(filter(None, settings), None)
    return "ja" if (asked.lower().startswith("ja") if asked else windows.speaks_japanese()) else "en"


def tr(en: str, ja: str) -> str:
    """Picks the user's language. Without `ja`, the text is already in the user's language."""
    return Text(en, ja or en)(language())


def plain(text: str) -> str:
    """Returns a user's text with nothing in it that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def emit(data: Any) -> None:
    print(json.dumps(data, ensure_ascii=False).translate(_LINE_BREAKS))


def emit_or_show(rows: list[Row], show: Callable[[list[Row]], None], as_json: bool) -> None:
    for row in rows if as_json else ():
        emit(row)
    if not as_json:
        show(rows)


def tell(en: str, ja: str = "") -> None:
    """Prints a result, where `say` prints a remark."""
    print(plain(tr(en, ja)))


def say(en: str, ja: str = "") -> None:
    print(plain(tr(en, ja)), file=sys.stderr)


def complain(problems: Iterable[Problem]) -> None:
    for problem in problems:
        say(tr("error: ", "エラー: ") + problem(language()))


def warn(warnings: list[Problem], more: int = 0) -> None:
    for warning in warnings[:MOST_WARNINGS_SHOWN]:
        say(tr("warning: ", "警告: ") + warning(language()))
    if hidden := len(warnings[MOST_WARNINGS_SHOWN:]) + more:
        say(tr(f"and {hidden:,} more warnings", f"ほかに {hidden:,} 件の警告があります"))
