"""Reads a sheet's name, titles and section headings, to learn what its rows are and on which scale."""

import re
from collections.abc import Iterable, Sequence

from adapters.files import typed
from adapters.files.sheets.headings import aliases
from adapters.files.sheets.headings.columns import Column
from domain.records.parsing import quoted
from domain.text import Text

_SCALE = re.compile(
    r"(?:(?<![0-9.,十百千万])[十百千万億]+|(?<=単位)[: ]*10[0,]*|[x×] ?10[0,]*|(?<=\()1,?000[0,]*|\bk(?=yen|jpy|m3))"
    r" ?(?P<unit>円|m3|立方メートル|立米|yen|jpy|\?)"
    r"|単位[: ]*[百千万億]+(?!\w)|\([百千万億]+\)|[x×] ?1,?000\b|\b(?:thousands?|millions?)\b"
)
_BESIDE_THE_POINT = re.compile(r"請求(?:分|先|書番号|月|課|係)|次回.{0,4}予定|予定日")
_SPACING = re.compile(r"(?<=[^ -~]) (?=[^ -~])")
_NOT_YET = (
    r"予定|計画|見込|見積|予算|予測|予告|試算|概算|\b(?:plan(?:s|ned)?|forecasts?|budgets?|schedules?d?|expected)\b"
)
_NO_PAYMENT = (
    r"返金|還付|払戻|払い戻|返戻|返還|返却|出金|不能|取消|貸倒|値引|減額|免除|未入金|未払|推定|税抜"
    r"|\b(?:refund(?:s|ed)?|returned|write-?offs?|estimate[sd]?|unpaid)\b"
)
_OWED = (
    r"請求|残高|未収|未納|滞納|延滞|督促|売掛|売上|調定|繰越|保証金|預り"
    r"|\b(?:bills?|billing|billed|invoices?|balances?|arrears|outstanding|receivables?|sales)\b"
)
_PAID = re.compile(r"入金|収納|領収|受領|集金|payment|paid|receipt|received")
_CHANGED = re.compile(r"変更|異動|change")
_NO_CHANGE = (
    r"名簿|台帳|(?:顧客|客様|客さま|需要家|契約者?)(?:一覧|リスト)|口座|訪問|点検|検針|入金|解約|開栓|閉栓|申込"
)
_NO_READING = r"(?:閉栓|開栓|解約|取替え?|交換|訂正)(?:一覧|表|届|リスト|台帳|記録|票)"
_CHANGES = ("name_changed", "address_changed", "account_changed", "details_changed")
_OF_MONEY = ("refunded", "written_off", "charged", "payment_returned", "settlement_agreed")
_AT_THE_METER = ("meter_read", "peak_recorded", "cut_off", "reconnected")


def scale_of(text: str, column: Column | None = None) -> str | None:
    """Returns a scale such as 千円. With a column, only one that could be that column's."""
    for found in _SCALE.finditer(typed.folded(text)):
        unit = found["unit"] and found["unit"].replace("?", "m3")
        if not column or (column.is_figure and (not unit or unit in aliases.UNITS.get(column.spec.name, ()))):
            return found[0].strip(": ")
    return None


def without_scale(text: str) -> str:
    return _SCALE.sub("", typed.folded(text))


def scaled(text: str, column: str) -> Text:
    return Text(
        f"{quoted(text)} scales the figures of column {column}, and they may be rounded; write them out in full",
        f"{quoted(text)} とあるため、列 {column} の数値は丸められているおそれがあります。円や m³ で書いてください",
    )


def objection(record_type: str, titles: Iterable[str], headings: Sequence[str]) -> str | None:
    """Returns the first title that says that the rows are something else.

    `headings` are those of the required fields.
    """
    if record_type == "payment_received":
        # A list of bills may well have columns for what was paid.
        words = [_NOT_YET, _NO_PAYMENT, *([] if _PAID.search(typed.folded(headings[-1])) else [_OWED])]
    elif record_type in _CHANGES:
        words, titles = [_NOT_YET, _NO_PAYMENT, _OWED, _NO_CHANGE], [t for t in titles if not _changed(t)]
    elif record_type in _AT_THE_METER:
        words = [] if re.search("今回|当月|実績", "".join(headings)) else [_NOT_YET]
        words += [_NO_READING] * (record_type == "meter_read")
    else:
        words = [_NOT_YET] * (record_type in _OF_MONEY)
    return next((title for title in titles if words and re.search("|".join(words), _to_the_point(title))), None)


def is_a_guess(record_type: str, titles: Iterable[str], headings: Sequence[str]) -> bool:
    """Tells whether the type rests on headings that any list might have, with no title to bear it out."""
    if record_type == "payment_received":
        return not any(
            _PAID.search(text) or re.search("支払|振込", text) for text in map(_to_the_point, [*titles, *headings])
        )
    if record_type == "bill_released":
        return not any(re.search("保留|解除|release|held", _to_the_point(text)) for text in [*titles, *headings])
    return record_type in _CHANGES and not any(map(_changed, [*titles, *headings]))


def says_estimated(titles: Iterable[str]) -> str | None:
    return next((title for title in titles if re.search(r"推定|認定|\bestimate[sd]?\b", _to_the_point(title))), None)


def _changed(text: str) -> bool:
    """Tells whether a title speaks of a change to this field. A bank account has a holder too."""
    return bool(_CHANGED.search(plain := _to_the_point(text))) and "口座" not in plain


def _to_the_point(title: str) -> str:
    """Trims a title for comparison. A title may be spaced out, as 返 金 一 覧."""
    return _BESIDE_THE_POINT.sub("", _SPACING.sub("", typed.folded(title).replace("_", " ")))
