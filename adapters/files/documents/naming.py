"""File names made of an id, which is its owner's text."""

import hashlib
import re

_PLAIN = re.compile(r"[A-Z0-9_-]{1,40}").fullmatch


def file_stem(identifier: str) -> str:
    """Safe anywhere, and different for different ids, even where a file system ignores case."""
    if _PLAIN(identifier):
        return identifier
    readable = re.sub(r"[^\w-]", "_", identifier)[:40]
    return f"{readable}~{hashlib.sha256(identifier.encode()).hexdigest()[:10]}"
