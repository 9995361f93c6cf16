"""Reading the statements that banks offer as CSV."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from unicodedata import normalize

from adapters.files.bank.credits import Credit
from adapters.files.sheets.grids.delimited import delimited_grids
from adapters.files.sheets.grids.grid import HEADER_WITHIN, MOST_COLUMNS, Row
from adapters.files.typed import YEN, in_field, parse_date, parse_integer
from domain.problems import Place, Refused, placed
from domain.records.transfers import StatementLayout

KNOWN = (
    ("日付", "預かり金額", "摘要内容"),  # MUFG
    ("年月日", "お預入れ", "お取り扱い内容"),  # SMBC
    ("日付", "お預入金額", "お取引内容"),  # Mizuho
    ("取引日", "受入金額（円）", "詳細２"),  # ゆうちょ
)
_BIZSTATION = (1, 5, 3, 6)
"""It has no headings, and its data rows begin with 2."""
_LEAD = re.compile(r"^(?:\S*(?:振込|送金)[0-9A-Z]*\s*|フリコミ\s+)")
"""The bank's own word before the payer."""


def csv_credits(text: str, name: str, layouts: Sequence[StatementLayout]) -> Iterator[Credit]:
    """The later of two layouts that fit is taken."""
    known = [*((one.day, one.credit, one.payer) for one in reversed(layouts)), *KNOWN]
    commas, tabs, _ = delimited_grids(text, name)
    grid = tabs if text.count("\t") > text.count(",") else commas
    rows = grid.rows()
    for row in islice(rows, HEADER_WITHIN):
        headings = [_plain(cell) for cell in row.texts()]
        for layout in known:
            if all(_plain(heading) in headings for heading in layout):
                balance = next((n for n, one in enumerate(headings) if one.endswith("高")), MOST_COLUMNS)
                return _credits(rows, [*(headings.index(_plain(heading)) for heading in layout), balance], name)
    if (kinds := [row.at(0) for row in grid.rows()]) and kinds[0] == "1" and kinds[-1] == "9":
        return _credits((row for row in grid.rows() if row.at(0) == "2"), _BIZSTATION, name)
    raise Refused.because(
        "is no statement whose columns are known; name its headings once (--columns DATE,CREDIT,PAYER)",
        "列の分かる入出金明細ではありません。列の見出し (--columns 日付,入金額,振込人) を一度指定してください",
        place=Place(name),
    )


def _credits(rows: Iterable[Row], columns: Sequence[int], name: str) -> Iterator[Credit]:
    for row in rows:
        day, amount, payer, balance = (normalize("NFKC", str(row.at(column))).strip() for column in columns)
        place = Place(name, row.number)
        totals = any(text.endswith("合計") for text in row.texts()) and not any(map(str.isdigit, day))
        if amount in ("", "-") or totals:
            continue
        with placed(place):
            with in_field("amount"):
                yen = parse_integer(amount, YEN)
            if yen > 0:
                with in_field("date"):
                    yield Credit(place, parse_date(day), yen, _LEAD.sub("", payer), balance=balance.replace(",", ""))


def _plain(heading: str) -> str:
    return "".join(normalize("NFKC", heading).split())
