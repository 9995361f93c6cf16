"""Edition files: the TOML that comes with the product, and a user's own."""

import tomllib
from functools import cache
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import Any

from adapters.files.decoding import wide_or_marked
from adapters.files.limits import LARGEST_TOML, check_depth, check_toml, exact_number, too_long_a_number
from adapters.files.source import Source, read_start
from domain.problems import Place, Refused
from domain.records.parsing import parse_model
from domain.records.reference_data import EditionPublished
from domain.tariffs.edition import Edition


@cache
def built_in_editions() -> tuple[EditionPublished, ...]:
    shipped = sorted(files("domain.tariffs").joinpath("editions").iterdir(), key=lambda file: file.name)
    return tuple(parse_edition(file.read_bytes(), file.name) for file in shipped if file.name.endswith(".toml"))


def read_edition(path: Path, *, name: str | None = None) -> Source:
    name, content = name or str(path), read_small(path)
    return Source(name, [(0, parse_edition(content, name))], sha256(content).hexdigest())


def read_small(path: Path) -> bytes:
    """Enough of a file for `parse_toml` to read or to refuse."""
    return read_start(path, LARGEST_TOML + 1)


def parse_edition(content: bytes, name: str) -> EditionPublished:
    try:
        return EditionPublished(edition=parse_model(Edition, parse_toml(content, name)))
    except Refused as refusal:
        raise Refused(*(found.at(Place(name)) for found in refusal.problems)) from None


def parse_toml(content: bytes, name: str) -> dict[str, Any]:
    place = Place(name)
    if len(content) > LARGEST_TOML:
        raise Refused.because(f"is over {LARGEST_TOML:,} bytes", f"{LARGEST_TOML:,} バイトを超えています", place=place)
    text = content.decode(wide_or_marked(content) or "utf-8", "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\ufffd" in text:
        place = Place(name, text.count("\n", 0, text.index("\ufffd")) + 1)
        raise Refused.because(
            "is not UTF-8; save it as UTF-8", "UTF-8 ではありません。UTF-8 で保存してください", place=place
        )
    check_toml(text, name)
    try:
        data = tomllib.loads(text, parse_float=exact_number)
    except ArithmeticError:
        raise too_long_a_number(place) from None
    except ValueError as error:
        raise Refused.because(f"is not TOML: {error}", f"TOML として読めません: {error}", place=place) from None
    check_depth(data, name)
    return data
