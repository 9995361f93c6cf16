"""A run's rehearsal as a sheet: every document that it would issue, and all that it would leave, with the reason."""

from collections.abc import Iterator

from adapters.files.sheet_output import Cell, Sheet
from adapters.usecases.billing.monthly_run import RunReport, rehearsed
from adapters.usecases.office import Office
from domain.months import Month
from domain.problems import Refused
from domain.records.labels import VALUE_LABELS
from domain.text import Language, Text
from projections.invoicing.plan import Billing

_TITLE = Text("Rehearsal", "発行内容の確認")
_COLUMNS = Text(
    "Contract,Customer,Outcome,Kind,Closed,For,Amount,Tax contained,Due,Corrects,Amount held,Reason",
    "契約番号,お客さま名,区分,種類,締め日,内容,請求額,内消費税,支払期限日,訂正元,保留額,理由",
)
_TO_ISSUE, _HELD, _BLOCKED = Text("To issue", "発行予定"), Text("Held", "保留"), Text("Blocked", "算定不能")


def rehearsal(
    office: Office, through: Month, *, dry_run: bool, release_held: bool, full: bool = False, language: Language
) -> tuple[Sheet, RunReport]:
    """Returns a dry run's sheet and its report. The report is complete once the sheet has been written."""
    if not dry_run:
        raise Refused.because(
            "only a dry run makes this file; the report of invoices lists what was issued",
            "このファイルは試行でだけ作成できます。発行済みの書類は請求書一覧で書き出せます",
        )
    report = RunReport()
    billings = rehearsed(office, through, report, release_held=release_held, full=full)
    rows = ([name, customer, *row] for name, customer, billing in billings for row in _rows(billing, language))
    return Sheet(_TITLE(language), _COLUMNS(language).split(","), rows), report


def _rows(billing: Billing, language: Language) -> Iterator[list[Cell]]:
    """Gives the sheet's rows. A held amount has a column of its own, so that the amounts add up to the run's."""
    for document in billing.documents:
        closed = max((line.date for line in document.lines), default=None)
        about = " / ".join(
            dict.fromkeys(line.description or VALUE_LABELS[line.kind](language) for line in document.lines)
        )
        figures: list[Cell] = [document.amount, document.tax, document.due, document.corrects]
        yield [_TO_ISSUE(language), VALUE_LABELS[document.kind](language), closed, about, *figures, None, None]
    for held in billing.held:
        yield [_HELD(language), None, held.date, *[None] * 5, held.amount, held.reason(language)]
    for blocked in billing.blocked:
        yield [_BLOCKED(language), None, blocked.date, *[None] * 6, blocked.reason(language)]
