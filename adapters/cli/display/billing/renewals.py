"""The terms to renew."""

from collections.abc import Sequence
from pathlib import Path

from adapters.cli.display.terminal import cell, grid, label, line, table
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


def show_watch(rows: Sequence[Json]) -> None:
    if not rows:
        line("No flow contract is running.", "契約期間のある供給中の契約はありません。")
        return
    table(
        "Contract,Ends,>Used,>Planned,>At this pace,>Still needed,>Peak / limit,Charges in sight",
        "契約番号,終了月,>実績,>計画,>期末の見込み,>引取量の残り,>最大流量 / 限度,精算額の見込み",
        map(_watch_row, rows),
    )
    line("Gas is in m³, and charges in yen.", "使用量は m³、精算額は円です。", style="dim")
    for row in rows:
        for warning in row["warnings"]:
            name, why = row["contract"], warning["message"]
            line(f"{name} cannot be priced: {why}", f"{name} は精算額を算定できません: {why}", style="yellow")


def _watch_row(row: Json) -> list[object]:
    def charge(one: Json) -> str:
        status = "" if one["status"] == "due" else f" ({label(one['status'])})"
        return f"{label(one['kind'])} {cell(one['amount'])}{status}"

    return [
        row["contract"],
        row["end_month"],
        *(row[key] for key in ("used", "planned", "projected", "needed")),
        f"{row['peak']['flow'] if row['peak'] else '-'} / {row['peak_limit']}",
        "; ".join(map(charge, row["charges"])),
    ]
