"""yakkan's public Python API. The packages `domain`, `projections` and `adapters` are private."""

from typing import TYPE_CHECKING, Any

from adapters.version import VERSION
from domain.problems import AwaitsApproval, Conflict, NotFound, Refused, Unavailable

if TYPE_CHECKING:
    from yakkan.ledger import Ledger, create_key, verify_dossier, verify_head

__all__ = [
    "AwaitsApproval",
    "Conflict",
    "Ledger",
    "NotFound",
    "Refused",
    "Unavailable",
    "__version__",
    "create_key",
    "verify_dossier",
    "verify_head",
]
__version__ = VERSION


def __getattr__(name: str) -> Any:
    """Loads the stack on first use, so that `python -m yakkan --help` does not."""
    if name in __all__:
        from yakkan import ledger

        return getattr(ledger, name)
    raise AttributeError(f"module 'yakkan' has no attribute {name!r}")
