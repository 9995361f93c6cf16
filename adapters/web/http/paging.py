"""One page of a list, for the pages and the API alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, TypeVar

from fastapi import Depends, Path, Query

from adapters.views import Json

Item = TypeVar("Item")
Serial = Annotated[int, Path(ge=1, lt=2**31)]


@dataclass(frozen=True, slots=True)
class Window:
    offset: int
    limit: int

    def of(self, items: Sequence[Item]) -> Sequence[Item]:
        return items[self.offset : self.offset + self.limit]

    def shown(self, items: Sequence[Json], total: int) -> Json:
        return {"items": items, "total": total, "offset": self.offset, "limit": self.limit}


async def _window(
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0, limit: Annotated[int, Query(ge=1, le=500)] = 50
) -> Window:
    return Window(offset, limit)


Paging = Annotated[Window, Depends(_window)]
