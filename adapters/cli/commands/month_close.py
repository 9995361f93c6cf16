"""The command that closes a month's books."""

from typing import Annotated

import typer

from adapters.cli.session import AsJson, DryRun, emit, language, month_option, opened, tr, warn

commands = typer.Typer()


@commands.command(help=tr("Close a month, so that its journal never changes.", "月を締め、その月の仕訳を確定します。"))
def close(
    context: typer.Context,
    month: Annotated[int, month_option("--month", en="The month.", ja="締める月。")],
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.billing import month_close

    with opened(context, "write") as office:
        closed = month_close.close(office, month, dry_run=dry_run)
    warn(closed.warnings)
    if as_json:
        emit(closed.shown(language()))
    else:
        rows = ([title(language()), closed.record.figures[name]] for name, title in month_close.FIGURES.items())
        terminal.table([closed.record.month, tr(">Yen", ">金額")], rows)
        terminal.line(
            tr("Nothing was recorded.", "何も記録していません。") if dry_run else tr("Closed.", "締めました。")
        )
