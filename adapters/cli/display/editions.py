"""An edition's figures and clauses."""

from collections.abc import Iterator
from typing import Any

from adapters.cli.display.terminal import heading, table
from adapters.cli.session import language, tr
from domain.tariffs.edition import Edition


def show_edition(edition: Edition) -> None:
    heading(f"{edition.name(language())}, {edition.supplier_name(language())}")
    rules = edition.model_dump(mode="json", exclude_defaults=True, exclude={"name", "supplier_name"})
    table(tr("Key,Value", "項目,値").split(","), _flattened(rules))


def _flattened(content: Any, path: str = "") -> Iterator[tuple[str, str]]:
    members = (
        content.items() if isinstance(content, dict) else enumerate(content, 1) if isinstance(content, list) else ()
    )
    inline = _inline(content)
    if len(inline) <= 90 or not any(isinstance(member, dict | list) for _, member in members):
        yield path, inline
        return
    for name, member in content.items() if isinstance(content, dict) else enumerate(content, 1):
        yield from _flattened(member, f"{path}.{name}" if path else str(name))


def _inline(content: Any) -> str:
    if isinstance(content, dict):
        return "  ".join(
            _inline(value) if name == "clause" else f"{name}={_inline(value)}" for name, value in content.items()
        )
    return "[" + ", ".join(map(_inline, content)) + "]" if isinstance(content, list) else str(content)
