"""The command that lists the audit log."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, date_option, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, say

commands = Commands()


@commands.add("The audit log, by user, type, contract and date.", "監査ログを絞り込んで表示します。")
def events(
    context: typer.Context,
    user: Annotated[str | None, option("Who recorded or approved it.", "記録者または承認者。", metavar="NAME")] = None,
    record_type: Annotated[
        str | None, option("Such as meter_read.", "meter_read など。", "--type", metavar="TYPE")
    ] = None,
    contract: Annotated[str | None, option("The contract's id.", "契約番号。", metavar="ID")] = None,
    since: Annotated[date | None, date_option("Recorded on or after.", "この日以降に記録したもの。")] = None,
    until: Annotated[date | None, date_option("Recorded on or before.", "この日までに記録したもの。")] = None,
    out: Annotated[
        Path | None,
        option("Write them all, as CSV or xlsx.", "CSV か xlsx に書き出します。", metavar="FILE"),
    ] = None,
    as_json: AsJson = False,
) -> None:
    from adapters import views
    from adapters.cli.display.auditing.audit_log import show_page
    from adapters.usecases.auditing import audit_log
    from domain.records.parsing import parse_model

    asked = {"user": user, "type": record_type, "contract": contract, "since": since, "until": until}
    wanted = parse_model(audit_log.Filter, asked)
    with opened(context) as office:
        if out:
            count = audit_log.save(office, wanted, out, language())
            if as_json:
                emit({"file": str(out), "events": count})
            say(f"Wrote {count:,} events to {out}.", f"{count:,} 件を {out} に書き出しました。")
        elif as_json:
            for event in audit_log.events(office, wanted):
                emit(views.event(event))
        else:
            show_page(audit_log.page(office, wanted))
