"""Text for programs that read only CP932, the Shift_JIS of Windows."""

import unicodedata

GETA = "〓"
"""What Japanese printers have long set in place of a character that they lack."""

_LOOK_ALIKES = str.maketrans({"—": "―", "–": "-", "¥": "￥", "‾": "￣", "·": "・"})


def fit_cp932(text: str, lost: set[str]) -> str:
    """㎥ becomes m3, and the like. A character with no stand-in becomes 〓 and is added to `lost`."""
    if _fits(text):
        return text
    return "".join(_stand_in(character, lost) for character in composed(text).translate(_LOOK_ALIKES))


def composed(text: str) -> str:
    """Joins a kana to its voicing mark. Plain NFC would also swap old forms in names, such as 神, for new ones."""
    joined: list[str] = []
    for character in text:
        if joined and unicodedata.combining(character):
            character = unicodedata.normalize("NFC", joined.pop() + character)
        joined.append(character)
    return "".join(joined)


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
    """For a message. The code point tells apart what looks alike, or cannot be seen at all."""
    return ", ".join(f"{c} (U+{ord(c):04X})" if c.isprintable() else f"U+{ord(c):04X}" for c in sorted(characters))
