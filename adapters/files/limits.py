"""How large and how deep TOML and JSON may be. These checks come before a parser, and take one pass over the text."""

import re
from decimal import Decimal

from domain.problems import Place, Refused

DEEPEST = 32
"""Brackets within brackets, and the parts of a dotted key. The deepest real record, an edition, needs under 10."""
LARGEST_TOML = 200_000
"""Bytes. The largest edition here has under 6,000."""
LONGEST_TOML_WORD = 200
"""Characters in a number or a bare key."""
LARGEST_JSON = 1_000_000
"""Characters in one object, unless its reader states another limit."""
LARGEST_EXPONENT = 400
"""Powers of ten, either way: more than any program's floating point writes."""

# A string that never ends is taken to the end, so that no text is scanned twice. The parser refuses it.
_JSON_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[][{}]', re.DOTALL)
_TOML_TOKEN = re.compile(
    r'''"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?'''
    r"""|'''(?:[^']++|'(?!''))*+'{0,5}|'[^'\n]*+'?"""
    r"|#[^\n]*+|(?P<word>[\w-]++)|[][{}.,=\n]",
    re.DOTALL,
)
_STEP = {"[": 1, "{": 1, "]": -1, "}": -1}


def exact_number(text: str) -> Decimal:
    """For a parser's `parse_float`. To tell whether 1e999999999 is whole would take hours."""
    number = Decimal(text)
    if abs(number.adjusted()) > LARGEST_EXPONENT:
        raise OverflowError
    return number


def too_long_a_number(place: Place | None = None) -> Refused:
    return Refused.because("has too long a number", "数値の桁が多すぎます", place=place)


def check_json(text: str, *, largest: int = LARGEST_JSON) -> None:
    if len(text) > largest:
        raise Refused.because(f"is longer than {largest:,} characters", f"{largest:,} 文字を超えています")
    if text.count("[") + text.count("{") <= DEEPEST:
        return
    depth = 0
    for token in _JSON_TOKEN.finditer(text):
        if (depth := depth + _STEP.get(token[0], 0)) > DEEPEST:
            raise _too_deep(None)


def check_toml(text: str, name: str) -> None:
    """The parser's time and memory grow with the square of a dotted key's parts."""
    depth, parts = 0, 1
    for token in _TOML_TOKEN.finditer(text):
        depth += _STEP.get(token[0], 0)
        parts = parts + 1 if token[0] == "." else 1 if token[0][0] in "[]{},=\n" else parts
        if max(depth, parts) > DEEPEST or len(token["word"] or "") > LONGEST_TOML_WORD:
            place = Place(name, text.count("\n", 0, token.start()) + 1)
            if not token["word"]:
                raise _too_deep(place)
            raise Refused.because(
                f"has a number or key of over {LONGEST_TOML_WORD} characters",
                f"数値またはキーが {LONGEST_TOML_WORD} 文字を超えています",
                place=place,
            )


def check_depth(data: object, name: str) -> None:
    """For parsed TOML, in which a table's name, dotted keys and brackets add up."""
    level = [data]
    for _ in range(DEEPEST):
        inner = (one.values() if isinstance(one, dict) else one for one in level if isinstance(one, dict | list))
        level = [member for members in inner for member in members]
    if any(isinstance(one, dict | list) for one in level):
        raise _too_deep(Place(name))


def _too_deep(place: Place | None) -> Refused:
    return Refused.because(
        f"is nested too deeply: over {DEEPEST} levels", f"入れ子が深すぎます（{DEEPEST} 段まで）", place=place
    )
