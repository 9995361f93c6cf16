"""The command that closes a month's books."""

from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun, month_option, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, tr, warn

commands = Commands()


@commands.add("Close a month, so that its journal never changes.", "月を締め、その月の仕訳を確定します。")
def close(
    context: typer.Context,
    month: Annotated[int, month_option("The month.", "締める月。", "--month")],
    override: Annotated[
        str | None,
        option("Why to close it although something is amiss.", "未請求などがあっても締める理由。", metavar="REASON"),
    ] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.billing import month_close
    from adapters.usecases.books import FIGURES

    with opened(context, "write") as office:
        closed = month_close.close(office, month, override=override, dry_run=dry_run)
    warn([*closed.doubts, *closed.warnings])
    shown = closed.shown(language())
    if as_json:
        emit(shown)
    else:
        rows = ([title(language()), shown[name]] for name, title in FIGURES.items())
        terminal.grid([closed.record.month, tr(">Yen", ">金額")], rows)
        terminal.line(
            tr("Nothing was recorded.", "何も記録していません。") if dry_run else tr("Closed.", "締めました。")
        )
