"""Ed25519 keys. A private key lives only in its own file, and a public key is 64 hexadecimal digits."""

import os
import re
from pathlib import Path
from typing import Literal, Self

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from adapters.files.source import file_errors
from domain.problems import Place, Refused

Purpose = Literal["dossier", "head"]
"""It is signed along with the content, so that a signature for one cannot pass for the other."""

_LARGEST = 10_000


class SigningKey:
    def __init__(self, key: Ed25519PrivateKey) -> None:
        self._key = key
        self.public = key.public_key().public_bytes_raw().hex()

    @classmethod
    def create(cls, path: Path) -> Self:
        """Makes a new key. The file is its owner's alone from its first byte, and never takes the place of another."""
        key = Ed25519PrivateKey.generate()
        content = key.private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        if os.path.lexists(path):
            en, ja = "already exists, and a key replaces nothing", "既にあります。鍵で上書きはしません"
            raise Refused.because(en, ja, place=Place(str(path)))
        with file_errors(path), os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.write(content)
        return cls(key)

    @classmethod
    def read(cls, path: Path) -> Self:
        with file_errors(path), path.open("rb") as file:
            content, mode = file.read(_LARGEST), os.fstat(file.fileno()).st_mode
        try:
            key = serialization.load_pem_private_key(content, None)
        except (ValueError, TypeError, UnsupportedAlgorithm):
            key = None
        if not isinstance(key, Ed25519PrivateKey):
            raise Refused.because(
                "is not an Ed25519 private key without a passphrase; `yakkan keys create` makes one",
                "パスフレーズなしの Ed25519 秘密鍵ではありません。`yakkan keys create` で作成できます",
                place=Place(str(path)),
            )
        if os.name == "posix" and mode & 0o006:
            raise Refused.because(
                "is open to every user of this machine; run chmod 600 on it",
                "このマシンの全利用者がアクセスできます。chmod 600 を実行してください",
                place=Place(str(path)),
            )
        return cls(key)

    def sign(self, purpose: Purpose, content: bytes) -> str:
        return self._key.sign(_message(purpose, content)).hex()


def public_key(typed: str) -> str:
    if not re.fullmatch("[0-9a-f]{64}", key := typed.strip().lower()):
        raise Refused.because(
            "a public key is the 64 hexadecimal digits that `yakkan keys create` prints",
            "公開鍵は `yakkan keys create` が表示する 16 進 64 桁です",
        )
    if _is_degenerate(key):
        en = "that public key is degenerate: anybody can make a signature that it accepts"
        raise Refused.because(en, "この公開鍵は無効です。だれでも署名を作れてしまいます")
    return key


def _is_degenerate(public: str) -> bool:
    """Tells whether the point's order divides 8. Its y is then 0 or ±1, or solves d·y⁴ + 2y² = 1 (RFC 8032, 5.1)."""
    prime = 2**255 - 19
    y, d = int.from_bytes(bytes.fromhex(public), "little") % 2**255, -121665 * pow(121666, -1, prime)
    return y * (y**2 - 1) * (d * y**4 + 2 * y**2 - 1) % prime == 0


def has_signed(public: str, signature: str, purpose: Purpose, content: bytes) -> bool:
    try:
        key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(public))
        key.verify(bytes.fromhex(signature), _message(purpose, content))
    except (InvalidSignature, ValueError):
        return False
    return not _is_degenerate(public)


def _message(purpose: Purpose, content: bytes) -> bytes:
    return f"yakkan {purpose}\n".encode() + content
