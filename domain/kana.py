"""Names as banks spell them: half-width katakana and capitals, with no small kana and no long mark."""

import unicodedata

_HALF_WIDTH = {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF71, 0xFFA0)}
_HIRAGANA = {code: code + 0x60 for code in range(0x3041, 0x3097)}
_PLAINER = str.maketrans("ァィゥェォッャュョヮヵヶヰヱヲー‐‑–—―−・", "アイウエオツヤユヨワカケイエオ-------.")
_ALLOWED = frozenset([*_HALF_WIDTH.values(), *"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 ()-."])


def composed(text: str) -> str:
    """Joins a kana to its voicing mark. Plain NFC would also swap old forms in names, such as 神, for new ones."""
    joined: list[str] = []
    for character in text:
        if joined and unicodedata.combining(character):
            character = unicodedata.normalize("NFC", joined.pop() + character)
        joined.append(character)
    return "".join(joined)


def plain_kana(text: str) -> str:
    return text.upper().translate(_HIRAGANA).translate(_PLAINER)


def bank_kana(name: str) -> str:
    """Raises `ValueError`, in both languages, for what has no such spelling: a kanji's reading cannot be guessed."""
    # A voicing mark that was typed on its own would otherwise decompose to a space and the mark.
    decomposed = unicodedata.normalize("NFKD", name.replace("゛", "\u3099").replace("゜", "\u309a"))
    spelt = "".join(_HALF_WIDTH.get(c, c) for c in plain_kana(decomposed))
    if unfit := "".join(dict.fromkeys(character for character in spelt if character not in _ALLOWED))[:10]:
        raise ValueError(
            f"a bank takes only kana, letters, digits and ( ) - . here, not {unfit!r}",
            f"カナ、英数字、( ) - . だけで書いてください（使えない文字: {unfit!r}）",
        )
    return " ".join(spelt.split())
