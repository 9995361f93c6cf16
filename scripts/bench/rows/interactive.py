"""What someone waits for at a screen. Each figure is taken warm, many times."""

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from scripts.bench import web, work
from scripts.bench.measuring import Cost, least_cpu, measure
from scripts.bench.portfolio import Portfolio, contract_id
from scripts.bench.results import Figure, Row, Target
from scripts.bench.stories import MIX
from scripts.bench.workbench import Workbench

FEW = 100
_LIBRARIES = "import pydantic.main, sqlalchemy, typer"
_STACK = "import eventsourcing.application, pydantic.main, sqlalchemy, typer"


def page(bench: Workbench) -> Iterator[Row]:
    def on_a_copy(ledger: Path, contract: str) -> Cost:
        """Users and sessions live in the ledger's database, and a kept one must not be written to."""
        with bench.scratch() as scratch:
            copy = shutil.copyfile(ledger, scratch / ledger.name)
            return measure(web.contract_page, copy, contract, Portfolio(FEW).today)

    yield _among_many(bench, "page", on_a_copy)


def explanation(bench: Workbench) -> Iterator[Row]:
    yield _among_many(bench, "explanation", lambda ledger, contract: measure(work.explain, ledger, contract))


def what_if(bench: Workbench) -> Iterator[Row]:
    yield _among_many(bench, "what-if", lambda ledger, contract: measure(work.what_if, ledger, contract))


def one_statement(bench: Workbench) -> Iterator[Row]:
    ledger, contract = bench.history(bench.veterans, 12).ledger, contract_id(MIX.index("osaka-cng-b"))
    command = partial(work.python, "-m", "yakkan", "--db", str(ledger), "statement", contract)
    whole, floor = least_cpu(3 * bench.rounds, [command, partial(work.python, "-c", _LIBRARIES)])
    yield Row(
        Figure.cpu("One contract's `statement`, as a whole process", whole),
        Figure.cpu("Python importing SQLAlchemy, pydantic and Typer", floor),
        Target("at most", 1.5),
    )


def start_up(bench: Workbench) -> Iterator[Row]:
    yield Row(
        Figure.time("`yakkan --help`", measure(work.start, "-m", "yakkan", "--help")),
        Figure.time("Python importing the whole stack", measure(work.start, "-c", _STACK)),
        Target("at most", 1 / 3),
    )


def _among_many(bench: Workbench, what: str, cost_in: Callable[[Path, str], Cost]) -> Row:
    """The same flow contract, in the largest ledger and in a small one."""
    many, contract = max(bench.sizes[-1], FEW), contract_id(MIX.index("osaka-cng-b"))
    large, small = bench.ledger(many), bench.ledger(FEW)
    return Row(
        Figure.time(f"One contract's {what} among {many:,}", cost_in(large, contract)),
        Figure.time(f"among {FEW}", cost_in(small, contract)),
        Target("at most", 1.5),
    )
