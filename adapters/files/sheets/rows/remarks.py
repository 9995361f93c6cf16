"""Reads what a row says of itself in words: in its note, in its name, or in a column that no field has."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from adapters.files.sheets.grids.grid import Row, text_of
from adapters.files.sheets.grids.opening import Table
from adapters.files.sheets.headings.columns import column_for, columns_in, is_for_information, places_of
from adapters.files.typed import folded
from domain.problems import Problem, Refused, overrulable
from domain.records.catalog import RECORD_TYPES
from domain.records.parsing import quoted
from domain.records.sheets import IGNORE
from domain.text import Text


def _phrase(words: str) -> re.Pattern[str]:
    """Finds one of the words where it stands alone, or with a short qualifier such as 重複のため."""
    subject = "入金|振込|口座振替|振替|引落し?|検針|申込み?|登録|重複|二重|誤入力|誤り"
    before = rf"(?:(?:{subject})の?|\w{{1,8}}(?:のため|につき|により))?"
    return re.compile(rf"(?<![^\W\d]){before}(?:{words})(?:済み?|分|あり|のため|につき|により|です|しました)?(?!\w)")


_WITHDRAWN = (
    r"キャンセル|取り?下げ?|取り?消し?|無効|削除|重複|二重(?:入力|計上|登録)|誤(?:入力|検針|記)"
    r"|cancell?ed|withdrawn|void(?:ed)?"
)
_NOT_PAID = (
    r"返金|還付|払戻し?|出金|未入金|(?:未収|未納|未払い?)(?!分)|不能|(?:資金|残高)不足|取引なし|振替停止|依頼書なし"
    r"|不渡り?|組み?戻し?|不可|失敗|未着金?|(?<=入金)(?:なし|無し?)|予定"
    r"|refund(?:ed)?|returned|failed|unpaid"
)
_NO_RECEIPT = r"^\w*(?:[小合総累]計|繰越[金額]?|予定|貸倒れ?|保証金|請求|total)$"
_ESTIMATED = r"(?<!前回)(?<!前月)(?<!先月)(?<!前回[のは])(?:推定|認定|見込)(?!こども|子ども|で[はな])|\bestimated?\b"
_NO_NAME = re.compile(r"変更(?:なし|無し?)|同左|.+[→⇒].+")
_STATUS = re.compile(r"状態|状況|結果|ステータス|status|result")
_NO = re.compile(r"未|未済|未了|保留|ng|×|✕|エラー|error|pending")
"""In a column for the status, these deny a row too."""
_OF_THE_PAST = re.compile(r"前回|前月|先月|previous|last")

_TAKEN_BACK = _phrase(_WITHDRAWN), Text("the row does not count", "無効な行のようです")
_DENIALS = {
    "payment_received": [
        (_phrase(_NOT_PAID), Text("no money came in", "入金ではないようです")),
        (re.compile(_NO_RECEIPT), Text("the row is no receipt", "入金の行ではないようです")),
    ],
    "meter_read": [
        (
            _phrase("閉栓|解約"),
            Text("supply has ended; 検針区分 marks a final reading", "最終検針は検針区分で指定します"),
        )
    ],
}
_AN_ESTIMATE = re.compile(_ESTIMATED), Text("it is an estimate, which 検針区分 must mark", "推定は検針区分で指定します")
_UNDOING = ("voided", "reading_corrected", "bank_account_ended", "set_discount_ended", "add_on_ended", "cancelled")
"""Such a record's own words speak of taking something back."""


class _Places(NamedTuple):
    remarks: list[int]
    statuses: list[int]
    names: list[int]
    """Of the record's own fields that hold a name."""
    beside: int | None
    """Of a customer's name that the record has no field for."""


class Remarks:
    def __init__(self, table: Table) -> None:
        self._table, self._places = table, dict[str, _Places]()

    def refusal(self, row: Row, data: Mapping[str, Any]) -> Refused | None:
        """Returns one if the row's words deny its record, and it has no `override`."""
        if data.get("override"):
            return None
        kind, places = data["type"], self._places_of(data["type"])
        denials = [_TAKEN_BACK] * (kind not in _UNDOING) + _DENIALS.get(kind, [])
        if kind == "meter_read":
            marked = any(data.get(name) is not None for name in ("reading_kind", "estimated", "final"))
            denials = [_TAKEN_BACK] if marked else [*denials, _AN_ESTIMATE]
        for said in filter(None, (text_of(row.at(at)) for at in places.remarks)):
            if meaning := next((meaning for words, meaning in denials if words.search(folded(said))), None):
                en = f"{quoted(said)} says that {meaning.en}; mend the row or delete it"
                return _refusal(data, en, f"{quoted(said)} とあります。{meaning.ja}。行を直すか削除してください")
        for said in (text_of(row.at(at)) for at in places.statuses):
            if _NO.fullmatch(folded(said)):
                en, ja = (
                    f"its status is {quoted(said)}; mend the row or delete it",
                    f"状態が {quoted(said)} です。行を直すか削除してください",
                )
                return _refusal(data, en, ja)
        for name in (text_of(row.at(at)) for at in places.names):
            if _NO_NAME.fullmatch(folded(name)):
                return _refusal(data, f"{quoted(name)} is no name", f"{quoted(name)} は名前ではないようです")
        return None

    def name_beside(self, row: Row, data: Mapping[str, Any]) -> str | None:
        at = self._places_of(data["type"]).beside
        return None if at is None or "customer" in data else text_of(row.at(at))

    def _places_of(self, kind: str) -> _Places:
        if kind not in self._places:
            headings, note = self._table.headings, RECORD_TYPES[kind].model_fields["note"]
            columns = columns_in(kind, headings)
            unread = {at: text for at, text in enumerate(headings) if at not in columns and text != IGNORE}
            others = [at for at, text in unread.items() if not (is_for_information(text) or _OF_THE_PAST.search(text))]
            # A note that the record requires gives its grounds, which may well be a cancellation.
            remarks = others + ([] if note.is_required() else places_of(columns, "note"))
            named = (
                at for at, text in unread.items() if (one := column_for("applied", text)) and one.path == "customer"
            )
            statuses = [at for at in others if _STATUS.search(folded(headings[at]))]
            self._places[kind] = _Places(remarks, statuses, places_of(columns, "customer", "name"), next(named, None))
        return self._places[kind]


def _refusal(data: Mapping[str, Any], en: str, ja: str) -> Refused:
    overruled = "override" in RECORD_TYPES[data["type"]].model_fields
    message = Text(*overrulable(en, ja)) if overruled else Text(en, ja)
    return Refused(Problem(message, contract=data.get("contract"), record_type=data["type"]))
