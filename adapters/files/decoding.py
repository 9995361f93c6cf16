"""Which encoding a text file is in. Where the bytes leave a doubt, the user is asked."""

import codecs
import re

from domain.problems import Place, Refused
from domain.records.parsing import quoted

ERRORS = "yakkan.windows-euc"
"""The error handler to decode with. It is strict, but knows what Windows adds to EUC-JP, such as ① and 髙."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NAMED = {"shift_jis": "cp932", "utf-8": "utf-8-sig"} | {
    name: name for name in ("cp932", "euc_jp", "iso2022_jp", "utf-16-le", "utf-16-be", "utf-16", "cp1252")
}
# EUC-JP read as CP932 is a run of half-width kana that nobody would write.
_NO_REAL_KANA = re.compile(r"[\x80\ue000-\uf8ff､｢｣]|(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|･.･.･|[｡-ﾟ][一-鿿]|[一-鿿][｡-ﾟ]")
# An accented letter of a Western code page, read as CP932, is a lone character inside a Latin word.
_WESTERN = re.compile(r"[a-zA-Z][^\x00-\x7f]|[^\x00-\x7f][a-z]")
_JAPANESE = re.compile(r"[^\x00-\x7f]{3}|(?<![a-zA-Z])[^\x00-\x7f]{2}")


def wide_or_marked(start: bytes) -> str | None:
    """The encoding that a file's first bytes give away: by a byte-order mark, or by UTF-16's zeros."""
    if marked := next((encoding for mark, encoding in _MARKS.items() if start.startswith(mark)), None):
        return marked
    even, odd = start[0:2000:2].count(0), start[1:2000:2].count(0)
    if max(even, odd) * 20 > len(start[:2000]):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def encoding_of(content: bytes, name: str, stated: str | None = None) -> str:
    """One in which all of `content` can be read. A byte-order mark outranks what the user `stated`."""
    if certain := wide_or_marked(content) or (stated and _known(stated)):
        return _checked(content, certain, name)
    if content.isascii():
        return _checked(content, "iso2022_jp" if b"\x1b$B" in content else "utf-8", name)
    as_utf8 = content.decode(errors="replace")
    faults = as_utf8.count("\ufffd")
    sound = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - faults
    if sound > faults or _decoded(content, "utf-8"):  # Damaged UTF-8 can pass for CP932, and would garble every name.
        return _checked(content, "utf-8", name)
    as_cp932, as_euc = _decoded(content, "cp932"), _decoded(content, "euc_jp")
    if as_cp932 and as_euc and not _NO_REAL_KANA.search(as_cp932):
        raise Refused.because(
            "reads both as CP932 and as EUC-JP; save it as UTF-8, or say which with --encoding",
            "CP932 とも EUC-JP とも読めます。UTF-8 で保存するか、--encoding で指定してください",
            place=Place(name),
        )
    if (text := as_euc or as_cp932) and _WESTERN.search(text) and not _JAPANESE.search(text):
        raise Refused.because(
            "does not seem to be in a Japanese encoding; save it as UTF-8, or name its encoding with --encoding",
            "日本語の文字コードではないようです。UTF-8 で保存するか、--encoding で指定してください",
            place=Place(name),
        )
    if as_euc:
        return "euc_jp"
    nearest = min(["cp932", "euc_jp"], key=lambda encoding: content.decode(encoding, "replace").count("\ufffd"))
    if as_cp932 and len(_NO_REAL_KANA.findall(as_cp932)) > content.decode("euc_jp", "replace").count("\ufffd"):
        nearest = "euc_jp"
    return _checked(content, nearest, name)


def _known(stated: str) -> str:
    try:
        return _NAMED[codecs.lookup(stated).name]
    except (LookupError, ValueError):
        names = "utf-8, cp932, euc-jp, iso-2022-jp, utf-16, cp1252"
        en, ja = f"{quoted(stated)} is not one of {names}", f"{quoted(stated)} は使えません（{names}）"
        raise Refused.because(en, ja, field="encoding") from None


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding, ERRORS)
    except UnicodeError:
        return None


def _checked(content: bytes, encoding: str, name: str) -> str:
    try:
        content.decode(encoding, ERRORS)
    except UnicodeDecodeError as error:
        line = len(re.findall(r"\r\n?|\n", content[: error.start].decode(encoding, "replace"))) + 1
        shown = encoding.removesuffix("-sig").replace("_", "-").upper()
        raise Refused.because(
            f"has bytes that are not {shown}: the file is damaged, or mixes encodings",
            f"{shown} として読めない文字があります。ファイルが壊れているか、文字コードが混在しています",
            place=Place(name, line),
        ) from None
    return encoding


def _windows_euc(error: UnicodeError) -> tuple[str, int]:
    """Rows 13 and 89 to 92 of the JIS table hold the same characters as in CP932."""
    if isinstance(error, UnicodeDecodeError) and error.encoding == "euc_jp":
        row, cell = (byte - 0xA0 for byte in error.object[error.start : error.start + 2].ljust(2))
        if row in (13, 89, 90, 91, 92) and 1 <= cell <= 94:
            lead = (row + 1) // 2 + (0x80 if row < 63 else 0xC0)
            trail = cell + (0x3F + (cell > 63) if row % 2 else 0x9E)
            if "\ufffd" not in (character := bytes([lead, trail]).decode("cp932", "replace")):
                return character, error.start + 2
    raise error


codecs.register_error(ERRORS, _windows_euc)
