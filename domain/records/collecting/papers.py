"""Records of whether letters and bank files that were decided on have been written."""

import datetime as dt
from typing import Literal

from domain.records.base import Record


class PapersDecided(Record):
    """The events from position `first` up to this one need paper. Nothing follows from them until it is written."""

    type: Literal["papers_decided"] = "papers_decided"
    paper: Literal["letters", "debit_file"]
    date: dt.date
    """The letters', or the debit day."""
    first: int
    count: int
    contract: str
    """The first that they concern."""
    supplier: str | None = None
    batch: int | None = None
    """Both are a debit file's."""


class PapersEnded(Record):
    """Those that were decided at position `event` were written, or else they have lapsed."""

    type: Literal["papers_ended"] = "papers_ended"
    event: int
    written: bool
