"""Reads a collection agent's CSV of the slips that were paid at tills."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple
from unicodedata import normalize

from adapters.files.sheets.grids.delimited import delimited_grids
from adapters.files.sheets.grids.grid import HEADER_WITHIN
from adapters.files.typed import YEN, in_field, parse_date, parse_integer, unreadable
from domain.problems import Place, Refused, placed

Word = Literal["first", "final", "withdrawn"]
_WORDS: dict[str, Word] = {"1": "first", "81": "first", "2": "final", "12": "final", "22": "final", "3": "withdrawn"}
"""81 comes in real time, 12 from a post office, and 22 corrects the amount of a 12."""
_NEEDED = ("種別", "収納日", "バーコード情報", "金額")


class Reported(NamedTuple):
    line: int
    word: Word
    date: dt.date
    barcode: str
    amount: int
    till: str | None
    payout: dt.date | None


def is_an_agents_file(content: bytes) -> bool:
    return any(_NEEDED[2].encode(encoding) in content[:5000] for encoding in ("cp932", "utf-8", "utf-16-le"))


def read_agents_file(text: str, name: str) -> Iterator[Reported]:
    rows = max(delimited_grids(text, name), key=lambda grid: text.count(grid.delimiter)).rows()
    headings = next((found for row in islice(rows, HEADER_WITHIN) if {*_NEEDED} <= {*(found := row.texts())}), None)
    if not headings:
        en = f"is no agent's file of slips: it lacks the headings {', '.join(_NEEDED)}"
        raise Refused.because(
            en, f"収納データではありません。見出し {'、'.join(_NEEDED)} が必要です", place=Place(name)
        )
    alike = Counter[Reported]()
    for row in rows:
        if row.texts() != headings:
            with placed(Place(name, row.number)):
                one = _reported(row.number, {x: normalize("NFKC", str(row.at(at))) for at, x in enumerate(headings)})
            alike[same := one._replace(line=0)] += 1
            # Without the time and the store, only their number tells two payments of one day apart.
            yield one._replace(till=f"#{alike[same]}") if alike[same] > 1 and not one.till else one


def _reported(line: int, cells: dict[str, str]) -> Reported:
    if not (word := _WORDS.get(cells["種別"].lstrip("0"))):
        raise unreadable(cells["種別"], "is no known kind of row", "種別が 01、02、03、12、22、81 のどれでもありません")
    if not (barcode := re.fullmatch("(?:EAN)?(91[0-9]{42})", cells["バーコード情報"])):
        raise unreadable(cells["バーコード情報"], "is no barcode of 44 digits", "44 桁のバーコードではありません")
    with in_field("amount"):
        amount = parse_integer(cells["金額"], YEN)
    with in_field("date"):
        day, payout = parse_date(cells["収納日"]), cells.get("振込日", "")
        paid_out = parse_date(payout) if payout.strip("0") else None
    time, store = (cells.get(name, "").replace(":", "").lstrip("0") for name in ("収納時刻", "コンビニ店舗コード"))
    return Reported(line, word, day, barcode[1], amount, f"{time:0>4}/{store}" if time or store else None, paid_out)
