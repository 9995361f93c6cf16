"""Reading the bank's result: the request sent back, with a code on each line and totals in the trailer."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from adapters.files.bank import zengin
from adapters.files.source import file_errors
from domain.problems import Place, Refused
from domain.records.banking import DebitRequested, Failure
from domain.records.parsing import quoted

LARGEST_RESULT = 128_000_000
"""Bytes. The trailer counts at most 999,999 debits, which take 122 MB."""

_FOREIGN = re.compile(r"[^\x00-\x7f\uff61-\uff9f]").search
_LINE_END = re.compile(r"\r*\n|\r")
_MAY_FOLLOW = {"": "1", "1": "28", "2": "28", "8": "19", "9": "1"}
"""For each type of record, those that can come next. A file may hold several collectors' results."""


class Debit(NamedTuple):
    """What a line of a result has in common with its request. The day has no year."""

    collector: str
    day: str
    bank_code: str
    branch_code: str
    account_type: str
    account_number: str
    customer_number: str
    amount: int

    @classmethod
    def of(cls, request: DebitRequested) -> "Debit":
        bank, branch, kind, number = request.account
        account = (bank, branch, zengin.ACCOUNT_TYPES[kind], number)
        return cls(request.collector_code, f"{request.date:%m%d}", *account, request.customer_number, request.amount)


@dataclass(frozen=True, slots=True)
class Answer:
    place: Place
    debit: Debit
    failure: Failure | None


class _Fields:
    def __init__(self, layout: zengin.Layout, record: str, place: Place) -> None:
        self.place, self.text, start = place, {}, 0
        for name, width in layout.items():
            self.text[name], start = record[start : start + width], start + width

    def digits(self, name: str) -> str:
        if not ((text := self.text[name]).isascii() and text.isdigit()):
            raise self.refusal(name, f"must be digits (got {quoted(text)})", f"数字ではありません（{quoted(text)}）")
        return text

    def refusal(self, name: str | None, en: str, ja: str) -> Refused:
        return Refused.because(en, ja, field=name, place=self.place)


def result_bytes(path: Path) -> bytes:
    """Enough of a file for `parse_result` to read or to refuse."""
    with file_errors(path), path.open("rb") as file:
        return file.read(LARGEST_RESULT + 1)


def parse_result(content: bytes, name: str) -> list[Answer]:
    answers, group, last = list[Answer](), list[Answer](), ""
    for place, record in _records(_decoded(content, Place(name)), name):
        if record[0] not in _MAY_FOLLOW[last]:
            expected = " / ".join(_MAY_FOLLOW[last])
            en = f"a Zengin file has a record of type {expected} here, not {quoted(record[0])}"
            raise Refused.because(en, f"データ区分が {expected} ではなく {quoted(record[0])} です", place=place)
        last = record[0]
        if last == "1":
            header, group = _header(_Fields(zengin.HEADER, record, place)), []
        elif last == "2":
            group.append(_answer(header, _Fields(zengin.DATA, record, place)))
        elif last == "8":
            _check_totals(_Fields(zengin.TRAILER, record, place), group)
            answers += group
    if last != "9":
        en, ja = "is empty or cut short: it has no end record", "空か、途中で切れています（エンドレコードがありません）"
        raise Refused.because(en, ja, place=Place(name))
    return answers


def _decoded(content: bytes, place: Place) -> str:
    """An editor may have saved it in Unicode. Only then is all of it half-width text when read as UTF-8."""
    if len(content) > LARGEST_RESULT:
        raise Refused.because(
            f"is over {LARGEST_RESULT:,} bytes", f"{LARGEST_RESULT:,} バイトを超えています", place=place
        )
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return content.decode("utf-16", "replace")
    text = content.decode("utf-8-sig", "replace")
    if content.startswith(b"\xef\xbb\xbf") or not _FOREIGN(text):
        return text
    return content.decode("cp932", "replace")


def _records(text: str, name: str) -> Iterator[tuple[Place, str]]:
    """With any line ends or none. Blanks at a line's end may have been trimmed; each field is checked anyway."""
    lines = _LINE_END.split(text.rstrip("\x1a\r\n "))
    if len(lines) == 1:
        lines = [lines[0][start : start + zengin.WIDTH] for start in range(0, len(lines[0]), zengin.WIDTH)]
    for number, line in enumerate(lines, 1):
        place, record = Place(name, number), line.rstrip()
        if foreign := _FOREIGN(record):
            en = f"{quoted(foreign[0])} cannot be in a Zengin file, which is half-width text in Shift_JIS"
            raise Refused.because(en, f"全銀ファイルにない文字 {quoted(foreign[0])} があります", place=place)
        if len(record) > zengin.WIDTH:
            en = f"a record has {zengin.WIDTH} characters, not {len(record):,}"
            raise Refused.because(en, f"レコードが {zengin.WIDTH} 桁ではなく {len(record):,} 桁です", place=place)
        if record:
            yield place, record.ljust(zengin.WIDTH)


def _header(fields: _Fields) -> tuple[str, str]:
    if (kind := fields.digits("kind")) != zengin.DIRECT_DEBIT:
        raise fields.refusal(
            "kind", f"is {kind}, not 91 (direct debit)", f"種別コードが 91（口座振替）ではなく {kind} です"
        )
    return fields.digits("collector"), fields.digits("day")


def _answer(header: tuple[str, str], fields: _Fields) -> Answer:
    names = ("bank_code", "branch_code", "account_type", "account_number", "customer_number")
    bank, branch, kind, number, customer = map(fields.digits, names)
    debit = Debit(*header, bank, branch, kind, number, customer, int(fields.digits("amount")))
    if (code := fields.digits("result")) not in zengin.RESULTS:
        raise fields.refusal("result", f"{code} is no known result code", f"{code} という振替結果コードはありません")
    return Answer(fields.place, debit, zengin.RESULTS[code])


def _check_totals(trailer: _Fields, answers: list[Answer]) -> None:
    collected = [answer.debit.amount for answer in answers if not answer.failure]
    failed = [answer.debit.amount for answer in answers if answer.failure]
    expected: dict[str, int] = {}
    for prefix, amounts in (("", collected + failed), ("collected_", collected), ("failed_", failed)):
        expected |= {f"{prefix}count": len(amounts), f"{prefix}amount": sum(amounts)}
    stated = {name: int(trailer.digits(name)) for name in expected}
    # Its lines alone would say that everybody paid.
    if answers and not failed and not stated["collected_count"] and not stated["failed_count"]:
        raise trailer.refusal(
            None,
            "this is a request, not the bank's result: its collected and failed totals are zero",
            "振替結果ではなく依頼ファイルです（振替済と振替不能の件数がどちらも 0 です）",
        )
    for name, total in expected.items():
        if stated[name] != total:
            en = f"the trailer says {stated[name]:,}, but the lines make {total:,}"
            raise trailer.refusal(name, en, f"トレーラーは {stated[name]:,} ですが、明細の合計は {total:,} です")
