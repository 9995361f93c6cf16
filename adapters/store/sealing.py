"""What tells a stored shortcut that may be used from one that is damaged, or was made under other rules."""

from functools import cache
from hashlib import blake2b
from pathlib import Path

import domain
import projections
from adapters.version import VERSION


@cache
def rules_digest() -> str:
    """Any change to the rules' source outdates every snapshot and summary, so the next run corrects what it changes."""
    digest = blake2b(VERSION.encode(), digest_size=8)
    for package in (domain, projections):
        for source in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()


def seal(*columns: object) -> str:
    return blake2b(repr(columns).encode(), digest_size=8).hexdigest()
