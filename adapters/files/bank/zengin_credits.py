"""Reads Zengin 振込入金通知 (01) and 入出金取引明細 (03), in records of 200 characters or with commas."""

import re
from collections.abc import Iterator
from datetime import date
from itertools import accumulate
from unicodedata import normalize

from adapters.files.bank import zengin
from adapters.files.bank.fixed_width import Fields, in_order, ordered
from adapters.files.bank.movements import TAKEN_BACK, Download, Movement
from adapters.files.sheets.grids.delimited import delimited_grids
from domain.problems import Place

WIDTH = 200
_REIWA = 2018
_START: zengin.Layout = {
    "record": 1, "kind": 2, "charset": 1, "made": 6, "since": 6, "until": 6,
    "bank": 4, "bank_name": 15, "branch": 3, "branch_name": 15,
}  # fmt: skip
_HEADERS: dict[str, zengin.Layout] = {
    "01": {**_START, "type": 1, "account": 7},
    "03": {**_START, "filler": 3, "type": 1, "account": 10, "name": 40, "sign": 1, "passbook": 1, "balance": 14},
}
_NOTICE: zengin.Layout = {
    "record": 1, "serial": 6, "date": 6, "value_day": 6, "amount": 10, "cheques": 10, "code": 10, "payer": 48,
    "from_bank": 15, "from_branch": 15, "cancelled": 1,
}  # fmt: skip
_MOVEMENT: zengin.Layout = {
    "record": 1, "serial": 8, "date": 6, "value_day": 6, "direction": 1, "dealing": 2, "amount": 12, "cheques": 12,
    "presented": 6, "dishonoured": 6, "paper": 1, "paper_number": 7, "at_branch": 3, "code": 10, "payer": 48,
    "from_bank": 15, "from_branch": 15, "remark": 20, "text": 20,
}  # fmt: skip
_TRAILERS: dict[str, zengin.Layout] = {
    "01": {"record": 1, "count": 6, "amount": 12},
    "03": {"record": 1, "count": 6, "amount": 13, "count_out": 6, "amount_out": 13, "sign": 1, "balance": 14},
}
_IN, _OUT, _CORRECTION, _MINUS = "1", "2", "19", "2"
_WITH_COMMAS = re.compile(r'"?1"?,"?[0-9]{1,2}"?,"?[01]"?(?:,"?[0-9]{5,6}"?){3},')

Line = str | list[str]


def is_zengin(text: str) -> bool:
    return bool(re.match("1[0-9]{21}", text) or _WITH_COMMAS.match(text))


def zengin_downloads(text: str, name: str) -> Iterator[Download]:
    """Gives one for each of the file's accounts."""
    kind, group = "", list[Movement]()
    for place, record in _lines(text, name):
        if record[0] == "1":
            if (kind := (start := Fields(_START, record, place)).text["kind"]) not in _HEADERS:
                en, ja = f"is {kind}, not 01 or 03 (a bank's credits)", f"種別コードが 01、03 ではなく {kind} です"
                raise start.refusal("kind", en, ja)
            header, group = Fields(_HEADERS[kind], record, place), []
        elif record[0] == "2":
            group.append(_notice(record, place) if kind == "01" else _movement(Fields(_MOVEMENT, record, place)))
        elif record[0] == "8":
            _check_totals(trailer := Fields(_TRAILERS[kind], record, place), group)
            into = "-".join(header.text[field].strip().lstrip("0") for field in ("bank", "branch", "account"))
            yield Download(f"全銀 {kind}", into, _with_balances(group, _balance(header), _balance(trailer)))


def _lines(text: str, name: str) -> Iterator[tuple[Place, Line]]:
    if _WITH_COMMAS.match(text):
        yield from ordered(
            ((Place(name, row.number), row.texts()) for row in delimited_grids(text, name)[0].rows()), name
        )
    else:
        yield from in_order(text, name, WIDTH)


def _notice(record: Line, place: Place) -> Movement:
    fields = Fields({**_NOTICE, "text": 20}, record, place)
    if not (yen := int(fields.digits("amount"))):  # Ten digits were too few.
        fields = Fields({**_NOTICE, "wide": 12, "wide_cheques": 12, "text": 20}, record, place)
        yen = int(fields.digits("wide"))
    cancelled = fields.text["cancelled"] == "1"
    return _common(fields, -yen if cancelled else yen, fields.text["text"], reverses=cancelled)


def _movement(fields: Fields) -> Movement:
    if (direction := fields.digits("direction")) not in (_IN, _OUT):
        raise fields.refusal("direction", f"is {direction}, not 1 or 2", f"入払区分が 1、2 ではなく {direction} です")
    yen, text = int(fields.digits("amount")), f"{fields.text['text']} {fields.text['remark']}"
    marked = fields.text["dishonoured"].strip(" 0") or TAKEN_BACK.search(normalize("NFKC", text))
    reverses = direction == _OUT and bool(marked or fields.text["dealing"] == _CORRECTION)
    return _common(fields, yen if direction == _IN else -yen, text, reverses=reverses)


def _common(fields: Fields, amount: int, text: str, *, reverses: bool) -> Movement:
    booked, (code, serial) = (
        _day(fields, "date"),
        (fields.text[name].strip().lstrip("0") for name in ("code", "serial")),
    )
    day = _day(fields, "value_day") if fields.text["value_day"].strip(" 0") else booked
    return Movement(fields.place, day, booked, amount, fields.text["payer"], text, code, serial, reverses=reverses)


def _day(fields: Fields, name: str) -> date:
    written = fields.digits(name)
    try:
        return date(_REIWA + int(written[:2]), int(written[2:4]), int(written[4:]))
    except ValueError:
        en, ja = f"{written} is no date of the Reiwa era", f"{written} は令和の日付ではありません"
        raise fields.refusal("date", en, ja) from None


def _balance(fields: Fields) -> int | None:
    written = fields.text.get("balance", "")
    return int(written) * (-1 if fields.text["sign"] == _MINUS else 1) if written.isdecimal() else None


def _with_balances(group: list[Movement], opening: int | None, closing: int | None) -> list[Movement]:
    """Gives the movements their running balances. A bank may leave both out, or fill them with zeros."""
    if opening is None or not (opening or closing) or not group:
        return group
    running: list[int] = [*accumulate((movement.amount for movement in group), initial=opening)][1:]
    running[-1] = closing or running[-1]
    return [movement._replace(balance=balance) for movement, balance in zip(group, running, strict=True)]


def _check_totals(trailer: Fields, group: list[Movement]) -> None:
    """Banks differ on whether cancelled lines count."""
    stated = int(trailer.digits("count")), int(trailer.digits("amount"))
    standing, either = (
        [movement for movement in group if movement.amount >= 0],
        [movement for movement in group if movement.amount >= 0 or movement.reverses],
    )
    totals = [(len(credits), sum(abs(credit.amount) for credit in credits)) for credits in (standing, either)]
    if stated not in totals:
        en = "the trailer says {:,} credits of {:,} yen, but the lines make {:,} of {:,}".format(*stated, *totals[0])
        ja = "トレーラーは {:,} 件 {:,} 円ですが、明細は {:,} 件 {:,} 円です".format(*stated, *totals[0])
        raise trailer.refusal(None, en, ja)
