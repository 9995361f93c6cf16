"""An emergency's flow shed and its discounts."""

from adapters.cli.display import terminal
from adapters.cli.display.recording.outcome import show_outcome
from adapters.cli.speech import emit, tr, warn
from adapters.usecases.recording.meters.curtailing import Emergency
from adapters.usecases.recording.outcome import Outcome
from adapters.views import Json


def show_emergency(found: Emergency, *, as_json: bool) -> None:
    warn(found.warnings)
    if as_json:
        for row in found.rows():
            emit(row)
        return
    if not found.sheds:
        terminal.line("No curtailment of that day is on record.", "この日の緊急調整は記録されていません。")
        return
    totals = found.totals()
    total = [tr("Total", "合計"), None, totals["max_flow"], None, totals["average_reduction"], None, totals["discount"]]
    columns = tr(
        "Contract,Customer,>Contracted m³/h,>Hours,>Shed m³/h,,>Discount,",
        "契約番号,お客さま名,>契約流量 m³/h,>調整時間,>平均調整量 m³/h,,>割引額,",
    )
    terminal.grid(columns.split(","), [*map(_cells, found.rows()), total])
    if totals["estimated"]:
        terminal.line(
            "A discount is an estimate until its period is billable.", "割引額は、料金が確定するまで見込みです。"
        )


def show_recorded(found: Emergency, *, dry_run: bool) -> None:
    new = len(found.new)
    if dry_run:
        terminal.line(
            f"Would record {new:,}. Nothing was stored.", f"{new:,} 件を記録する予定です。まだ記録していません。"
        )
    else:
        show_outcome(Outcome(recorded=new, skipped=len(found.sheds) - new), dry_run=False, as_json=False)


def _cells(row: Json) -> list[object]:
    return [
        *(row[key] for key in ("contract", "customer", "max_flow", "hours", "average_reduction")),
        tr("measured", "実績") if row["measured"] else tr("ordered", "指令"),
        row["discount"],
        tr("estimate", "見込み") if row["estimated"] else tr("period read", "検針済み"),
    ]
