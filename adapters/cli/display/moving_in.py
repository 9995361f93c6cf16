"""The totals of a move, and the differences of a parallel run."""

from adapters.cli.display import terminal
from adapters.cli.speech import emit, language
from adapters.usecases.moving_in.totals import TOTALS
from adapters.views import Json

_COLUMNS = ("contract", "customer", "date", "usage", "theirs", "ours", "difference", "reason")


def show_totals(found: Json) -> None:
    terminal.table("What,>Total", "項目,>合計", ([title(language()), found[name]] for name, title in TOTALS.items()))


def show_comparison(found: Json, *, as_json: bool) -> None:
    if as_json:
        for row in found["differences"]:
            emit(row)
        return
    if differences := found["differences"]:
        terminal.table(
            "Contract,Customer,Closed,>m³,>Theirs,>Ours,>Difference,Why",
            "契約番号,お客さま,検針日,>m³,>旧システム,>yakkan,>差額,理由",
            ([row[name] for name in _COLUMNS] for row in differences),
        )
    same, bills, theirs, ours = (f"{found[name]:,}" for name in ("same", "bills", "theirs", "ours"))
    terminal.line(
        f"{same} of {bills} bills agree. Theirs come to {theirs} yen, and ours to {ours}.",
        f"{bills} 件のうち {same} 件が一致しました。合計は旧システム {theirs} 円、yakkan {ours} 円です。",
        style="bold",
    )
    for row in [row for row in differences if row["ours"] is not None][:1]:
        command = f"yakkan explain {row['contract']} {row['date']}"
        terminal.line(f"`{command}` shows how we work a bill out.", f"計算の過程は `{command}` で確認できます。")
