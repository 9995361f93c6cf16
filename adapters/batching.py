"""Cuts long work into batches."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")


def batches(items: Iterable[Item], size: int = 1000) -> Iterator[list[Item]]:
    """Gives the items in lists of `size`. The default is few enough for one query's parameters."""
    rest = iter(items)
    while some := list(islice(rest, size)):
        yield some
