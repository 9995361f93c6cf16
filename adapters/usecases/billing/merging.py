"""Many documents as one PDF, for a print shop."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from adapters.files.documents.binding import Binder, bind
from adapters.files.documents.press import Batch, typeset_together
from adapters.files.output import make_folder, replacing
from adapters.usecases.billing import printing
from adapters.usecases.office import Office
from domain.problems import Place, Problem, Refused
from domain.text import Text

VOLUME = 10_000
"""Documents in one file, at most."""


@dataclass(slots=True)
class MergeReport(printing.PrintReport):
    files: list[Path] = field(default_factory=list)


def batches(office: Office, wanted: printing.Wanted) -> Iterator[Batch]:
    """Gives the documents of `printing.pdfs` in its order, but for those that go by e-mail."""
    return printing.pressed(office, typeset_together, replace(wanted, for_the_post=office.today))


def counted(office: Office, wanted: printing.Wanted) -> int:
    """Refuses more than one volume."""
    refuse_over(VOLUME, count := printing.count(office, replace(wanted, for_the_post=office.today)))
    return count


def merged(office: Office, wanted: printing.Wanted) -> bytes:
    """Returns one volume. More, or nothing, is refused before anything is typeset."""
    if not counted(office, wanted):
        raise Refused.because("there are no such documents", "該当する書類はありません")
    if left_out := printing.unprintable(office, wanted):
        raise Refused(*left_out)
    return bind(batch.content for batch in batches(office, wanted))


def refuse_over(most: int, count: int) -> None:
    if count > most:
        raise Refused.because(
            f"there are over {most:,}; choose fewer days, or use `yakkan pdf`",
            f"{most:,} 件を超えています。期間を短くするか、`yakkan pdf` を使ってください",
        )


def save(typeset: Iterable[Batch], out: Path) -> MergeReport:
    """Saves them as NAME.pdf, then NAME-2.pdf and so on.

    None appears until all are made. In a folder, NAME is `invoices`.
    """
    first, report = out if out.suffix.lower() == ".pdf" else out / "invoices.pdf", MergeReport()
    with ExitStack() as drafts:
        for number, volume in groupby(_in_volumes(typeset), key=itemgetter(0)):
            make_folder(first.parent)
            report.files.append(_volume_name(first, number))
            with drafts.enter_context(replacing(report.files[-1])).open("wb") as file:
                binder = Binder(file)
                for _, batch in volume:
                    binder.add(batch.content)
                    report.written += batch.count
                    report.warnings += batch.warnings
                binder.finish()
    if (stale := _volume_name(first, len(report.files) + 1)).exists():
        message = Text(
            "is from an earlier time; do not send it with these",
            "以前のファイルです。今回の分と一緒に送らないでください",
        )
        report.warnings.append(Problem(message, place=Place(str(stale))))
    return report


def _in_volumes(typeset: Iterable[Batch]) -> Iterator[tuple[int, Batch]]:
    number, count = 1, 0
    for batch in typeset:
        number, count = (number + 1, batch.count) if count + batch.count > VOLUME else (number, count + batch.count)
        yield number, batch


def _volume_name(first: Path, number: int) -> Path:
    return first if number == 1 else first.with_stem(f"{first.stem}-{number}")
