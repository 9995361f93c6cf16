"""Requests for a second person's approval, and what one would do."""

from collections.abc import Sequence

from adapters.cli.display import terminal
from adapters.cli.display.contracts import results
from adapters.cli.display.recording.outcome import show_changes
from adapters.cli.speech import emit, language, say, tr
from adapters.views import Json
from adapters.views.erasure import what_goes

_STATUSES = {"pending": "承認待ち", "approved": "承認済み", "rejected": "却下", "withdrawn": "取下げ"}


def show_requests(found: Sequence[Json], *, as_json: bool) -> None:
    if as_json:
        for row in found:
            emit(row)
    elif not found:
        terminal.line("There is no request.", "申請はありません。")
    else:
        headings = tr(
            "Request,Status,What,>Records,>Lowered (yen),Asked by,At,Decided by",
            "申請,状態,内容,>件数,>減額（円）,申請者,日時,決裁者",
        )
        terminal.grid(headings.split(","), map(_row, found))


def show_review(asked: Json, *, with_warnings: bool) -> None:
    show_requests([asked], as_json=False)
    for error in asked["errors"] if with_warnings else ():
        say(tr("warning: it would be refused: ", "警告: このままでは承認できません: ") + error["message"])
    if asked["erasure"]:
        terminal.table("What goes,", "消去の対象,", what_goes(asked["erasure"], language()))
    if not (preview := asked["preview"]):
        return
    terminal.heading("What is asked", "申請の内容")
    terminal.table(
        "Record,Contract,Date,Details",
        "記録,契約番号,日付,内容",
        ([results.record_name(r), r.get("contract"), r.get("date"), results.details(r)] for r in preview["sample"]),
    )
    if more := preview["recorded"] - len(preview["sample"]):
        terminal.line(f"and {more:,} more", f"ほか {more:,} 件")
    show_changes(preview["changes"])
    _show_effect(preview)
    for warning in preview["warnings"] if with_warnings else ():
        say(tr("warning: ", "警告: ") + warning["message"])


def _show_effect(preview: Json) -> None:
    effect, lowered = preview["effect"], preview["lowered"]
    sums = [
        (tr("Total so far", "料金などの累計"), effect["total"]),
        (tr("Unpaid balance", "未収残高"), effect["balance"]),
    ]
    terminal.heading("The effect in yen", "金額への影響")
    terminal.table(
        ",>Before,>After,>Difference",
        ",>記録前,>記録後,>差額",
        ([name, one["before"], one["after"], terminal.signed(one["difference"])] for name, one in sums),
    )
    terminal.line(f"Lowered, waived or avoided: {lowered:,}", f"減額（免除や回避される精算額を含む）: {lowered:,}")
    for reason in preview["over_the_limit"]:
        terminal.line(tr("Why it needs an approver: ", "承認が必要な理由: ") + reason)


def _row(asked: Json) -> list[object]:
    status, author = tr(asked["status"], _STATUSES[asked["status"]]), results.by_door(asked["requested_by"], asked)
    when = results.local_time(asked["requested_at"])
    return [str(asked["id"]), status, _what(asked), asked["count"], asked["lowered"], author, when, asked["decided_by"]]


def _what(asked: Json) -> str:
    if undo := asked["undo"]:
        return tr("Undo", "取込の取消") + f" {undo['batch']} {undo.get('file', '')}: {undo['note']}"
    record = asked["record"]
    return asked["file"] or " ".join(filter(None, [results.record_name(record), record.get("contract")]))
