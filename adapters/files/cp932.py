"""Text for programs that read only CP932, the Shift_JIS of Windows."""

import unicodedata

from domain.kana import composed

GETA = "〓"
"""What Japanese printers have long set in place of a character that they lack."""

_LOOK_ALIKES = str.maketrans({"—": "―", "–": "-", "¥": "￥", "‾": "￣", "·": "・"})


def fit_cp932(text: str, lost: set[str]) -> str:
    """Makes text fit CP932.

    ㎥ becomes m3, and the like. A character with no stand-in becomes 〓 and is added to `lost`.
    """
    if _fits(text):
        return text
    return "".join(_stand_in(character, lost) for character in composed(text).translate(_LOOK_ALIKES))


def _stand_in(character: str, lost: set[str]) -> str:
    for candidate in (character, unicodedata.normalize("NFKC", character)):
        if _fits(candidate):
            return candidate
    lost.add(character)
    return GETA


def _fits(text: str) -> bool:
    try:
        text.encode("cp932")
    except UnicodeEncodeError:
        return False
    return True


def named(characters: set[str]) -> str:
    """Names characters for a message. The code point tells apart what looks alike, or cannot be seen at all."""
    return ", ".join(f"{c} (U+{ord(c):04X})" if c.isprintable() else f"U+{ord(c):04X}" for c in sorted(characters))
