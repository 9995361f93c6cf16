"""What the parts of a price table share: the names of rules and tables, and ways to say a figure."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from domain.records.labels import FIELD_LABELS, VALUE_LABELS
from domain.tariffs.edition import Edition
from domain.tariffs.prices import table_name
from domain.tariffs.seasons import months_text
from domain.text import Language, Text

TITLES: dict[str, Text] = {
    "transition": Text("Transition", "経過措置"),
    "periods": Text("Periods", "料金算定期間"),
    "price": Text("Price", "料金"),
    "fallback": Text("Other months", "その他の月"),
    "discounts": Text("Discounts", "割引"),
    "fuel": Text("Fuel adjustment", "原料費調整"),
    "subsidised": Text("Subsidy", "政府支援"),
    "proration": Text("Proration", "日割計算"),
    "rounding": Text("Rounding", "端数処理"),
    "tax": Text("Tax", "消費税"),
    "due": Text("Due date", "支払期限"),
    "lateness": Text("Late payment", "お支払いの遅れ"),
    "bars": Text("Bars on applying", "申込みの制限"),
    "term": Text("Term", "契約期間"),
    "conditions": Text("Condition", "適用条件"),
    "curtailment": Text("Curtailment", "緊急調整"),
    "first_year": Text("First year", "初年度の精算"),
    "suspension": Text("Suspension", "供給中止"),
    "cut_off": Text("Cut-off", "供給停止"),
    **{name: VALUE_LABELS[name] for name in ("slip_fee", "cancellation", "overage", "floor", "mains_works", "add_on")},
    **{name: VALUE_LABELS[name] for name in VALUE_LABELS if name.endswith("_shortfall") and "conditions" not in name},
    "deposit": VALUE_LABELS["deposit"],
}


class Sentence(NamedTuple):
    rule: str
    """The edition's key."""
    text: str
    clause: str
    title: str = ""


class Table(NamedTuple):
    title: str
    clause: str
    columns: list[str]
    rows: list[list[str]]


@dataclass(frozen=True, slots=True)
class Words:
    edition: Edition
    language: Language

    def __call__(self, en: str, ja: str) -> str:
        return Text(en, ja)(self.language)

    def say(self, rule: str, clause: str | None, *parts: object, title: str = "") -> Sentence:
        """Makes a sentence. A part that is no text is left out, so that one can be written as `figure and words`."""
        text = self(" ", "").join(part for part in parts if isinstance(part, str) and part)
        return Sentence(rule, text[:1].upper() + text[1:], clause or "", title)

    def listed(self, names: Iterable[str]) -> str:
        return self(", ", "、").join(names)

    def label(self, name: str) -> str:
        """Returns a field or a fixed value, as it reads inside a sentence."""
        label = VALUE_LABELS.get(name) or FIELD_LABELS[name]
        return self(label.en if label.en.isupper() else label.en.lower(), label.ja)

    def months(self, months: Collection[int]) -> str:
        return months_text(months)(self.language)

    def season(self, name: str) -> str:
        """Names a season's months. Without a name, all the months that the edition prices itself."""
        fallback = self.edition.fallback
        own = [month for month in range(1, 13) if not fallback or month not in fallback.months]
        return self.months(self.edition.price.seasons[name] if name else own)

    def plans(self, *, having: str) -> str:
        return self.listed(p.name(self.language) for p in self.edition.price.plans.values() if getattr(p, having))

    def table(self, name: str) -> str:
        return table_name(self.edition.price, name)(self.language)

    def price(self, yen: Decimal) -> str:
        return f"{yen:,.{self.edition.price.decimals}f}"

    def tax_class(self, name: str) -> str:
        return "" if name == "taxable" else self("It bears no tax.", f"{self.label(name)}です。")


def plain(number: Decimal | int) -> str:
    return f"{Decimal(number).normalize():,f}"


def percent(factor: Decimal) -> str:
    return f"{plain(factor * 100)}%"
