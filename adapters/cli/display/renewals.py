"""The terms to renew."""

from collections.abc import Sequence
from pathlib import Path

from adapters.cli.display.terminal import cell, grid, label, line
from adapters.cli.speech import tr
from adapters.views import Json


def show_renewals(rows: Sequence[Json]) -> None:
    if not rows:
        line("No term is waiting to be renewed.", "更新を待っている契約はありません。")
        return
    columns = tr(
        "Contract,Customer,Ends,>Flow,>Floor,Its peak,>Pending yen,Shortfalls in sight,>Advised",
        "契約番号,お客さま,終了月,>契約流量,>下限,実績の日,>未確定（円）,未達の見込み,>提案流量",
    )
    grid(columns.split(","), map(_row, rows))
    if any(row["next_floor"] and not row["floor_binding"] for row in rows):
        line("A floor in brackets does not bind.", "括弧内の下限は、下回る流量でも更新できます。")
    if not all(row["advised"] for row in rows):
        line("* No advice: the flow that would carry over.", "* 提案を算定できないため、引き継ぐ流量です。")


def show_written(rows: Sequence[Json], sheet: Path | None, out: Path | None) -> None:
    if sheet:
        count = sum(row["importable"] for row in rows)
        line(
            f"Wrote {count:,} renewals to {sheet}. Nothing is recorded until you import it.",
            f"更新 {count:,} 件を {sheet} に書き出しました。取り込むまでは記録されません。",
        )
    if out and rows:
        line(f"Wrote {len(rows):,} notices to {out}.", f"ご案内 {len(rows):,} 件を {out} に書き出しました。")


def _row(row: Json) -> list[object]:
    floor = row["next_floor"]
    return [
        row["contract"],
        row["customer"],
        row["end_month"],
        row["max_flow"],
        f"({floor:,})" if floor and not row["floor_binding"] else floor,
        row["peak"] and row["peak"]["date"],
        row["pending"] or None,
        "; ".join(f"{label(gap['kind'])} {cell(gap['charge'])}".strip() for gap in row["shortfalls"]),
        ("" if row["advised"] else "* ") + cell(row["advised_flow"]),
    ]
