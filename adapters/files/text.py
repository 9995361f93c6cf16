"""Turns a file's bytes into text."""

from collections.abc import Sequence

from charset_normalizer import from_bytes

from domain.problems import Place, Refused
from domain.records.parsing import quoted

JAPANESE = ("utf_8", "utf_16", "cp932", "euc_jp", "iso2022_jp")


def decoded(content: bytes, name: str, encoding: str | None = None, *, among: Sequence[str] = JAPANESE) -> str:
    """Reads `content` in the `encoding` that the user named, or else in the one that fits it best."""
    if encoding:
        try:
            return content.decode(encoding).removeprefix("\ufeff")
        except (LookupError, ValueError):
            en, ja = f"cannot be read as {quoted(encoding)}", f"{quoted(encoding)} としては読めません"
            raise Refused.because(en, ja, field="encoding", place=Place(name)) from None
    # Rows of kana names look like noise to the library, which by default would give up on a sound statement.
    fits = list(from_bytes(content, threshold=0.6, cp_isolation=list(among), preemptive_behaviour=False))
    # A few half-width kana in CP932 are also kanji in EUC-JP, and a guess would garble a name.
    if not fits or any((fit.chaos, fit.coherence) == (fits[0].chaos, fits[0].coherence) for fit in fits[1:]):
        raise Refused.because(
            "is damaged, or its encoding is unclear; save it as UTF-8, or name its encoding (--encoding)",
            "ファイルが壊れているか、文字コードを判断できません。UTF-8 で保存するか、"
            "文字コード (--encoding) を指定してください",
            place=Place(name),
        )
    return str(fits[0])
