"""What someone waits for at a screen. Each figure is a median, taken warm."""

from collections.abc import Callable, Iterator
from pathlib import Path

from scripts.bench import work
from scripts.bench.measuring import Watch, measure
from scripts.bench.portfolio import contract_id
from scripts.bench.results import Figure, Row, Target
from scripts.bench.stories import MIX
from scripts.bench.workbench import Workbench

FEW = 100
_STACK = "import eventsourcing.application, eventsourcing_sqlalchemy.factory, pydantic.main, sqlalchemy.orm, typer"


def explanation(bench: Workbench) -> Iterator[Row]:
    yield _among_many(bench, "explanation", work.explain)


def what_if(bench: Workbench) -> Iterator[Row]:
    yield _among_many(bench, "what-if", work.what_if)


def start_up(bench: Workbench) -> Iterator[Row]:
    yield Row(
        Figure.time("`yakkan --help`", measure(work.start, "-m", "yakkan", "--help")),
        Figure.time("Python importing the whole stack", measure(work.start, "-c", _STACK)),
        Target("at most", 1 / 3),
    )


def _among_many(bench: Workbench, what: str, action: Callable[[Watch, Path, str], int]) -> Row:
    """The same flow contract, in the largest ledger and in a small one."""
    many, contract = max(bench.sizes[-1], FEW), contract_id(MIX.index("osaka-cng-b"))
    large, small = bench.ledger(many), bench.ledger(FEW)
    return Row(
        Figure.time(f"One contract's {what} among {many:,}", measure(action, large, contract)),
        Figure.time(f"among {FEW}", measure(action, small, contract)),
        Target("at most", 1.5),
    )
