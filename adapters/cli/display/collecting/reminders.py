"""Reminders, and whose supply to stop or reconnect."""

from collections.abc import Sequence
from pathlib import Path

from adapters.cli.display.terminal import heading, label, line, table
from adapters.views import Json


def show_letters(letters: Sequence[Json], out: Path | None) -> None:
    if not letters:
        line("No letter is due.", "送る書面はありません。")
        return
    table(
        "Account,Name,Letter,Invoices,Pay by,>Amount",
        "請求先,宛名,書面,請求書,入金期日,>金額",
        (
            [
                letter["account"],
                letter["name"],
                label(letter["stage"]),
                ", ".join(letter["invoices"]),
                letter["pay_by"],
                letter["amount"],
            ]
            for letter in letters
        ),
    )
    if out:
        line(f"Letters written to {out}: {len(letters):,}.", f"{len(letters):,} 通を {out} に書き出しました。")
    else:
        line("Nothing was recorded or written.", "試行のため、記録も書き出しもしていません。")


def show_stops(rows: Sequence[Json]) -> None:
    if not rows:
        line("Nobody is to be stopped or reconnected.", "供給の停止・再開の対象はありません。")
    if stop := [row for row in rows if row["action"] == "stop"]:
        heading("May be stopped", "供給を停止できる契約")
        table(
            "Contract,Name,From,Notice,>Amount",
            "契約番号,宛名,停止できる日,予告の番号,>金額",
            ([row[key] for key in ("contract", "name", "date", "notice", "amount")] for row in stop),
        )
    if paid := [row for row in rows if row["action"] == "reconnect"]:
        heading("Paid, and to be reconnected", "入金済みで、供給を再開する契約")
        table(
            "Contract,Name,Cut off",
            "契約番号,お客さま,供給停止日",
            ([row["contract"], row["name"], row["date"]] for row in paid),
        )
