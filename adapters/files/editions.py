"""Edition files: the TOML that comes with the product, and a user's own."""

import tomllib
from functools import cache
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import Any

from adapters.files.limits import LARGEST_TOML, MOST_DOTS, check_parsed, exact_number, too_deep, too_long_a_number
from adapters.files.source import Source, read_start
from adapters.files.text import decoded
from domain.problems import Place, Refused, placed
from domain.records.base import BY_AN_UPGRADE
from domain.records.parsing import parse_model
from domain.records.reference_data import EditionPublished
from domain.reference import Reference
from domain.tariffs.edition import Edition

_NEW_IN_FORMAT_4 = {
    "due": {"holidays"},
    "term": {"plan_clause", "renewal_notice", "switching_notice", "repeats_clause"},
}
_NEW_SINCE_FORMAT_1 = {
    "due": {"at_once_clause", *_NEW_IN_FORMAT_4["due"]},
    "term": {"fixed", *_NEW_IN_FORMAT_4["term"]},
    "slip_fee": {"since", "since_clause"},
    "overage": {"recalculated_on_insolvency"},
}


@cache
def built_in_editions() -> tuple[EditionPublished, ...]:
    shipped = sorted(files("domain.tariffs").joinpath("editions").iterdir(), key=lambda file: file.name)
    return tuple(parse_edition(file.read_bytes(), file.name) for file in shipped if file.name.endswith(".toml"))


def completions(stored: Reference) -> list[EditionPublished]:
    """Returns a correction of each built-in edition that stands as a release stored it which lacked some keys."""
    found = []
    for new in (published.edition for published in built_in_editions()):
        if old := stored.editions.get(new.tariff, {}).get(new.date):
            theirs, ours = _without(old.edition, {}), _without(new, {})
            if theirs != ours and theirs in (_without(new, _NEW_IN_FORMAT_4), _without(new, _NEW_SINCE_FORMAT_1)):
                found.append(EditionPublished(edition=new.model_copy(update={"corrects": True}), note=BY_AN_UPGRADE))
    return found


def _without(edition: Edition, keys: dict[str, Any]) -> object:
    return edition.model_dump(exclude_defaults=True, exclude={"corrects": True} | keys)


def read_edition(path: Path, *, name: str | None = None) -> Source:
    name, content = name or str(path), read_small(path)
    return Source(name, [(0, parse_edition(content, name))], sha256(content).hexdigest())


def read_small(path: Path) -> bytes:
    """Returns enough of a file for `parse_toml` to read or to refuse."""
    return read_start(path, LARGEST_TOML + 1)


def parse_edition(content: bytes, name: str) -> EditionPublished:
    with placed(Place(name)):
        return EditionPublished(edition=parse_model(Edition, parse_toml(content, name)))


def parse_toml(content: bytes, name: str) -> dict[str, Any]:
    with placed(Place(name)):
        if len(content) > LARGEST_TOML:
            raise Refused.because(f"is over {LARGEST_TOML:,} bytes", f"{LARGEST_TOML:,} バイトを超えています")
        text = decoded(content, name).replace("\r\n", "\n").replace("\r", "\n")
        for number, line in enumerate(text.split("\n"), 1):
            if line.count(".") > MOST_DOTS:
                en, ja = f"has over {MOST_DOTS} dots in one line", f"1行のピリオドが {MOST_DOTS} 個を超えています"
                raise Refused.because(en, ja, place=Place(name, number))
        try:
            data = tomllib.loads(text, parse_float=exact_number)
        except tomllib.TOMLDecodeError as error:
            raise Refused.because(f"is not TOML: {error}", f"TOML として読めません: {error}") from None
        except (ValueError, ArithmeticError):
            raise too_long_a_number() from None
        except RecursionError:
            raise too_deep() from None
        check_parsed(data)
        return data
