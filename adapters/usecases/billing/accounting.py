"""Exports the accounting entries."""

import io
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from adapters import views
from adapters.files.documents.yayoi import write_yayoi
from adapters.files.output import replacing
from adapters.usecases import books
from adapters.usecases.known_at import position_of
from adapters.usecases.office import Office
from adapters.usecases.suppliers import check_supplier
from domain.problems import Problem
from domain.text import Language, Text
from projections.accounting.bookkeeping import Entry, figures


@dataclass(frozen=True, slots=True)
class Selection:
    """With `after`, a log position, only what has changed in these entries since then."""

    since: date | None = None
    until: date | None = None
    supplier: str | None = None
    after: int | None = None

    def takes(self, entry: Entry) -> bool:
        dated = (self.since or date.min) <= entry.date <= (self.until or date.max)
        return dated and entry.purpose != "taken_over" and self.supplier in (None, entry.supplier)


@dataclass(slots=True)
class YayoiFile:
    """`invoiced` less `received`, `fees` and `written_off` is the receivable's move. Recoveries lower the last."""

    content: bytes
    position: int
    """What to give as `after` next time."""
    rows: int
    invoiced: int
    received: int
    fees: int
    written_off: int
    warnings: list[Problem] = field(default_factory=list)

    def shown(self, language: Language) -> views.Json:
        shown = {
            name: getattr(self, name) for name in ("rows", "invoiced", "received", "fees", "written_off", "position")
        }
        return {**shown, "warnings": [views.problem(warning, language) for warning in self.warnings]}


def yayoi_file(office: Office, selection: Selection, *, out: Path | None = None) -> YayoiFile:
    """Writes the accounting entries in 弥生's import format, by date."""
    with office.store.reading() as log:
        chart_of = books.chart_of(log)
        if selection.after is not None:
            position_of(log, selection.after)
        if selection.supplier:
            check_supplier(log.reference(), selection.supplier)
        if selection.after is None:
            found = books.between(log, selection.since or date.min, selection.until or date.max)
        else:
            found = books.since_position(log, selection.after)
    nobodys = selection.supplier and any(not entry.supplier for entry in found)
    found, file = sorted(filter(selection.takes, found), key=lambda entry: (entry.date, entry.contract)), io.BytesIO()
    written = write_yayoi(found, chart_of, file)
    if nobodys:
        en = "credits that went to suspense are no one supplier's; only the journal of all suppliers has them"
        written.warnings.append(Problem(Text(en, "仮受金への入金は、事業者を指定しない仕訳にだけ含まれます")))
    if out:
        with replacing(out) as draft:
            draft.write_bytes(file.getvalue())
    sums = figures(found)
    invoiced, received, fees, written_off = (sums[name] for name in ("sales", "receipts", "fees", "write_offs"))
    return YayoiFile(
        file.getvalue(), log.position, written.rows, invoiced, received, fees, written_off, written.warnings
    )
