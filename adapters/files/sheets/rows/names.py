"""From what people call a tariff, a plan or a fixed value to the name that the journal gives it."""

import re
from collections import defaultdict
from collections.abc import Iterable

from adapters.files.editions import built_in_editions
from adapters.files.sheets.headings import aliases
from adapters.files.sheets.headings.columns import TYPE, key
from adapters.files.typed import folded, in_field, unreadable
from domain.records.fields import FieldSpec
from domain.records.labels import RECORD_LABELS, VALUE_LABELS
from domain.tariffs.edition import Edition
from domain.text import Text

_SLUG = re.compile(r"[a-z0-9]+([-_][a-z0-9]+)*")
_QUALIFIER = re.compile(r"（.*）$")


class Names:
    def __init__(self, editions: Iterable[Edition] = ()) -> None:
        known = [*(published.edition for published in built_in_editions()), *editions]
        tariffs = [(edition.tariff, edition.name) for edition in known]
        suppliers = [(edition.supplier, edition.supplier_name) for edition in known]
        plans = [(name, plan.name) for edition in known for name, plan in edition.price.plans.items()]
        discounts = [(name, discount.name) for edition in known for name, discount in edition.options.items()]
        records = [(name, RECORD_LABELS[name]) for name in TYPE.spec.choices]
        self._open = {"tariff": tariffs, "tariffs": tariffs, "formula": tariffs, "supplier": suppliers}
        self._open |= {"plan": plans, "discounts": discounts, "type": records, "record": records}
        self._known: dict[FieldSpec, dict[str, set[str]]] = {}
        self._offered = {
            (edition.tariff, name) for edition in known for name in (*edition.price.plans, *edition.options)
        }

    def options(self, spec: FieldSpec) -> list[tuple[str, Text]]:
        """Returns a field's values with their labels. None for a field of free text."""
        return self._open.get(spec.name) or [(choice, VALUE_LABELS[choice]) for choice in spec.choices]

    def has(self, spec: FieldSpec) -> bool:
        return bool(spec.choices) or spec.name in self._open

    def resolve(self, spec: FieldSpec, text: str, tariff: str | None = None) -> str:
        """Turns a name into its id. Of plans or discounts that share a name, the one of `tariff` is meant."""
        if spec not in self._known:
            self._known[spec] = _by_key(self.options(spec))
        found = self._known[spec].get(key(text), set())
        found = {name for name in found if (tariff, name) in self._offered} or found
        if folded(text) in found:
            return folded(text)
        if len(found) == 1:
            return next(iter(found))
        if not found and not spec.choices and _SLUG.fullmatch(folded(text)):
            return folded(text)  # Its edition may come in the same import. If not, the ledger refuses it.
        options = {value: label for value, label in self.options(spec) if value in found or not found}
        en, ja = ", ".join(options), "、".join(label.ja for label in options.values())
        if found:
            ja = "、".join(f"{label.ja} ({value})" for value, label in options.items())
            raise unreadable(text, f"is ambiguous: it may be {en}", f"{ja} のどれか判断できません")
        raise unreadable(text, f"must be one of {en}", f"{ja} のいずれかにしてください")


def named_type(text: str) -> str:
    """Returns a record type, by its name or its label."""
    with in_field("type"):
        return Names().resolve(TYPE.spec, text)


def _by_key(options: Iterable[tuple[str, Text]]) -> dict[str, set[str]]:
    known = defaultdict(set)
    for value, label in options:
        short = _QUALIFIER.sub("", label.ja)
        for name in (value, label.en, label.ja, short, short.removesuffix("プラン"), *aliases.VALUES.get(value, ())):
            known[key(name)].add(value)
    return known
