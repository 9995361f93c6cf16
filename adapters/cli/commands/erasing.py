"""The commands that forget former customers."""

from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, ContractId, DryRun, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, tell

commands = Commands()


@commands.add("List the former customers who may be erased.", "保存期間を過ぎ、消去できる解約済みの契約を表示します。")
def erasable(context: typer.Context, as_json: AsJson = False) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.erasing.retention import due

    with opened(context) as office:
        found = due(office)
    if as_json:
        for row in found:
            emit(row)
    elif found:
        terminal.table("Contract,Customer,Last entry", "契約番号,お客さま,最後の記録", [[*x.values()] for x in found])
    else:
        tell("Nobody is due.", "消去できる契約はありません。")


@commands.add("Erase a former customer's personal data for good.", "解約済みの契約の個人情報を完全に消去します。")
def erase(
    context: typer.Context,
    contract: ContractId,
    note: Annotated[str, option("Why.", "理由。", metavar="TEXT")],
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.erasing.erase import erase
    from adapters.views.erasure import what_goes

    with opened(context, "read" if dry_run else "write") as office:
        found = erase(office, contract, note, dry_run=dry_run)
    if as_json:
        emit(found)
    elif not found["events"]:
        tell("Nothing is left to erase.", "消去するものは残っていません。")
    else:
        terminal.table("What goes,", "消去の対象,", what_goes(found, language()))
        if dry_run:
            tell("Nothing is erased yet.", "まだ消去していません。")
        else:
            tell("Erased. Backups still hold it.", "消去しました。バックアップには残っています。")
