"""What an office has said that its own headings mean."""

from collections.abc import Iterable, Mapping

from adapters.files import typed
from adapters.files.sheets.headings.columns import is_heading, key
from adapters.files.sheets.meters.month_columns import month_heading
from domain.problems import Refused
from domain.records.parsing import parse_model, quoted
from domain.records.sheets import IGNORE, ColumnMeaning

_IGNORING = frozenset([IGNORE, "無視", "読まない"])


class Meanings:
    """Of two for one heading, the later holds."""

    def __init__(self, stated: Iterable[ColumnMeaning] = ()) -> None:
        self._by_key = {key(one.heading): one for one in stated}

    def of(self, heading: str) -> str | None:
        found = self._by_key.get(key(heading)) if self._by_key else None
        return found.field if found else None

    def standing(self) -> list[ColumnMeaning]:
        return [one for one in self._by_key.values() if one.field]

    def recognise(self, text: str) -> bool:
        monthly = month_heading(text)
        return bool(self.of(text) or is_heading(text) or (monthly and monthly.field))


def stated_meanings(columns: Mapping[str, str | None]) -> list[ColumnMeaning]:
    """Turns stated meanings into records. A field goes by any of its headings. None takes a meaning back."""
    found = []
    for heading, given in columns.items():
        field = IGNORE if typed.folded(given or "") in _IGNORING else (given or "").strip() or None
        if not key(heading):
            raise typed.unreadable(
                heading, "a column needs a heading to be given a meaning", "列の見出しを指定してください"
            )
        if field not in (None, IGNORE) and not is_heading(str(field)):
            raise Refused.because(
                f"{quoted(field)} is no field; give one's name or usual heading, such as index or 入金額, or ignore",
                f"{quoted(field)} という項目はありません。指示数、入金額 などの項目名か、無視 を指定してください",
                field="column",
            )
        found.append(parse_model(ColumnMeaning, {"heading": " ".join(heading.split()), "field": field}))
    return found


def parse_columns(words: Iterable[str]) -> dict[str, str]:
    """Reads `HEADING=FIELD` pairs."""
    found = {}
    for word in words:
        heading, equals, field = word.replace("＝", "=").rpartition("=")
        if not equals:
            en, ja = f"{quoted(word)} must be HEADING=FIELD", f"{quoted(word)} は 見出し=項目 の形にしてください"
            raise Refused.because(en, ja, field="column")
        found[heading] = field
    return found
