"""Tunes Python's garbage collector for bulk work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS = 200_000


@contextmanager
def rarely_collecting() -> Iterator[None]:
    """Makes the garbage collector run rarely.

    A partition is thousands of objects that die together and form no cycles. Looking for cycles among them is a waste.
    """
    usual = gc.get_threshold()
    gc.set_threshold(_ALLOCATIONS, *usual[1:])
    try:
        yield
    finally:
        if usual[0] != _ALLOCATIONS:  # Otherwise other bulk work is under way, and will put it back.
            gc.set_threshold(*usual)
