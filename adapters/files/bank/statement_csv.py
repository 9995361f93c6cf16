"""Reads the statements that banks offer as CSV. Their columns are known by their headings."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice, pairwise
from unicodedata import normalize

from adapters.files.bank.movements import TAKEN_BACK, Download, Movement
from adapters.files.sheets.grids.delimited import delimited_grids
from adapters.files.sheets.grids.grid import HEADER_WITHIN, MOST_COLUMNS, Grid, Row
from adapters.files.typed import YEN, check_marks, in_field, parse_date, parse_integer
from domain.problems import Place, Refused, placed
from domain.records.collecting.transfers import StatementLayout

_HEADINGS = {
    "day": "勘定日 取引日 お取引日 お取り引き日 取扱日付 日付 年月日 操作日(年) 取引日(年) 年",
    "value_day": "起算日 (起算日)",
    "credit": "預かり金額 お預入れ お預入金額 お預り金額 お預け入れ額 受入金額 入金金額 入金額",
    "amount": "入出金 入出金額 取引金額 金額",
    "withdrawal": "支払い金額 お引出し お引出金額 お支払金額 お引き出し額 払出金額 出金金額 出金額 出金",
    "payer": "振込依頼人名 摘要内容 詳細2 お取り扱い内容 お取引内容 入出金先内容 摘要",
}
"""Of each role's, the first that the file has counts."""
_BIZSTATION = {"day": 1, "payer": 3, "withdrawal": 4, "credit": 5, "balance": 6}
"""It has no headings, and its data rows begin with 2."""
_LEAD = re.compile(r"^(?:\S*?(?:振込|送金)(?:[0-9](?![0-9])|IB[0-9]?(?![A-Z]))?|フリコミ(?=\s))\s*")
"""The bank's own word before the payer."""
_REVERSAL = re.compile(rf"^\S*?(?:{TAKEN_BACK.pattern})[ぁ-ん一-鿿]*\s*")
_WENT_OUT = re.compile("出金|支払い?|お?引出し?|払出し?|振替支払い?|振込出金")
_CAME_IN = re.compile("入金|お?預入れ?|受入れ?|振込入金|振替入金")

Columns = dict[str, int]


def csv_download(text: str, name: str, layouts: Sequence[StatementLayout]) -> Download:
    """Reads a bank's CSV. The latest of the office's own layouts that fits is taken, before the usual headings."""
    grid = max(delimited_grids(text, name), key=lambda one: text.count(one.delimiter))
    rows = grid.rows()
    for row in islice(rows, HEADER_WITHIN):
        if columns := _columns(headings := [*map(_plain, row.texts())], layouts):
            form = ",".join(headings[columns[role]] for role in ("day", "credit", "amount") if role in columns)
            return _download(form, rows, columns, grid, name)
    if (kinds := [row.at(0) for row in grid.rows()]) and (kinds[0], kinds[-1]) == ("1", "9"):
        return _download("BizSTATION", (row for row in grid.rows() if row.at(0) == "2"), _BIZSTATION, grid, name)
    raise Refused.because(
        "is no statement whose columns are known; name its headings once (--columns DATE,CREDIT,PAYER)",
        "列の分かる入出金明細ではありません。列の見出し (--columns 日付,入金額,振込人) を一度指定してください",
        place=Place(name),
    )


def _columns(headings: list[str], layouts: Sequence[StatementLayout]) -> Columns | None:
    found = {
        role: headings.index(heading)
        for role, words in _HEADINGS.items()
        for heading in reversed(words.split())
        if heading in headings
    }
    for layout in layouts:
        if all(_plain(heading) in headings for heading in (layout.day, layout.credit, layout.payer)):
            found = {role: at for role, at in found.items() if role not in ("credit", "amount")}
            only_credits = "withdrawal" in found or (re.search("[入預受]", layout.credit) and "出" not in layout.credit)
            named = {"day": layout.day, "credit" if only_credits else "amount": layout.credit, "payer": layout.payer}
            found |= {role: headings.index(_plain(heading)) for role, heading in named.items()}
    if not ({"day", "payer"} <= found.keys() and found.keys() & {"credit", "amount"}):
        return None
    if [one.rstrip(")")[-1:] for one in headings[found["day"] :][:3]] == ["年", "月", "日"]:
        found["month"] = found["day"] + 1
    return found | {"balance": next((at for at, one in enumerate(headings) if one.endswith("高")), MOST_COLUMNS)}


def _download(form: str, rows: Iterable[Row], columns: Columns, grid: Grid, name: str) -> Download:
    read = [one for row in rows for one in _movement(row, columns, grid, Place(name, row.number))]
    if read and (_disorder([one for one, _ in read][::-1]) < _disorder([one for one, _ in read])):
        read.reverse()
    signed = any(one.amount < 0 for one, _ in read)
    movements = [one for one, _ in read]
    for at, (movement, is_sure) in enumerate(read):
        if not (is_sure or signed):
            movements[at] = _by_the_balance(movement, movements[at - 1] if at else None)
    return Download(form, "", movements)


def _movement(row: Row, columns: Columns, grid: Grid, place: Place) -> Iterator[tuple[Movement, bool]]:
    """Gives the row's movement, if it has one, and whether the row says which way the money went."""
    texts = [normalize("NFKC", text).strip() for text in row.texts()]
    cells = {role: texts[at] if at < len(texts) else "" for role, at in columns.items()}

    def yen(role: str) -> int | None:
        if (text := cells.get(role, "")) in ("", "-"):
            return None
        with in_field("balance" if role == "balance" else "amount"):
            check_marks(text, grid.delimiter)
            return parse_integer(text, YEN)

    if any(text.endswith("合計") for text in texts) and not any(map(str.isdigit, cells["day"])):
        return
    with placed(place):
        stated = yen("credit" if "credit" in columns else "amount") or 0
        if not (amount := stated - (yen("withdrawal") or 0)):
            return
        day = _day("/".join(texts[columns["day"] :][:3]) if "month" in columns else cells["day"])
        value_day, balance = _day(cells.get("value_day") or str(day)), yen("balance")
    marks = [text for at, text in enumerate(texts) if at != columns["payer"]]
    out, came = (any(map(way.fullmatch, marks)) for way in (_WENT_OUT, _CAME_IN))
    amount = -abs(amount) if out and "credit" not in columns else amount
    reverses = amount < 0 and bool((stated < 0 and "credit" in columns) or TAKEN_BACK.search(" ".join(texts)))
    payer = _LEAD.sub("", _REVERSAL.sub("", cells["payer"]) if reverses else cells["payer"])
    movement = Movement(place, value_day, day, amount, payer, balance=balance, reverses=reverses)
    yield movement, "credit" in columns or out or came


def _by_the_balance(one: Movement, before: Movement | None) -> Movement:
    """Gives each amount its sign from the running balance, where nothing else tells."""
    change = one.balance - before.balance if before and one.balance is not None and before.balance is not None else 0
    if abs(change) == one.amount:
        return one._replace(amount=change, reverses=change < 0 and bool(TAKEN_BACK.search(one.payer)))
    raise Refused.because(
        "nothing says whether this amount came in or went out; download a form that has a column for credits",
        "入金か出金か判断できません。入金の列か入払区分のある形式でダウンロードしてください",
        field="amount",
        place=one.place,
    )


def _disorder(movements: list[Movement]) -> tuple[int, int]:
    """Counts the days that go back, and the balances that do not follow."""
    pairs = list(pairwise(movements))
    breaks = (abs((b.balance or 0) - (a.balance or 0)) != abs(b.amount) for a, b in pairs)
    return sum(a.booked > b.booked for a, b in pairs), sum(breaks)


def _day(text: str) -> date:
    with in_field("date"):
        return parse_date(text)


def _plain(heading: str) -> str:
    return "".join(normalize("NFKC", heading).split()).removesuffix("(円)")
