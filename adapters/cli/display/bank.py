"""The credits that wait, each with its best candidates."""

from collections.abc import Iterator, Sequence

from adapters.cli.display import terminal
from adapters.cli.speech import tr
from adapters.views import Json

_CANDIDATES = 3


def show_unmatched(credits: Sequence[Json]) -> None:
    if not credits:
        terminal.line("No credit waits.", "未消込の入金はありません。")
        return
    columns = tr("Id,Date,>Yen,Payer,Candidate,Customer,>Open", "番号,入金日,>金額,振込人,候補,お客さま,>未入金")
    terminal.grid(columns.split(","), (row for one in credits for row in _rows(one)))


def _rows(credit: Json) -> Iterator[list[object]]:
    about = [credit["id"], credit["date"], credit["amount"], credit["payer"]]
    candidates = [[one["number"], one["customer"], one["open"]] for one in credit["candidate_invoices"][:_CANDIDATES]]
    for n, candidate in enumerate(candidates or [[]]):
        yield [*([None] * len(about) if n else about), *candidate]
