"""A head that the supplier has signed, so that it cannot later deny what its log held."""

from pathlib import Path
from typing import Annotated

from pydantic import Field, ValidationError

from adapters.files.keys import SigningKey, has_signed, public_key
from adapters.files.source import file_errors
from adapters.store import codec
from adapters.store.recorder import Head
from adapters.usecases.auditing import verification
from adapters.usecases.auditing.verification import Fault, Verification
from adapters.usecases.office import Office
from adapters.views import Json
from domain.records.base import Frozen
from domain.text import Text

_LARGEST = 10_000


class _SignedHead(Frozen, extra="ignore"):
    position: int
    hash: Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
    recorded_at: str
    signature: str


def head(office: Office, key: SigningKey | None) -> Json:
    found = verification.head(office)
    signed = {"public_key": key.public, "signature": key.sign("head", _content(found))} if key else {}
    return found._asdict() | signed


def verify_head(path: Path, *, signed_by: str, office: Office | None = None) -> Verification:
    """Checks a signed head.

    The file holds what `head` gave. With an `office`, its whole log is verified too, and must hold that hash.
    """
    key = public_key(signed_by)
    with file_errors(path), path.open("rb") as file:
        content = file.read(_LARGEST)
    try:
        stated = _SignedHead.model_validate_json(content.removeprefix(b"\xef\xbb\xbf"))
    except ValidationError:
        return _failed(path, "is not a signed head", "署名付きの head の出力ではありません")
    kept = Head(stated.position, stated.hash, stated.recorded_at)
    if not has_signed(key, stated.signature, "head", _content(kept)):
        return _failed(path, "was changed, or is signed by another key", "変更されたか、別の鍵で署名されています")
    return verification.verify(office, kept_hash=kept.hash) if office else Verification(kept)


def _content(found: Head) -> bytes:
    return f"{found.position} {found.hash} {found.recorded_at}".encode()


def _failed(path: Path, en: str, ja: str) -> Verification:
    return Verification(Head(0, codec.GENESIS, ""), faults=[Fault(Text(f"{path}: {en}", f"{path}: {ja}"))])
