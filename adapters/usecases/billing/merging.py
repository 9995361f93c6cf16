"""Many documents as one PDF, for a print shop."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from adapters.files.documents.binding import bind
from adapters.files.documents.press import Batch, typeset_together
from adapters.files.output import make_folder, replacing
from adapters.usecases.billing import printing
from adapters.usecases.office import Office
from domain.problems import Place, Problem, Refused
from domain.text import Text

VOLUME = 10_000
"""Documents in one file, at most. It is put together in memory."""


@dataclass(slots=True)
class MergeReport(printing.PrintReport):
    files: list[Path] = field(default_factory=list)


def batches(
    office: Office,
    numbers: Sequence[str] = (),
    contracts: Sequence[str] = (),
    *,
    since: date | None = None,
    until: date | None = None,
) -> Iterator[Batch]:
    """The documents that `printing.pdfs` gives, in its order."""
    return printing.pressed(office, typeset_together, numbers, contracts, since=since, until=until)


def volumes(typeset: Iterable[Batch]) -> Iterator[Batch]:
    held, count = list[Batch](), 0
    for batch in typeset:
        if held and count + batch.count > VOLUME:
            yield _bound(held)
            held, count = [], 0
        held.append(batch)
        count += batch.count
    if held:
        yield _bound(held)


def merged(
    office: Office, numbers: Sequence[str], contracts: Sequence[str], *, since: date | None, until: date | None
) -> bytes:
    """One volume. More, or nothing, is refused before anything is typeset."""
    count = printing.count(office, numbers, contracts, since=since, until=until)
    if not count:
        raise Refused.because("there are no such documents", "該当する書類はありません")
    refuse_over(VOLUME, count)
    if left_out := printing.unprintable(office, numbers, contracts, since=since, until=until):
        raise Refused(*left_out)
    return bind(one.content for one in batches(office, numbers, contracts, since=since, until=until))


def refuse_over(most: int, count: int) -> None:
    if count > most:
        raise Refused.because(
            f"there are over {most:,}; choose fewer days, or use `yakkan pdf`",
            f"{most:,} 件を超えています。期間を短くするか、`yakkan pdf` を使ってください",
        )


def save(typeset: Iterable[Batch], out: Path) -> MergeReport:
    """As NAME.pdf, then NAME-2.pdf and so on. None appears until all are made. In a folder, NAME is `invoices`."""
    first, report = out if out.suffix.lower() == ".pdf" else out / "invoices.pdf", MergeReport()
    with ExitStack() as drafts:
        for number, volume in enumerate(volumes(typeset), 1):
            make_folder(first.parent)
            report.files.append(_volume_name(first, number))
            drafts.enter_context(replacing(report.files[-1])).write_bytes(volume.content)
            report.written += volume.count
            report.warnings += volume.warnings
    if (stale := _volume_name(first, len(report.files) + 1)).exists():
        message = Text(
            "is from an earlier time; do not send it with these",
            "以前のファイルです。今回の分と一緒に送らないでください",
        )
        report.warnings.append(Problem(message, place=Place(str(stale))))
    return report


def _bound(held: Sequence[Batch]) -> Batch:
    warnings = [warning for one in held for warning in one.warnings]
    return Batch(sum(one.count for one in held), bind(one.content for one in held), warnings)


def _volume_name(first: Path, number: int) -> Path:
    return first if number == 1 else first.with_stem(f"{first.stem}-{number}")
