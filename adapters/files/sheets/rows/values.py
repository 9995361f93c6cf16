"""From a cell to the value of a field."""

import re
from datetime import datetime, timedelta
from typing import Any

from adapters.files import typed
from adapters.files.journal import parse_json_object
from adapters.files.sheets.grids.grid import Cell, Ditto, Faulty, Merged, Number, Struck, text_of
from adapters.files.sheets.headings.aliases import is_code
from adapters.files.sheets.headings.columns import Column
from adapters.files.sheets.headings.titles import scale_of
from adapters.files.sheets.rows.beside import flags_of
from adapters.files.sheets.rows.names import Names
from domain.problems import Problem, Refused

EXCEL_DIGITS = 15
_NOTHING = {"-", "ー", "なし", "無し", "上限なし", "null", "none"}
_NO_REASON = {"×", "✕", "無", "いいえ", "不要", "no", "false", "0", "―", "—", "/"}
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#{2,})")
_LINE_BREAK = re.compile(r"\s*[\r\n\t]\s*")
_PLAIN_FORMAT = re.compile(r"(?:General|@|#|(0+))(?:_.)?(?:;.*)?", re.IGNORECASE)


def value_of(column: Column, cell: Cell, names: Names, tariff: str | None = None) -> Any:
    """Returns what the journal would have, or None for a cell that says "nothing". Raises `Refused`."""
    spec = column.spec
    if spec.name == "note" and (
        isinstance(cell, Struck) or (isinstance(cell, Ditto) and isinstance(cell.cell, Faulty))
    ):
        return None
    cell = trusted(cell, shared=not column.is_figure)
    text = text_of(cell)
    if spec.name == "reading_kind":
        return None if typed.folded(text) in _NOTHING else flags_of(text)
    if spec.name == "override" and typed.folded(text) in {*_NOTHING, *_NO_REASON}:
        return None
    if (spec.kind != "text" or names.has(spec)) and not spec.required and typed.folded(text) in _NOTHING:
        return None
    if text[0] in "[{" and (spec.many or spec.model):
        return parse_json_object(f'{{"value":{text}}}')["value"]
    if spec.model:
        raise typed.unreadable(text, "needs a column for each of its parts", "内訳ごとの列に分けて書いてください")
    if spec.many and spec.kind == "text" and not names.has(spec):  # A name may hold a comma, a slash or a ・.
        return [name for part in re.split(r"[;|、；\n]", text) if (name := part.strip())]
    if spec.many and not column.month:
        return [_single(column, member, names, tariff) for member in _members(text, numbers=spec.kind == "integer")]
    return _single(column, cell, names, tariff)


def trusted(cell: Cell, *, shared: bool) -> Cell:
    """Refuses a damaged cell. Rows may have `shared` a merged id or date, but an amount would count twice."""
    if isinstance(cell, Merged):
        if not shared and isinstance(cell, Ditto):
            en = "is a ditto mark, which is not taken for a figure; write the figure out"
            raise Refused.because(en, "「〃」や「同上」は数値として読みません。数値を書いてください")
        if not shared:
            en = "is merged with the row above, so it is unclear which row the figure belongs to"
            raise Refused.because(en, "上の行と結合されているため、どの行の数値か判断できません")
        cell = cell.cell
    if isinstance(cell, Struck):
        en = "is struck out, but the rest of its row is not; strike out the whole row, or write the right value"
        raise typed.unreadable(
            text_of(cell), en, "このセルだけに取り消し線があります。行全体に引くか、正しい値にしてください"
        )
    if isinstance(cell, Number) and (scale := _typed_in(cell.format)):
        en, ja = f"is shown in {scale}; write it out in full", f"{scale} 単位の表示です。円や m³ で書いてください"
        raise typed.unreadable(text_of(cell), en, ja)
    if isinstance(cell, Faulty):
        raise Refused(Problem(cell.cause))
    if isinstance(cell, str) and _ERROR.fullmatch(cell):
        raise typed.unreadable(cell, "is a spreadsheet's error, not a value", "値ではなく表計算ソフトのエラーです")
    if isinstance(cell, str) and "\ufffd" in cell:
        raise typed.unreadable(cell, "has a character that was lost in an earlier conversion", "文字化けしています")
    return cell


def may_have_lost_zeros(column: Column, cell: Cell) -> bool:
    cell = cell.cell if isinstance(cell, Merged) else cell
    return isinstance(cell, Number) and is_code(column.spec.name) and not cell.format.startswith("00")


def code_of(cell: Cell) -> str:
    """Returns an id as the sheet shows it, so a number in the format 00000 has its zeros."""
    if isinstance(cell, str):
        return typed.parse_code(cell)
    plain = isinstance(cell, Number) and _PLAIN_FORMAT.fullmatch(cell.format)
    text = text_of(cell)
    if plain and text.isdigit() and len(text) <= EXCEL_DIGITS:
        return text.zfill(len(plain[1] or ""))
    if text.isdigit() and len(text) > EXCEL_DIGITS:
        en = (
            f"is a number cell, and Excel keeps only {EXCEL_DIGITS} digits; format the column as text and type it again"
        )
        ja = f"数値のセルでは {EXCEL_DIGITS} 桁を超える部分が失われます。列を文字列にして入力し直してください"
        raise typed.unreadable(text, en, ja)
    raise _converted(cell)


def _single(column: Column, cell: Cell, names: Names, tariff: str | None) -> Any:
    spec, text = column.spec, text_of(cell)
    match spec.kind:
        case "integer" | "decimal" if isinstance(cell, Number):
            return cell.value
        case "integer":
            return typed.parse_integer(text, column.units)
        case "decimal":
            return typed.parse_decimal(text, column.units)
        case "flag":
            return typed.parse_flag(text)
        case "date":
            return typed.parse_date(text)
        case "month" if isinstance(cell, Number) and not text.isdigit():  # 2026.1 may have been typed as 2026.10.
            raise _converted(cell)
        case "month":
            return typed.parse_year_month(text)
    if names.has(spec):
        return names.resolve(spec, text, tariff)
    if is_code(spec.name):
        return code_of(cell)
    if isinstance(cell, datetime | timedelta) and spec.name != "note":
        raise _converted(cell)
    return text if spec.name == "note" else _LINE_BREAK.sub(" ", text)


def _typed_in(number_format: str) -> str | None:
    """Returns the scale in a cell's format, such as 千円.

    A comma before the unit makes Excel divide what it shows, so that value is whole.
    """
    if '"' not in number_format or re.search(r',[ _\\]*"', number_format):
        return None
    return scale_of(number_format.replace('"', " "))


def _members(text: str, *, numbers: bool) -> list[str]:
    """Commas part numbers only where nothing else does, as they may also part thousands."""
    if not numbers:
        return [member for part in re.split(r"[,;/|、，；／・\n]", text) if (member := part.strip())]
    members = [member for member in re.split(r",? |[;/|、]", typed.folded(text)) if member]
    if len(members) == 1 and not re.search(r",0[0-9]", members[0]) and members[0].count(",") > 1:
        return members[0].split(",")
    return members


def _converted(cell: Cell) -> Refused:
    return typed.unreadable(
        text_of(cell),
        "was turned into a number or date by the spreadsheet; format the column as text and type it again",
        "表計算ソフトが数値や日付に変換しています。列を文字列にして入力し直してください",
    )
