"""Runs one piece of work in a fresh process, so that its time and its memory are its own."""

import re
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from typing import Concatenate, ParamSpec

Arguments = ParamSpec("Arguments")


@dataclass(frozen=True, slots=True)
class Cost:
    wall: float
    cpu: float
    """Seconds, those of its own child processes included."""
    peak_bytes: int
    """The highest resident memory of the process, or of its largest child."""
    count: int
    """How many things the work says that it did."""


@dataclass(slots=True)
class Watch:
    """Only what happens inside a `lap` is timed, so work can prepare outside one."""

    walls: list[float] = field(default_factory=list)
    cpus: list[float] = field(default_factory=list)

    @contextmanager
    def lap(self) -> Iterator[None]:
        wall, cpu = time.perf_counter(), _cpu()
        yield
        self.walls.append(time.perf_counter() - wall)
        self.cpus.append(_cpu() - cpu)

    def median(self, action: Callable[[], object], times: int) -> int:
        """Adds one lap: the median of so many calls, after one that warms up."""
        action()
        repeats = Watch()
        for _ in range(times):
            with repeats.lap():
                action()
        self.walls.append(statistics.median(repeats.walls))
        self.cpus.append(statistics.median(repeats.cpus))
        return times


def measure(
    work: Callable[Concatenate[Watch, Arguments], int], *arguments: Arguments.args, **named: Arguments.kwargs
) -> Cost:
    """`work` is a module's function that returns a count. The child loads that module and nothing else of ours."""
    with ProcessPoolExecutor(1, get_context("spawn")) as child:
        return child.submit(_measured, work, *arguments, **named).result()


def least_cpu(rounds: int, actions: Sequence[Callable[[], object]]) -> list[float]:
    """Each action's least processor time, here and in its children. They take turns, after a round that warms up."""
    watches = [Watch() for _ in actions]
    for _ in range(1 + rounds):
        for watch, action in zip(watches, actions, strict=True):
            with watch.lap():
                action()
    return [min(watch.cpus[1:]) for watch in watches]


def _measured(work: Callable[..., int], *arguments: object, **named: object) -> Cost:
    watch = Watch()
    count = work(watch, *arguments, **named)
    return Cost(sum(watch.walls), sum(watch.cpus), _peak_bytes(), count)


def _cpu() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _peak_bytes() -> int:
    own, children = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    if sys.platform == "darwin":
        return max(own, children)
    # Linux carries a parent's `ru_maxrss` over into the program that it starts. VmHWM starts afresh.
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return max(int(kilobytes), children) * 1024
