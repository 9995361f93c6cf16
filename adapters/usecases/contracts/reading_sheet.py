"""The meter readers' sheet: the contracts that a month has yet to read. Filled in, it is imported as it is."""

from functools import partial

from adapters.files.sheet_output import Cell, Sheet
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Page, over_portfolio
from domain.contract.timeline import Timeline
from domain.months import Month, last_day, month_of, month_text
from domain.text import Language, Text

_TITLE = Text("Meter readings", "検針票")
_COLUMNS = Text(
    "Contract,Customer,Address,Previous reading date,Previous index,Reading day,Index,Reading type,Note",
    "契約番号,お客さま名,住所,前回検針日,前回指針,検針日,今回指針,検針区分,備考",
)


def reading_sheet(office: Office, month: Month | None, language: Language) -> Sheet:
    """For this month, unless another is given."""
    month = month_of(office.today) if month is None else month
    rows = (row for page in over_portfolio(office, partial(_rows, month=month), _TITLE) for row in page)
    return Sheet(f"{_TITLE(language)} {month_text(month)}", _COLUMNS(language).split(","), rows)


def _rows(page: Page, *, month: Month) -> list[list[Cell]]:
    timelines, day = (contract.best_timeline(page.reference) for contract in page.resumed()), last_day(month)
    return [
        [one.application.contract, one.customer_on(day), one.address_on(day), *one.last_index(), *[None] * 4]
        for one in timelines
        if one and _awaits_reading(one, month)
    ]


def _awaits_reading(timeline: Timeline, month: Month) -> bool:
    if timeline.ended or timeline.cut_off or (timeline.ending and month_of(timeline.ending.date) < month):
        return False
    read = any(period.cycle >= month and not period.cut_short for period in timeline.recent_periods())
    return not read and month_of(timeline.application.date) <= month
