"""Reading Zengin 振込入金通知 (01) and 入出金取引明細 (03), whose records are 200 single-byte characters."""

from collections.abc import Iterator
from datetime import date

from adapters.files.bank import zengin
from adapters.files.bank.credits import Credit
from adapters.files.bank.fixed_width import Fields, in_order
from domain.problems import Place

WIDTH = 200
_REIWA = 2018
_START: zengin.Layout = {
    "record": 1,
    "kind": 2,
    "charset": 1,
    "days": 18,
    "bank": 4,
    "bank_name": 15,
    "branch": 3,
    "branch_name": 15,
}
_HEADERS: dict[str, zengin.Layout] = {
    "01": {**_START, "type": 1, "account": 7},
    "03": {**_START, "type": 4, "account": 10},
}
_NOTICE: zengin.Layout = {
    "record": 1, "inquiry": 6, "date": 6, "value_day": 6, "amount": 10, "cheques": 10, "code": 10, "payer": 48,
    "from": 30, "cancelled": 1, "text": 20, "rest": 24,
}  # fmt: skip
_WIDE_NOTICE: zengin.Layout = {"as_narrow": 128, "amount": 12, "cheques": 12, "text": 20}
_MOVEMENT: zengin.Layout = {
    "record": 1, "inquiry": 8, "date": 6, "value_day": 6, "direction": 1, "dealing": 2, "amount": 12, "cheques": 35,
    "code": 10, "payer": 48, "from": 30, "remark": 20, "text": 20,
}  # fmt: skip
_TRAILERS: dict[str, zengin.Layout] = {
    "01": {"record": 1, "count": 6, "amount": 12},
    "03": {"record": 1, "count": 6, "amount": 13},
}
_IN, _OUT, _CORRECTION = "1", "2", "19"


def is_zengin(text: str) -> bool:
    return len(text) >= 22 and text[:22].isdigit() and text.startswith("1")


def zengin_credits(text: str, name: str) -> Iterator[Credit]:
    kind, into, group = "", "", list[Credit]()
    for place, record in in_order(text, name, WIDTH):
        if record[0] == "1":
            if (kind := record[1:3]) not in _HEADERS:
                en, ja = f"is {kind}, not 01 or 03 (a bank's credits)", f"種別コードが 01、03 ではなく {kind} です"
                raise Fields(_START, record, place).refusal("kind", en, ja)
            header, group = Fields(_HEADERS[kind], record, place), []
            into = "-".join(header.text[field].strip().lstrip("0") for field in ("bank", "branch", "account"))
        elif record[0] == "2":
            credit = _notice(record, place) if kind == "01" else _movement(Fields(_MOVEMENT, record, place))
            group += [credit._replace(into=into)] if credit else []
        elif record[0] == "8":
            _check_totals(Fields(_TRAILERS[kind], record, place), group)
            yield from group


def _notice(record: str, place: Place) -> Credit:
    fields = money = Fields(_NOTICE, record, place)
    if not int(fields.digits("amount")):  # Ten digits were too few.
        money = Fields(_WIDE_NOTICE, record, place)
    return _credit(fields, int(money.digits("amount")), money.text["text"], fields.text["cancelled"] == "1")


def _movement(fields: Fields) -> Credit | None:
    if (direction := fields.digits("direction")) not in (_IN, _OUT):
        raise fields.refusal("direction", f"is {direction}, not 1 or 2", f"入払区分が 1、2 ではなく {direction} です")
    if direction == _OUT and fields.text["dealing"] != _CORRECTION:
        return None
    return _credit(
        fields, int(fields.digits("amount")), f"{fields.text['text']} {fields.text['remark']}", direction == _OUT
    )


def _credit(fields: Fields, amount: int, text: str, cancelled: bool) -> Credit:
    written = fields.digits("date")
    try:
        day = date(_REIWA + int(written[:2]), int(written[2:4]), int(written[4:]))
    except ValueError:
        raise fields.refusal(
            "date", f"{written} is no date of the Reiwa era", f"{written} は令和の日付ではありません"
        ) from None
    return Credit(
        fields.place,
        day,
        amount,
        fields.text["payer"],
        text,
        fields.text["code"].strip(" ").lstrip("0"),
        cancelled=cancelled,
    )


def _check_totals(trailer: Fields, group: list[Credit]) -> None:
    """Banks differ on whether cancelled lines count."""
    stated = int(trailer.digits("count")), int(trailer.digits("amount"))
    standing = [credit for credit in group if not credit.cancelled]
    totals = [(len(credits), sum(credit.amount for credit in credits)) for credits in (standing, group)]
    if stated not in totals:
        en = "the trailer says {:,} credits of {:,} yen, but the lines make {:,} of {:,}".format(*stated, *totals[0])
        ja = "トレーラーは {:,} 件 {:,} 円ですが、明細は {:,} 件 {:,} 円です".format(*stated, *totals[0])
        raise trailer.refusal(None, en, ja)
