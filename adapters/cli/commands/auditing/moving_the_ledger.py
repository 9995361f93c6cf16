"""The command that moves a ledger to another database."""

from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, Jobs, Scheduler, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, say, tr

commands = Commands()


@commands.add("Copy the ledger to an empty database, and verify it.", "台帳を空のデータベースへ移行し、検証します。")
def move(
    context: typer.Context,
    to: Annotated[str, option("The empty database.", "移行先の空のデータベース。", metavar="URL|PATH")],
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.store.database.engine import shown
    from adapters.usecases.auditing import moving

    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        result, old, new = moving.move(office, to), shown(office.store.location), shown(to)
    if as_json:
        emit(result.shown(language()))
    if result.faults:
        for fault in result.faults:
            say(tr("error: ", "エラー: ") + fault.message(language()))
        say(f"Do not use the copy in {new}.", f"{new} の複製は使用しないでください。")
        raise typer.Exit(1)
    if not as_json:
        print(result.head.position, result.head.hash)
    say(
        f"Moved and verified {result.events:,} events and {result.documents:,} documents. "
        f"From now on use {new} as --db, and write no more to {old}.",
        f"記録 {result.events:,} 件と書類 {result.documents:,} 件を移行し、検証しました。"
        f"今後は --db に {new} を指定し、{old} には書き込まないでください。",
    )
