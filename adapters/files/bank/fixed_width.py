"""Reading any Zengin file: its records in their order, and their fields."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from adapters.files.bank import zengin
from adapters.files.source import read_start
from adapters.files.text import decoded
from domain.problems import Place, Refused
from domain.records.parsing import quoted

LARGEST_RESULT = 128_000_000
"""Bytes. The trailer counts at most 999,999 debits, which take 122 MB."""

_FOREIGN = re.compile(r"[^\x00-\x7f\uff61-\uff9f]").search
_LINE_END = re.compile(r"\r*\n|\r")
_MAY_FOLLOW = {"": "1", "1": "28", "2": "28", "8": "19", "9": "1"}
"""For each type of record, those that can come next. A file may hold several collectors' results."""
Record = TypeVar("Record", bound=str | list[str])


class Fields:
    def __init__(self, layout: zengin.Layout, record: str | list[str], place: Place) -> None:
        """A record that was saved with commas has a cell for each field, and its numbers may have lost their zeros."""
        self.place, self.text, start = place, dict[str, str](), 0
        for at, (name, width) in enumerate(layout.items()):
            if isinstance(record, str):
                self.text[name], start = record[start : start + width], start + width
            else:
                self.text[name] = cell.zfill(width) if (cell := "".join(record[at : at + 1])).isdigit() else cell

    def digits(self, name: str) -> str:
        if not ((text := self.text[name]).isascii() and text.isdigit()):
            raise self.refusal(name, f"must be digits (got {quoted(text)})", f"数字ではありません（{quoted(text)}）")
        return text

    def refusal(self, name: str | None, en: str, ja: str) -> Refused:
        return Refused.because(en, ja, field=name, place=self.place)


def result_bytes(path: Path) -> bytes:
    """Returns enough of a file for a reader to read or to refuse."""
    return read_start(path, LARGEST_RESULT + 1)


def bank_text(content: bytes, name: str, encoding: str | None = None) -> str:
    """Banks write CP932, and an editor may have saved it in Unicode."""
    if len(content) > LARGEST_RESULT:
        en, ja = f"is over {LARGEST_RESULT:,} bytes", f"{LARGEST_RESULT:,} バイトを超えています"
        raise Refused.because(en, ja, place=Place(name))
    return decoded(content, name, encoding, among=("utf_8", "utf_16", "cp932"))


def in_order(text: str, name: str, width: int) -> Iterator[tuple[Place, str]]:
    return ordered(_records(text, name, width), name)


def ordered(records: Iterable[tuple[Place, Record]], name: str) -> Iterator[tuple[Place, Record]]:
    """Refuses records that are out of order. Each is a line, or the cells of one."""
    last = ""
    for place, record in records:
        if record[0] not in [*_MAY_FOLLOW[last]]:
            expected = " / ".join(_MAY_FOLLOW[last])
            en = f"a Zengin file has a record of type {expected} here, not {quoted(record[0])}"
            raise Refused.because(en, f"データ区分が {expected} ではなく {quoted(record[0])} です", place=place)
        last = record[0]
        yield place, record
    if last != "9":
        en, ja = "is empty or cut short: it has no end record", "空か、途中で切れています（エンドレコードがありません）"
        raise Refused.because(en, ja, place=Place(name))


def _records(text: str, name: str, width: int) -> Iterator[tuple[Place, str]]:
    """Gives the file's records, whatever its line ends.

    Blanks at a line's end may have been trimmed; each field is checked anyway.
    """
    lines = _LINE_END.split(text.rstrip("\x1a\r\n "))
    if len(lines) == 1:
        lines = [lines[0][start : start + width] for start in range(0, len(lines[0]), width)]
    for number, line in enumerate(lines, 1):
        place, record = Place(name, number), line.rstrip()
        if foreign := _FOREIGN(record):
            en = f"{quoted(foreign[0])} cannot be in a Zengin file, which is half-width text in Shift_JIS"
            raise Refused.because(en, f"全銀ファイルにない文字 {quoted(foreign[0])} があります", place=place)
        if len(record) > width:
            en = f"a record has {width} characters, not {len(record):,}"
            raise Refused.because(en, f"レコードが {width} 桁ではなく {len(record):,} 桁です", place=place)
        if record:
            yield place, record.ljust(width)
