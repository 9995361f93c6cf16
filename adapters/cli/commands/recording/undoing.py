"""Commands that list imports, and undo one."""

from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun, argument, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, tr

commands = Commands()


@commands.add("List what was imported, by whom and when.", "取込の履歴を表示します。", "imports")
def list_imports(context: typer.Context, as_json: AsJson = False) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.recording import imports

    with opened(context) as office:
        found = imports.listed(office)
    if as_json:
        for row in found:
            emit(row)
    else:
        keys = ("batch", "file", "recorded", "recorded_by", "recorded_at", "undone_by")
        headings = tr("Batch,File,>Recorded,By,At (UTC),Undone by", "取込番号,ファイル,>件数,担当者,日時 (UTC),取消者")
        terminal.grid(headings.split(","), ([str(one["batch"]), *(one[key] for key in keys[1:])] for one in found))


@commands.add("Void a whole import in one step.", "1回の取込をまとめて取り消します。")
def undo(
    context: typer.Context,
    batch: Annotated[int, argument("As `imports` lists it.", "`imports` が示す取込番号。")],
    note: Annotated[str, option("Why.", "理由。", metavar="TEXT")],
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.recording import undoing

    with opened(context, "write") as office:
        show_outcome(undoing.undo(office, batch, note, dry_run=dry_run), dry_run=dry_run, as_json=as_json)
