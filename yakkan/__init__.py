"""yakkan's public Python API. The packages `domain`, `projections` and `adapters` are private."""

from typing import TYPE_CHECKING, Any

from adapters.version import VERSION
from domain.problems import AwaitsApproval, Conflict, NotFound, Refused, Unavailable

if TYPE_CHECKING:
    from yakkan.ledger import Ledger

__all__ = ["AwaitsApproval", "Conflict", "Ledger", "NotFound", "Refused", "Unavailable", "__version__"]
__version__ = VERSION


def __getattr__(name: str) -> Any:
    """Loads the stack on first use, so that `python -m yakkan --help` does not."""
    if name == "Ledger":
        from yakkan.ledger import Ledger

        return Ledger
    raise AttributeError(f"module 'yakkan' has no attribute {name!r}")
