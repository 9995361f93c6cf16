"""A scenario in words, so that an answer says what it answers."""

from collections.abc import Iterator, Mapping
from typing import Any

from adapters.views.vocabulary import Vocabulary, field_name
from domain.events import about
from domain.records.labels import RECORD_LABELS
from domain.text import Language, Text
from projections.forecast import Outlook
from projections.whatif.scenario import Scenario

_NO_CHANGE = Text("No change", "変更なし")
_ON_BOTH_SIDES = Text(", before and after", "（変更前後とも）")


def scenario_text(scenario: Scenario, words: Vocabulary, language: Language) -> str:
    parts = [*_parts(scenario, words, language)] or [_NO_CHANGE]
    return Text("; ", "。")(language).join(part(language) for part in parts)


def _parts(scenario: Scenario, words: Vocabulary, language: Language) -> Iterator[Text]:
    def fields(record_type: str, stated: Mapping[str, Any]) -> str:
        record = {"type": record_type, **stated}
        said = (
            f"{field_name(record_type, name)(language)} {words.value(record, name, value)}"
            for name, value in stated.items()
        )
        return Text(", ", "、")(language).join(said)

    if changes := fields("applied", scenario.changes):
        day = scenario.starts
        yield Text(f"From {day or 'the start'}: {changes}", f"{f'{day} から' if day else '当初から'}: {changes}")
    if scenario.cancel:
        details = fields("cancelled", {"reason": "customer_request", "after": "gas_ends", **scenario.cancel})
        yield Text(f"Cancellation: {details}", f"解約: {details}")
    for record in scenario.add[:3]:
        name = RECORD_LABELS[record.type]
        yield Text(f"With: {name.en} {about(record)}", f"追加: {name.ja} {about(record)}")
    if (more := len(scenario.add) - 3) > 0:
        yield Text(f"and {more:,} more records", f"ほか {more:,} 件の記録")
    yield from (Text(f"Without: {name}", f"除く記録: {name}") for name in scenario.remove)
    both = Text("", "") if scenario.baseline_outlook != scenario.outlook else _ON_BOTH_SIDES
    yield from (Text(part.en + both.en, part.ja + both.ja) for part in _assumed(scenario.outlook))


def _assumed(outlook: Outlook) -> Iterator[Text]:
    if outlook.usage_factor != 1:
        yield Text(f"Usage × {outlook.usage_factor}", f"使用量 × {outlook.usage_factor}")
    for fuel, yen in outlook.fuel.items():
        yield Text(f"{fuel.upper()} {yen:,} yen/t", f"{fuel.upper()} {yen:,} 円/t")
    yield from (Text(*[f"{fuel.upper()} {percent:+}%"] * 2) for fuel, percent in outlook.fuel_percent.items())
