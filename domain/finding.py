"""Normalises text for searching, and sorts ids by their numbers.

The read tables hold what `searchable` gives, so a change to it takes a new format version. That is also why the kanji
are listed here: no library's list has the variants of surnames, and a library's may change.
"""

import re
import unicodedata
from collections.abc import Iterable

from domain.kana import plain_kana

_SAME_KANJI = """
    高髙 崎﨑嵜碕 吉𠮷 辺邊邉 斉齊斎齋 浜濱濵 沢澤 広廣 国國圀 徳德悳 瀬瀨 柳栁 桑桒 富冨 島嶋嶌 館舘
    竜龍 滝瀧 万萬 真眞 恵惠 槙槇 淵渕渊 藪薮籔 曽曾 桧檜 峰峯 桜櫻 栄榮 関關 黒黑 横橫
    緒緖 条條 礼禮 寿壽 実實 宝寶 豊豐 増增 蔵藏 荘莊 円圓 塩鹽 県縣 会會 学學 気氣
    鉄鐵 芸藝 静靜 浅淺 浄淨 将將 与與 来來 楽樂 薫薰 頼賴 郷鄕 寛寬 穂穗 稲稻 亀龜
    歳歲 児兒 内內 戸戶 青靑 清淸 船舩 松枩柗 村邨 岡崗 野埜㙒 秋穐龝 土圡 橋𣘺 梅楳 杉椙杦
    淳湻 弥彌 尭堯 遥遙 亜亞 悪惡 医醫 営營 衛衞 駅驛 応應 温溫 仮假 壱壹 弐貳 参參
    沖冲 涼凉 鴎鷗 鶏鷄 麺麵 剣劍劔剱 権權 巌巖 厳嚴 顕顯 験驗 鉱鑛 号號 済濟 剤劑 糸絲
    証證 畳疊 譲讓 醸釀 図圖 声聲 摂攝 専專 総總 聡聰 続續 体體 台臺 団團 昼晝 鋳鑄
    庁廳 伝傳 灯燈 当當 独獨 読讀 売賣 発發 仏佛 弁辨 歩步 舗舖鋪 満滿 薬藥 誉譽 様樣
    乱亂 両兩 緑綠 霊靈 恋戀 炉爐 労勞 楼樓 湾灣 区區 経經 継繼 軽輕 蛍螢 芦蘆 篭籠
    蛎蠣 鯵鰺 諌諫 砺礪 竈竃 ノ之
"""
_COMMON = {ord(other): same[0] for same in _SAME_KANJI.split() for other in same[1:]}
_SELECTORS = re.compile("[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_LEGAL_FORMS = {
    "株式会社": r"\(株\)|カブシキ[ガカ]イシヤ|^カ\)|\(カ\)?$",
    "有限会社": r"\(有\)|ユウゲン[ガカ]イシヤ|^ユ\)|\(ユ\)?$",
    "合同会社": r"\(同\)|ゴウドウ[ガカ]イシヤ",
    "合資会社": r"\(資\)",
    "合名会社": r"\(名\)",
    "医療法人": r"\(医\)",
    "社会福祉法人": r"\(福\)",
    "学校法人": r"\(学\)",
    "一般社団法人": r"\(一社\)",
}
_LEGAL_FORM = re.compile("|".join(f"({form}|{short})" for form, short in _LEGAL_FORMS.items()))
_CHOME = re.compile("(?:([二三四])?(十))?([一二三四五六七八九])?(?<=[一二三四五六七八九十])丁目")
_ADDRESS_UNIT = re.compile(r"(?<=[0-9])(?:丁目|番地|番|号室?|ノ(?=[0-9]))[-ノ]?")
_HONORIFIC = re.compile(r"(?:様|さま|さん|御中)(?=\s|$)")
_GA = re.compile("(?<=[一-鿿])[ケガ](?=[一-鿿])")
_DIALLED = re.compile(r"[0-9()-]*[0-9][0-9()-]*")
_DIGITS = re.compile("[0-9]+")


def searchable(text: str) -> str:
    """Returns the text in the form in which searches compare it.

    That ignores width, case, spaces, the kind of kana, variant kanji, and how an address or a legal form is written. A
    legal form follows the rest, as a word of its own.
    """
    plain = "".join(plain_kana(unicodedata.normalize("NFKC", text)).split())
    if plain.isascii():
        return plain
    plain = _SELECTORS.sub("", plain).translate(_COMMON).replace(".", "")
    forms = [list(_LEGAL_FORMS)[(found.lastindex or 1) - 1] for found in _LEGAL_FORM.finditer(plain)]
    plain = _ADDRESS_UNIT.sub("-", _CHOME.sub(_in_digits, _LEGAL_FORM.sub("", plain)))
    return " ".join(filter(None, [plain.removesuffix("-"), *forms]))


def name_key(name: str) -> str:
    """Returns what is left of a customer's name without its spelling, its legal form and its honorific."""
    return searchable(_HONORIFIC.sub("", name)).partition(" ")[0]


def search_text(texts: Iterable[str | None], numbers: Iterable[str | None] = ()) -> str:
    """Returns the text that a search looks through. `numbers` are found with or without their hyphens."""
    words = [searchable(text) for text in texts if text]
    for number in map(searchable, filter(None, numbers)):
        words += [number, _bare(number)]
    return " ".join(dict.fromkeys(words))


def sought(query: str) -> list[set[str]]:
    """Returns each word of a query, with the spellings of which a search text must hold one."""
    typed = _HONORIFIC.sub("", query).split() or query.split()
    return [_spellings(word) for one in typed for word in searchable(one).split()]


def answers(text: str, words: Iterable[set[str]]) -> bool:
    return all(any(spelling in text for spelling in word) for word in words)


def natural(name: str) -> str:
    """Returns a sort key under which 2 comes before 10.

    No id has a control character, so these can mark a number's length.
    """
    return (
        _DIGITS.sub(lambda found: f"\x02{chr(len(digits := found[0].lstrip('0')) + 2)}{digits}", name) + "\x01" + name
    )


def _spellings(word: str) -> set[str]:
    dialled = {_bare(word)} if len(_bare(word)) >= 6 else set()
    return {word, _GA.sub("ケ", word), _GA.sub("ガ", word), *dialled}


def _bare(number: str) -> str:
    return re.sub("[()-]", "", number) if _DIALLED.fullmatch(number) else number


def _in_digits(found: re.Match[str]) -> str:
    tens, ten, ones = (unicodedata.numeric(part) if part else 0 for part in found.groups())
    return f"{(tens or 1) * ten + ones:.0f}丁目"
