"""What people call the ids in a record or a message: the journal's own names, and those that editions define."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from adapters.views.problems import Json
from domain.records.labels import FIELD_LABELS, RECORD_LABELS, VALUE_LABELS, field_label
from domain.records.office_details import CHART_LABELS
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.text import Language, Text

NAMING_FIELDS = {
    **dict.fromkeys(("tariff", "tariffs", "formula"), "tariff"),
    **{name: name for name in ("supplier", "plan", "discounts")},
}
"""The fields whose values an edition defines, each with its key in `Edition.words`."""
_JOURNAL = FIELD_LABELS | RECORD_LABELS | VALUE_LABELS | {name: FIELD_LABELS[name] for name in ("final", "transfer")}
_CODED = frozenset(
    {"kind", "reason", "after", "tax_class", "flow_basis", "equipment", "account_type", "mandate", "cause", "setting"}
    | {"paper", "outcome", "change", "role", "field", "method", "word"}
)
_DECIMALS = frozenset({"lng", "lpg", "propane", "butane", "basic", "unit", "per_m3", "monthly_basic"})

_QUOTED = r"(?<!\w)'[^']*'|\"[^\"]*\"|「[^」]*」|`[^`]*`"
_NAME = r"[a-z][a-z0-9]*(?:[-_][a-z0-9]+)*"
_FLAG = r" \(--[a-z][^()]*\)"
_COMMAND = re.compile(rf"(?<=[^ -~])(?: \((?:run|reissue|amend|bank unmatch)\)|{_FLAG})(?: (?=[^ -~]))?")
"""A message may follow an action with the command or the flag for it. A page has a button or a field instead."""
_IN_ENGLISH = re.compile(rf"{_QUOTED}|(?<![\w'/.-])([a-z]+(?:_[a-z]+)+|override|corrects)(?![\w'/-])", re.ASCII)
# A word beside another in Latin letters is part of someone's text, a command or a file's name.
_IN_JAPANESE = re.compile(
    rf"{_QUOTED}|(?<=[^ -~]) \((?P<gloss>{_NAME})\)(?: (?=[^ -~]))?"
    rf"|(?:(?<=[^ -~]) )?(?<![\w'/\\.@-])(?<![A-Za-z] )(?P<name>{_NAME})(?![\w'/\\@-]|\.\w| [A-Za-z])(?: (?=[^ -~]))?",
    re.ASCII,
)


def number(value: object) -> str:
    """Writes a number with separators and a true minus sign. What is no number stays as it is."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value):
        return f"{Decimal(value):,f}".replace("-", "−")
    if isinstance(value, int):
        return f"{value:,}".replace("-", "−")
    return "" if value is None else str(value)


def field_name(record_type: str | None, field: str) -> Text:
    return field_label(record_type or "", field) if field in FIELD_LABELS else Text(field, field)


class Vocabulary:
    def __init__(self, editions: Iterable[Edition], language: Language) -> None:
        self.language = language
        self._editions = sorted(editions, key=lambda edition: edition.date)

    @classmethod
    def of(cls, reference: Reference, language: Language) -> "Vocabulary":
        return cls(
            (published.edition for dated in reference.editions.values() for published in dated.values()), language
        )

    def name(self, field: str, identifier: str, tariff: str | None = None) -> str:
        """Names an id as the latest edition does. A plan or a discount is `tariff`'s own, where that is known."""
        return " / ".join(self._names(NAMING_FIELDS[field], identifier, tariff)) or identifier

    def value(self, record: Json, field: str, value: Any) -> str:
        """Words a field's value. Only a field that holds a choice is worded, so free text stays as it was typed."""
        language = self.language
        if isinstance(value, bool):
            return Text("yes", "はい")(language) if value else Text("no", "いいえ")(language)
        if isinstance(value, list):
            return " / ".join(self.value(record, field, member) for member in value)
        if isinstance(value, dict):
            parts = (f"{field_name(None, key)(language)} {self.value(record, key, v)}" for key, v in value.items())
            return " ".join(parts)
        if value is None or isinstance(value, int) or field in _DECIMALS:
            return number(value) or "—"
        if field in NAMING_FIELDS:
            return self.name(field, value, record.get("tariff"))
        labels = RECORD_LABELS if field == "record" else VALUE_LABELS if field in _CODED else {}
        return labels[value](language) if value in labels else str(value)

    def changed_field(self, change: Json) -> tuple[str, str, str]:
        """Returns the field's name, and its value before and after."""
        record, field = change["record"], change["field"]
        name = CHART_LABELS[field] if record == "chart_of_accounts" else field_name(record, field)
        before, after = (self.value({"type": record}, field, change[side]) or "—" for side in ("before", "after"))
        return name(self.language), before, after

    def message(self, message: str) -> str:
        """Translates the ids in a message.

        A message names things as the journal spells them. What it quotes is someone's text, and stays.
        """
        if self.language == "ja":
            return _IN_JAPANESE.sub(self._in_japanese, _COMMAND.sub("", message))
        return _IN_ENGLISH.sub(
            lambda one: f"“{_JOURNAL[one[1]].en}”" if one[1] in _JOURNAL else one[0], re.sub(_FLAG, "", message)
        )

    def _in_japanese(self, found: re.Match[str]) -> str:
        if not (name := found["gloss"] or found["name"]):
            return found[0]
        defined = {kind: self._names(kind, name) for kind in ("tariff", "supplier", "plan", "discounts")}
        own = [_JOURNAL[name].ja] if name in _JOURNAL else []
        if not (words := defined["tariff"] or defined["supplier"] or own or defined["plan"] or defined["discounts"]):
            return found[0]
        return "" if found["gloss"] else f"「{' / '.join(words)}」"

    def _names(self, kind: str, identifier: str, tariff: str | None = None) -> list[str]:
        found = {
            edition.tariff: edition.words[kind][identifier]
            for edition in self._editions
            if identifier in edition.words[kind]
        }
        texts = [found[tariff]] if tariff in found else [*found.values()]
        return list(dict.fromkeys(text(self.language) for text in (texts[-1:] if kind == "supplier" else texts)))
