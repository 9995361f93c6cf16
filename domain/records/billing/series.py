"""Records of where the documents' numbers stand, for a ledger that lacks some documents that went out."""

from typing import Annotated, Literal

from pydantic import Field

from domain.records.base import Day, Grounds, Record, Slug


class SeriesContinued(Record):
    """The supplier's numbers up to `serial` are taken."""

    type: Literal["series_continued"] = "series_continued"
    supplier: Slug
    serial: Annotated[int, Field(ge=0, lt=10**9)]


class Restored(Record):
    """A backup became the ledger. What the office did between the backup and `date` is not in it."""

    type: Literal["restored"] = "restored"
    date: Day
    note: Grounds
