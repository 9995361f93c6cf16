"""Reads the further records that a row may hold: a reading's peak, and an application's takeover."""

from datetime import timedelta
from typing import Any

from adapters.files import typed
from adapters.files.sheets.headings import aliases
from adapters.files.sheets.headings.columns import key
from domain.problems import Refused

_KINDS = {key(word): flags for flags, words in aliases.READING_KINDS.items() for word in words}


def flags_of(kind: str) -> tuple[str, ...]:
    """Returns the fields of a reading that its 検針区分 sets."""
    word = key(kind)
    if (flags := _KINDS.get(word, _KINDS.get(word.removesuffix("検針")))) is None:
        en = "must be 通常 (regular), 推定 (estimated) or 最終 (final)"
        raise typed.unreadable(kind, en, "通常、推定、最終のいずれかにしてください")
    return flags


def apart(data: dict[str, Any]) -> list[dict[str, Any]]:
    """Returns the row's own record first."""
    if data["type"] == "meter_read":
        return _with_its_peak(data)
    return _with_its_takeover(data) if data["type"] == "applied" else [data]


def _with_its_takeover(data: dict[str, Any]) -> list[dict[str, Any]]:
    application = dict(data)
    stated: dict[str, Any] = {
        name: application.pop(name) for name in ("billed_through", "supply_started") if name in application
    }
    if not stated:
        return [application]
    if not (day := stated.pop("billed_through", None)):
        en, ja = "is required with the original start of supply", "当初の需給開始日があるときは必須です"
        raise Refused.because(en, ja, field="billed_through")
    return [application, {"type": "taken_over", "contract": data.get("contract"), "date": day, **stated}]


def _with_its_peak(data: dict[str, Any]) -> list[dict[str, Any]]:
    reading = dict(data)
    flow, kind = reading.pop("flow", None), reading.pop("reading_kind", None)
    if kind is not None:
        for flag in ("estimated", "final"):
            # 最終 does not say whether it was estimated.
            if (flag in kind or not kind) and reading.setdefault(flag, flag in kind) != (flag in kind):
                raise Refused.because("disagrees with the kind of reading", "検針区分と食い違っています", field=flag)
    found = [reading]
    if flow is not None and "date" in reading and "contract" in reading and reading["date"].year > 1:
        # Some tariffs count the reading's own day to the next period. The day before is always in this one.
        day = reading["date"] - timedelta(days=1)
        found.append({"type": "peak_recorded", "contract": reading["contract"], "date": day, "flow": flow})
    return found
