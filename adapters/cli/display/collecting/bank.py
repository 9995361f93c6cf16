"""The credits that wait, each with its best candidates, and a day's cash."""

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
    for credit in credits:
        for one in credit["look_alikes"][:1]:
            what = " ".join(filter(None, [terminal.label(one["kind"]), one["contract"], one["date"]]))
            terminal.line(
                f"{credit['id']} may be in the books already ({what}). If so, set it aside as recorded.",
                f"{credit['id']} は計上済みかもしれません（{what}）。そうであれば bank aside --recorded で処理します。",
            )


def show_invoices(invoices: Sequence[Json]) -> None:
    rows = ([invoice[key] for key in ("number", "contract", "customer", "open")] for invoice in invoices)
    terminal.table("Invoice,Contract,Customer,>Open", "請求書,契約番号,お客さま,>未入金", rows)


def show_cash(day: Json) -> None:
    rows = ([one[key] for key in ("number", "contract", "customer", "invoice", "amount")] for one in day["receipts"])
    terminal.table("Receipt,Contract,Customer,Invoice,>Yen", "領収書番号,契約番号,お客さま,請求書,>金額", rows)
    came, went, total = (f"{day[key]:,}" for key in ("received", "paid_out", "total"))
    terminal.line(
        f"{day['date']}: {came} received, {went} paid out, {total} yen in all",
        f"{day['date']}　入金 {came} 円　出金 {went} 円　差引 {total} 円",
        style="bold",
    )


def _rows(credit: Json) -> Iterator[list[object]]:
    about = [credit["id"], credit["date"], credit["amount"], credit["payer"]]
    candidates = [[one["number"], one["customer"], one["open"]] for one in credit["candidate_invoices"][:_CANDIDATES]]
    for n, candidate in enumerate(candidates or [[]]):
        yield [*([None] * len(about) if n else about), *candidate]
