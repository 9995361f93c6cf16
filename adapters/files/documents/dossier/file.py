"""A dossier's bytes: the page, its data, a signature over both if there is one, and a checksum."""

import json
import re
from hashlib import sha256

from adapters.files.documents.dossier import format_1
from adapters.files.documents.dossier.cells import Json
from adapters.files.documents.dossier.page import DossierHtml
from adapters.files.keys import SigningKey, has_signed, public_key
from adapters.files.limits import check_parsed, too_deep
from domain.problems import Refused

FORMAT = 2
LARGEST = 20_000_000
"""Bytes."""

_OPENING = '<script type="application/json" id="dossier">\n'
_DATA = re.compile(re.escape(_OPENING) + r"(.*)\n</script>")
_SIGNATURE = re.compile(rb"<!-- ed25519 ([0-9a-f]{128}) -->\n\Z")
_SEAL = re.compile(rb"<!-- sha256 ([0-9a-f]{64}) -->\n\Z")


def write(data: Json, key: SigningKey | None = None) -> bytes:
    content = _body(data | {"signed_by": key.public if key else None})
    if key:
        content += f"<!-- ed25519 {key.sign('dossier', content)} -->\n".encode()
    return content + f"<!-- sha256 {sha256(content).hexdigest()} -->\n".encode()


def read(content: bytes) -> Json:
    """Raises `Refused` unless the page is the one that its data gives, and whoever is `signed_by` signed both."""
    if len(content) > LARGEST:
        raise Refused.because(f"is over {LARGEST:,} bytes", f"{LARGEST:,} バイトを超えています")
    seal = _SEAL.search(content[-100:])
    text = content.decode(errors="replace")
    if not (found := _DATA.search(text)):
        raise Refused.because("is not a dossier", "説明資料ではありません")
    if not seal or sha256(body := content[: -len(seal[0])]).hexdigest() != seal[1].decode():
        raise Refused.because("was changed after it was written", "作成後に変更されています")
    try:
        data: Json = json.loads(found[1])
    except RecursionError:
        raise too_deep() from None
    check_parsed(data)
    if data["format"] > FORMAT:
        raise Refused.because("has a newer format; upgrade yakkan", "新しい形式です。yakkan を更新してください")
    if data["format"] == 1:
        if not format_1.shows_its_figures(text, data):
            raise Refused.because(
                "its page shows other figures than its data holds", "表示とデータの数値が一致しません"
            )
        return data | {"signed_by": None}
    if data["signed_by"] is not None:
        body = _signed_part(body, data["signed_by"])
    if body != _body(data):
        raise Refused.because("its page is not the one that its data gives", "表示がデータの内容と一致しません")
    return data


def _signed_part(content: bytes, signer: str) -> bytes:
    found = _SIGNATURE.search(content[-200:])
    body = content[: -len(found[0])] if found else content
    if not (found and public_key(signer) == signer and has_signed(signer, found[1].decode(), "dossier", body)):
        raise Refused.because("its signature does not fit its content", "署名が内容と一致しません")
    return body


def _body(data: Json) -> bytes:
    payload = json.dumps(data, ensure_ascii=False).replace("<", "\\u003c")
    page = DossierHtml(data, data["words"].__getitem__).html()
    return f"{page}{_OPENING}{payload}\n</script>\n</body></html>\n".encode()
