"""The commands for accounts (請求先) and their call notes."""

from datetime import date
from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun, argument, date_option, option
from adapters.cli.session import opened
from adapters.cli.speech import emit

commands = Commands()


@commands.add("Who pays, and what they owe.", "請求先と、その未収残高。")
def accounts(
    context: typer.Context,
    account: Annotated[str | None, argument("A list, if none.", "省略すると請求先の一覧。", "[ACCOUNT]")] = None,
    search: Annotated[
        str, option("List only those that match.", "一覧を名前や番号で絞り込みます。", metavar="WORDS")
    ] = "",
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.contracts.accounts import show_account, show_accounts
    from adapters.usecases.contracts import accounts as payers

    with opened(context) as office:
        found = payers.search(office, search, limit=None)[0] if account is None else [payers.view(office, account)]
    if as_json:
        for row in found:
            emit(row)
    elif account is None:
        show_accounts(found)
    else:
        show_account(found[0])


@commands.add("Note a call, or a promise to pay.", "応対の内容や支払約束を記録します。")
def note(
    context: typer.Context,
    account: Annotated[str, typer.Argument(metavar="ACCOUNT")],
    text: Annotated[str | None, argument("What was said.", "応対内容。", "[TEXT]")] = None,
    on: Annotated[date | None, date_option("The day, if not today.", "応対日。既定は今日。")] = None,
    until: Annotated[date | None, date_option("They promise to pay by then.", "支払約束の期日。")] = None,
    contract: Annotated[str | None, option("The promise is only for it.", "支払約束の対象契約。", metavar="ID")] = None,
    retract: Annotated[
        int | None,
        option("Take that note back instead.", "この位置の応対記録を取り消します。", metavar="POSITION"),
    ] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.recording import importing, noting
    from domain.problems import Refused

    said = {"note": text, "date": on, "until": until, "contract": contract}
    given = {name: value for name, value in said.items() if value is not None}
    if retract is not None and given:
        raise Refused.because("give --retract alone", "--retract は単独で指定してください")
    with opened(context, "write") as office:
        records = (
            noting.noted(office, account, given) if retract is None else noting.retraction(office, account, retract)
        )
        show_outcome(importing.record(office, records, dry_run=dry_run), dry_run=dry_run, as_json=as_json)
