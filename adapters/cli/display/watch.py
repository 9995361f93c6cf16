"""The watch on commitments."""

from collections.abc import Sequence

from adapters.cli.display.terminal import cell, label, line, table
from adapters.views import Json


def show_watch(rows: Sequence[Json]) -> None:
    if not rows:
        line("No flow contract is running.", "契約期間のある供給中の契約はありません。")
        return
    table(
        "Contract,Ends,>Used,>Planned,>At this pace,>Still needed,>Peak / limit,Charges in sight",
        "契約番号,終了月,>実績,>計画,>期末の見込み,>引取量の残り,>最大流量 / 限度,精算額の見込み",
        map(_row, rows),
    )
    line("Gas is in m³, and charges in yen.", "使用量は m³、精算額は円です。", style="dim")
    for row in rows:
        for warning in row["warnings"]:
            name, why = row["contract"], warning["message"]
            line(f"{name} cannot be priced: {why}", f"{name} は精算額を算定できません: {why}", style="yellow")


def _row(row: Json) -> list[object]:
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
