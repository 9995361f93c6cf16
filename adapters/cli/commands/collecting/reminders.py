"""Commands for what is overdue."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun, date_option, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, emit_or_show, tr, warn

commands = Commands()


@commands.add("Write reminders and stop notices as PDFs.", "督促状と供給停止予告を PDF で書き出します。")
def remind(
    context: typer.Context,
    out: Annotated[Path | None, option("Where the letters go.", "書き出し先のフォルダー。", metavar="FOLDER")] = None,
    again: Annotated[
        date | None, date_option("Print that day's letters again instead.", "その日の書面を再印刷します。")
    ] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.collecting.reminders import show_letters
    from adapters.usecases.collecting import writing_letters

    if not out and not dry_run:
        raise typer.BadParameter(tr("is needed, except in a dry run", "試行以外では必要です"), param_hint="--out")
    folder = None if dry_run else out
    with opened(context, "read" if dry_run or again else "write") as office:
        post = (
            writing_letters.again(office, again, folder)
            if again
            else writing_letters.remind(office, folder, dry_run=dry_run)
        )
    warn(post.warnings)
    if as_json:
        for letter in post.letters:
            emit(letter)
    else:
        show_letters(post.letters, folder)


@commands.add(
    "List who may be stopped, and who should be reconnected.", "供給を停止できる契約と、再開すべき契約を一覧します。"
)
def stops(context: typer.Context, as_json: AsJson = False) -> None:
    from adapters.cli.display.collecting.reminders import show_stops
    from adapters.usecases.collecting import reminding

    with opened(context) as office:
        rows = reminding.outlook(office).stops
    emit_or_show(rows, show_stops, as_json)
