"""The command that lists the audit log."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.session import AsJson, date_option, emit, language, opened, say, tr

commands = typer.Typer()


@commands.command(help=tr("The audit log, by user, type, contract and date.", "監査ログを絞り込んで表示します。"))
def events(
    context: typer.Context,
    user: Annotated[
        str | None, typer.Option(metavar="NAME", help=tr("Who recorded or approved it.", "記録者または承認者。"))
    ] = None,
    record_type: Annotated[
        str | None, typer.Option("--type", metavar="TYPE", help=tr("Such as meter_read.", "meter_read など。"))
    ] = None,
    contract: Annotated[str | None, typer.Option(metavar="ID", help=tr("The contract's id.", "契約番号。"))] = None,
    since: Annotated[date | None, date_option(en="Recorded on or after.", ja="この日以降に記録したもの。")] = None,
    until: Annotated[date | None, date_option(en="Recorded on or before.", ja="この日までに記録したもの。")] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=tr("Write them all, as CSV or xlsx.", "CSV か xlsx に書き出します。")),
    ] = None,
    as_json: AsJson = False,
) -> None:
    from adapters import views
    from adapters.cli.display.audit_log import show_page
    from adapters.usecases.auditing import audit_log
    from domain.records.parsing import parse_model

    asked = {"user": user, "type": record_type, "contract": contract, "since": since, "until": until}
    wanted = parse_model(audit_log.Filter, asked)
    with opened(context) as office:
        if out:
            count = audit_log.save(office, wanted, out, language())
            if as_json:
                emit({"file": str(out), "events": count})
            say(tr(f"Wrote {count:,} events to {out}.", f"{count:,} 件を {out} に書き出しました。"))
        elif as_json:
            for event in audit_log.events(office, wanted):
                emit(views.event(event))
        else:
            show_page(audit_log.page(office, wanted))
