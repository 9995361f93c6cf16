"""The journal: JSON Lines, one record a line."""

import codecs
import json
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from adapters.files.source import Item, Source, digest, file_errors
from domain.problems import Place, Refused
from domain.records.base import Record
from domain.records.parsing import parse_record, quoted

LONGEST_LINE = 200_000
"""Characters. The longest real record, an edition, has under 10,000."""


def read_journal(path: Path, *, name: str | None = None) -> Source:
    name = name or str(path)
    return Source(name, _items(path, name), digest(path))


def parse_line(line: str) -> Record:
    return parse_record(parse_json_object(line))


def parse_json_object(text: str) -> dict[str, Any]:
    """Decimals are read exactly, and a key given twice is refused."""
    try:
        data = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        en, ja = f"is not JSON: {error.msg}, at column {error.colno}", f"JSON として読めません（{error.colno} 文字目）"
        raise Refused.because(en, ja) from None
    except (ValueError, ArithmeticError, RecursionError):
        raise Refused.because(
            "has too long a number or too deep a nesting", "数値が長すぎるか、入れ子が深すぎます"
        ) from None
    if not isinstance(data, dict):
        raise Refused.because("must be a JSON object, in braces", "{ } で囲んだ JSON オブジェクトにしてください")
    return data


def _items(path: Path, name: str) -> Iterator[Item]:
    # Undecodable bytes become lone surrogates, so that the line that holds them can be named.
    with file_errors(name), path.open(encoding=_encoding(path), errors="surrogateescape") as file:
        number = 0
        try:
            while line := file.readline(LONGEST_LINE + 1):
                number += 1
                if len(line) > LONGEST_LINE:
                    en, ja = f"is longer than {LONGEST_LINE:,} characters", f"1行が {LONGEST_LINE:,} 文字を超えています"
                    raise Refused.because(en, ja, place=Place(name, number))
                if text := line.strip().lstrip("\ufeff").rstrip("\x1a"):
                    yield number, _parse(text)
        except UnicodeError:
            raise _not_utf8() from None


def _parse(text: str) -> Record | Refused:
    try:
        text.encode()
        return parse_line(text)
    except UnicodeError:
        return _not_utf8()
    except Refused as refusal:
        return refusal


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4)
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return "utf-32"
    if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return "utf-16"
    return {b"{\x00": "utf-16-le", b"\x00{": "utf-16-be"}.get(start[:2], "utf-8-sig")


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


_DECODER = json.JSONDecoder(parse_float=Decimal, parse_constant=str, object_pairs_hook=_without_repeats)
