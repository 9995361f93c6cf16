"""An emergency's curtailments, as plain data and as a sheet."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from adapters.files.sheet_output import Cell, Sheet
from adapters.views.problems import Json
from domain.records.labels import RECORD_LABELS, field_label
from domain.text import Language
from projections.whatif.emergency import Shed

_COLUMNS = ("contract", "date", "hours", "average_reduction", "note")
"""The customer's name is the note, since a column that is no field would be warned of on import."""


def quantity(value: Decimal) -> str:
    return f"{value.normalize():f}"


def shed(one: Shed, *, new: bool) -> Json:
    return {
        "contract": one.contract,
        "customer": one.customer,
        "max_flow": one.max_flow,
        "hours": quantity(one.hours),
        "average_reduction": quantity(one.average_reduction),
        "discount": one.discount,
        "estimated": one.estimated,
        "measured": one.measured,
        "new": new,
    }


def sheet_to_measure(day: date, sheds: Iterable[Shed], language: Language) -> Sheet:
    """Returns a sheet that imports as measured reductions.

    Those already measured are left out, since a second would add to the first.
    """
    rows: Iterable[list[Cell]] = (
        [one.contract, day, one.hours, one.average_reduction, one.customer] for one in sheds if not one.measured
    )
    columns = [field_label("curtailed", name)(language) for name in _COLUMNS]
    return Sheet(RECORD_LABELS["curtailed"](language), columns, rows)
