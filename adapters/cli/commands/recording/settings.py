"""The command that shows and records the office's settings."""

from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun
from adapters.cli.session import opened
from adapters.cli.speech import emit

commands = Commands()


@commands.add("Show the ledger's settings, or record a file's.", "台帳の設定を表示するか、ファイルの設定を記録します。")
def settings(
    context: typer.Context,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE.toml]")] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.cli.display.recording.settings import show_settings
    from adapters.files.settings import read_settings
    from adapters.usecases.recording.settings import record_file, shown

    if file:
        given = read_settings(file)
        with opened(context, "write") as office:
            show_outcome(record_file(office, given, dry_run=dry_run), dry_run=dry_run, as_json=as_json)
    else:
        with opened(context) as office:
            (emit if as_json else show_settings)(shown(office))
