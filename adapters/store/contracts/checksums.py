"""Tells a stored shortcut that may be used from one that is damaged, or was made under other rules."""

from functools import cache
from hashlib import blake2b
from pathlib import Path

import domain
import projections
from adapters.version import VERSION


@cache
def rules_digest() -> str:
    """Returns a digest of the rules' source.

    Any change to the rules' source outdates every shortcut, so that the next run corrects what it changes.
    """
    digest = blake2b(VERSION.encode(), digest_size=8)
    for package in (domain, projections):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()


def checksum(*columns: object) -> str:
    """Returns that of a row's other columns, the last of which is its state."""
    *keys, state = columns
    content = state if isinstance(state, bytes) else b""
    return blake2b(f"{rules_digest()} {keys}".encode() + content, digest_size=8).hexdigest()
