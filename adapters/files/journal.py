"""The journal: JSON Lines, one record a line."""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from adapters.files.limits import DEEPEST, LARGEST_JSON, check_parsed, exact_number, too_deep, too_long_a_number
from adapters.files.source import Item, Source, check_size, digest, file_errors, read_start
from domain.problems import Place, Problem, Refused
from domain.records.base import Record
from domain.records.parsing import parse_record, quoted
from domain.text import Text

LARGEST_JOURNAL = 20_000_000_000
"""Bytes: some 200 million records. A journal is read a line at a time."""
LONGEST_LINE = 200_000
"""Characters. The longest real record, an edition, has under 10,000."""


def read_journal(path: Path, *, name: str | None = None) -> Source:
    name = name or str(path)
    check_size(path, name, LARGEST_JOURNAL, "GB")
    warnings: list[Problem] = []
    return Source(name, _items(path, name, warnings), digest(path), warnings)


def parse_line(line: str) -> Record:
    data = parse_json_object(line)
    match data:
        # The exports of formats 1 to 3 mark each edition as a correction, and leave out what were then defaults.
        case {"type": "edition", "edition": {"corrects": True} as edition}:
            for rule, field, meant in (("proration", "last_for", []), ("lateness", "tax_class", "taxable")):
                if isinstance(edition.get(rule), dict):
                    edition[rule].setdefault(field, meant)
    return parse_record(data)


def parse_json_object(text: str, *, largest: int = LARGEST_JSON) -> dict[str, Any]:
    """Decimals are read exactly. A key given twice is refused, and so is what is too long or too deep."""
    if len(text) > largest:
        raise Refused.because(f"is longer than {largest:,} characters", f"{largest:,} 文字を超えています")
    try:
        data = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        en, ja = f"is not JSON: {error.msg}, at column {error.colno}", f"JSON として読めません（{error.colno} 文字目）"
        raise Refused.because(en, ja) from None
    except (ValueError, ArithmeticError):
        raise too_long_a_number() from None
    except RecursionError:
        raise too_deep() from None
    if text.count("[") + text.count("{") > DEEPEST:
        check_parsed(data)
    if not isinstance(data, dict):
        raise Refused.because("must be a JSON object, in braces", "{ } で囲んだ JSON オブジェクトにしてください")
    return data


def _items(path: Path, name: str, warnings: list[Problem]) -> Iterator[Item]:
    encoding = json.detect_encoding(read_start(path, 4, name))
    # Undecodable bytes become lone surrogates, so that the line that holds them can be named.
    with file_errors(name), path.open(encoding=encoding, errors="surrogateescape") as file:
        number, empty = 0, True
        try:
            while line := file.readline(LONGEST_LINE + 1):
                number += 1
                if len(line) > LONGEST_LINE:
                    en, ja = f"is longer than {LONGEST_LINE:,} characters", f"1行が {LONGEST_LINE:,} 文字を超えています"
                    raise Refused.because(en, ja, place=Place(name, number))
                if text := line.strip().lstrip("\ufeff").rstrip("\x1a"):
                    if empty and (text == "{" or text.startswith("[")):
                        en = "is not JSON Lines: each record must be one object on one line, with no list around them"
                        ja = "JSON Lines ではありません。[ ] で囲まず、1件の記録を1行のオブジェクトで書いてください"
                        raise Refused.because(en, ja, place=Place(name, number))
                    empty = False
                    yield number, _parse(text)
        except UnicodeError:
            raise _not_utf8() from None
    if empty:
        warnings.append(Problem(Text("has no records", "記録がありません"), place=Place(name)))


def _parse(text: str) -> Record | Refused:
    try:
        text.encode()
        return parse_line(text)
    except UnicodeError:
        return _not_utf8()
    except Refused as refusal:
        return refusal


def _not_utf8() -> Refused:
    return Refused.because(
        "is not valid UTF-8; save the journal as UTF-8", "UTF-8 ではありません。UTF-8 で保存してください"
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        repeated = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise Refused.because("is given twice", "同じ項目が2回あります", field=quoted(repeated)[1:-1])
    return data


_DECODER = json.JSONDecoder(parse_float=exact_number, parse_constant=str, object_pairs_hook=_without_repeats)
