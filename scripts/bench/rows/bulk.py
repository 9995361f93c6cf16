"""Work over a whole portfolio of two years, with no invoices."""

from collections.abc import Iterator
from itertools import pairwise

from scripts.bench import floors, work
from scripts.bench.measuring import measure
from scripts.bench.results import Figure, Row, Target
from scripts.bench.workbench import Workbench

MEMORY = Target("under", 400)
NEARLY_FLAT = Target("at most", 1.25)


def importing(bench: Workbench) -> Iterator[Row]:
    for size in bench.sizes:
        cost = bench.importing(size)
        with bench.scratch() as scratch:
            floor = measure(floors.insert, bench.ledger(size), scratch / "floor.db")
        yield Row(
            Figure.time(f"Import, {size:,} contracts", cost),
            Figure.time(f"`executemany` of the same {floor.count:,} rows", floor),
            Target("at most", 8),
        )


def replaying(bench: Workbench) -> Iterator[Row]:
    for size in bench.sizes:
        replay, floor = _replay(bench, size), measure(floors.scan, bench.warm_ledger(size))
        yield Row(replay, Figure.time(f"raw scan of {floor.count:,} events", floor), Target("at most", 2.5))


def two_cores(bench: Workbench) -> Iterator[Row]:
    for size in bench.sizes:
        yield Row(
            Figure.time(
                f"Replay on two cores, {size:,} contracts", measure(work.replay_all, bench.warm_ledger(size), 2)
            ),
            Figure.time("one core", bench.replaying(size)),
            Target("at least", 1.6),
            faster=True,
        )


def growth(bench: Workbench) -> Iterator[Row]:
    """Time may grow a tenth more than the contracts do: 11 times, for ten times as many."""
    for name, cost_at in (("Import", bench.importing), ("Replay", bench.replaying)):
        for small, large in pairwise(bench.sizes):
            for what, figure, target in (
                ("time", Figure.time, Target("at most", 1.1 * large / small)),
                ("peak memory", Figure.memory, NEARLY_FLAT),
            ):
                more = figure(f"{name}, {what} at {large:,} contracts", cost_at(large))
                yield Row(more, figure(f"at {small:,}", cost_at(small)), target)
        largest = bench.sizes[-1]
        yield Row(Figure.memory(f"{name}, peak memory at {largest:,} contracts", cost_at(largest)), target=MEMORY)


def _replay(bench: Workbench, size: int) -> Figure:
    return Figure.time(f"Replay on one core, {size:,} contracts", bench.replaying(size))
