"""Picks the reader for a file."""

from pathlib import Path

from adapters.files.editions import read_edition
from adapters.files.journal import read_journal
from adapters.files.source import Source


def read_file(path: Path, *, name: str | None = None) -> Source:
    """`name` is what messages call the file, where `path` is a temporary copy."""
    if Path(name or path).suffix.lower() == ".toml":
        return read_edition(path, name=name)
    return read_journal(path, name=name)
