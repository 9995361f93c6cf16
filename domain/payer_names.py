"""Comparing a payer's name with a customer's, as banks spell them."""

import re
import unicodedata
from typing import NamedTuple

from domain.kana import plain_kana

_FORMS = {
    "カ": "カブシキ[ガカ]イシヤ|株式会社", "ユ": "ユウゲン[ガカ]イシヤ|有限会社", "メ": "ゴウメイ[ガカ]イシヤ|合名会社",
    "シ": "ゴウシ[ガカ]イシヤ|合資会社", "ド": "ゴウドウ[ガカ]イシヤ|合同会社", "ソ": "ソウゴ[ガカ]イシヤ|相互会社",
    "イ": "イリヨウホウジン(?:シヤダン|ザイダン)?|医療法人", "ザイ": "(?:イツパン|コウエキ)?ザイダンホウジン",
    "シヤ": "(?:イツパン|コウエキ)?シヤダンホウジン", "シユウ": "シユウキヨウホウジン", "ガク": "ガツコウホウジン",
    "フク": "シヤカイフクシホウジン", "トクヒ": "トクテイヒエイリカツドウホウジン|NPOホウジン",
    "ドク": "ドクリツギヨウセイホウジン", "ダイ": "コクリツダイガクホウジン", "ベン": "ベンゴシホウジン",
    "ゼイ": "ゼイリシホウジン", "ノウ": "ノウジクミアイホウジン",
    "エイ": "エイギヨウシヨ", "シユツ": "シユツチヨウ[シジ]ヨ",
}  # fmt: skip
_OFFICES = ("エイ", "シユツ")
_PATTERNS = {form: re.compile(rf"{spelt}|^{form}\)|\({form}(?:\)|$)") for form, spelt in _FORMS.items()}
_MARKS = re.compile(r"[\W_]")
_HOW_IT_CAME = re.compile(r"^(?:振込|フリコミ)?\*")


class PayerName(NamedTuple):
    name: str
    form: str | None

    def may_be(self, other: "PayerName") -> bool:
        """Tells whether the two may be one payer. Either may have left its legal form out."""
        return self.name == other.name and (self.form == other.form or not (self.form and other.form))


def payer_name(written: str) -> PayerName:
    """Returns the name in the form in which it is compared.

    That ignores width, spaces, small kana, long marks, where the legal form stands, and 振込＊ before it.
    """
    # A voicing mark that stands alone becomes a space and a mark, which joins its kana once the space is gone.
    joined = unicodedata.normalize("NFKC", "".join(unicodedata.normalize("NFKC", written).split()))
    text, found = _HOW_IT_CAME.sub("", plain_kana(joined)), None
    for form, pattern in _PATTERNS.items():
        text, count = pattern.subn("", text)
        found = found or (form if count and form not in _OFFICES else None)
    return PayerName(_MARKS.sub("", text), found)
