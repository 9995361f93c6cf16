"""The renewal season: the terms to renew, a sheet that renews them, and a notice to each customer."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import get_args

from adapters.files.documents.letter import render_letter
from adapters.files.documents.letters.renewal_letter import renewal_letter
from adapters.files.documents.press import Printed, file_stem
from adapters.files.output import keep_filled_in
from adapters.files.sheet_output import Sheet, inert, save_sheet, sheet_format
from adapters.usecases.billing import printing
from adapters.usecases.office import Office
from adapters.usecases.parallel.partitions import Partition, over_portfolio
from adapters.views import Json, renewals
from domain.months import Month, month_text
from domain.problems import Problem
from domain.records.labels import FIELD_LABELS, RECORD_LABELS, field_label
from domain.text import Language, Text
from projections.invoicing.addressing import Payers, addressee
from projections.whatif.renewal import Renewal, renewal_of

_LIKE_A_FORMULA = Problem(
    Text(
        "Excel would take its id in a CSV for a formula; use .xlsx",
        "CSV では契約番号が数式とみなされます。Excel 形式を使ってください",
    )
)


@dataclass(frozen=True, slots=True)
class Listed:
    shown: dict[Language, Json]
    warnings: list[Problem]
    notice: Printed | None


@dataclass(slots=True)
class Season:
    rows: list[Json] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


def listed(office: Office, through: Month, *, notices: bool = False, csv: bool = False) -> Iterator[Listed]:
    """Gives the terms to renew, in the contracts' order."""
    work = partial(_of_partition, through=through, today=office.today, notices=notices, csv=csv)
    for partition in over_portfolio(office, work, Text("Looking at the terms", "契約期間を確認中")):
        yield from partition


def season(
    office: Office, through: Month, *, sheet: Path | None = None, out: Path | None = None, language: Language = "en"
) -> Season:
    """Returns the list, with the sheet and the notices written if they are asked for."""
    found, csv = Season(), sheet is not None and sheet_format(sheet) == "csv"
    if sheet:
        keep_filled_in(sheet)
    for one in listed(office, through, notices=out is not None, csv=csv):
        found.rows.append(one.shown[language])
        found.warnings += one.warnings
        if out and one.notice:
            found.warnings += printing.save(iter([one.notice]), out).warnings
    if sheet:
        save_sheet(renewal_sheet(found.rows, language), sheet)
    return found


def renewal_sheet(rows: Iterable[Json], language: Language) -> Sheet:
    """Returns a sheet of `renewed` records at the advised flow.

    An import is all or nothing, so one that it would refuse is left out.
    """
    title = RECORD_LABELS["renewed"](language)
    labels = [
        FIELD_LABELS["type"],
        *(field_label("renewed", name) for name in ("contract", "date", "max_flow", "note")),
    ]
    records = (
        [title, row["contract"], date.fromisoformat(row["next_start"]), row["advised_flow"], row["customer"]]
        for row in rows
        if row["importable"]
    )
    return Sheet(title, [label(language) for label in labels], records)


def _of_partition(partition: Partition, *, through: Month, today: date, notices: bool, csv: bool) -> list[Listed]:
    payers, found = partition.log.payers_of(partition.ids) if notices else {}, []
    for contract in partition.contracts():
        if one := renewal_of(contract, partition.reference, through=through, today=today):
            notice = _notice(one, partition, payers, today) if notices else None
            if csv and inert(contract.id) != contract.id:
                one = replace(one, objection=one.objection or _LIKE_A_FORMULA)
            shown = {language: renewals.renewal(one, today, language) for language in get_args(Language)}
            found.append(Listed(shown, renewals.warnings(one), notice))
    return found


def _notice(renewal: Renewal, partition: Partition, payers: Payers, today: date) -> Printed:
    timeline = renewal.timeline
    issuer = partition.reference.issuer_on(timeline.edition.supplier, today)
    printed = render_letter(renewal_letter(renewal, addressee(timeline, payers, today, today), issuer, today))
    name = f"renewal-{month_text(renewal.term.end_month)}-{file_stem(timeline.application.contract)}"
    return replace(printed, number=name)
