"""The command for accounts (請求先)."""

from typing import Annotated

import typer

from adapters.cli.session import AsJson, emit, opened, tr

commands = typer.Typer()


@commands.command(help=tr("Who pays, and what they owe.", "請求先と、その未収残高。"))
def accounts(
    context: typer.Context,
    account: Annotated[
        str | None, typer.Argument(metavar="[ACCOUNT]", help=tr("A list, if none.", "省略すると請求先の一覧。"))
    ] = None,
    search: Annotated[
        str, typer.Option(metavar="WORDS", help=tr("List only those that match.", "一覧を名前や番号で絞り込みます。"))
    ] = "",
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.accounts import show_account, show_accounts
    from adapters.usecases.contracts import accounts as payers

    with opened(context) as office:
        found = payers.search(office, search, limit=None)[0] if account is None else [payers.view(office, account)]
    if as_json:
        for one in found:
            emit(one)
    elif account is None:
        show_accounts(found)
    else:
        show_account(found[0])
