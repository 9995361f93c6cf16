"""Commands for the course and the end of a term, and the end of a contract."""

from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, ContractId, Jobs, Scheduler, month_option, option
from adapters.cli.session import opened
from adapters.cli.speech import emit_or_show, language, say, tell, warn

commands = Commands()


@commands.add("List the terms to renew, with advice.", "更新する契約を、提案とともに一覧します。")
def renewals(
    context: typer.Context,
    through: Annotated[int, month_option("Terms that end by this month.", "この月までに終わる契約期間。")],
    sheet: Annotated[
        Path | None,
        option(
            "Write renewals to import, as .xlsx or .csv.",
            "取込用の更新シート（.xlsx か .csv）を書き出します。",
            metavar="FILE",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        option("Write each customer's notice as a PDF.", "更新のご案内を PDF で書き出します。", metavar="FOLDER"),
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.billing.renewals import show_renewals, show_written
    from adapters.usecases.billing.renewals import season

    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        found = season(office, through, sheet=sheet, out=out, language=language())
    warn(found.warnings)
    emit_or_show(found.rows, show_renewals, as_json)
    if not as_json:
        show_written(found.rows, sheet, out)


@commands.add("Watch the flow contracts' commitments.", "契約量に対する使用状況と、精算額の見込みを一覧します。")
def watch(
    context: typer.Context,
    contracts: Annotated[list[str] | None, typer.Argument(metavar="[CONTRACT]...")] = None,
    out: Annotated[
        Path | None,
        option(
            "Write a letter, as a PDF, to each customer with a charge in sight.",
            "精算額が見込まれるお客さまへのお知らせを PDF で書き出します。",
            metavar="FOLDER",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.billing.renewals import show_watch
    from adapters.usecases.billing import watching

    with opened(context) as office:
        rows = watching.of_some_or_all(office, contracts or (), language())
        report = watching.write_letters(office, rows, out) if out else None
    emit_or_show(rows, show_watch, as_json)
    if report:
        warn(report.warnings)
        say(f"Wrote {report.written:,} letters to {out}.", f"お知らせ {report.written:,} 件を {out} に書き出しました。")


@commands.add("Write an ended contract's closing statement as a PDF.", "終了した契約の精算書を PDF で書き出します。")
def closing(
    context: typer.Context,
    contract: ContractId,
    out: Annotated[Path, option("Where it goes.", "書き出し先のファイル。", metavar="FILE")],
) -> None:
    from adapters.files.output import replacing
    from adapters.usecases.billing.closing import closing_statement

    with opened(context) as office:
        printed = closing_statement(office, contract)
    with replacing(out) as draft:
        draft.write_bytes(printed.content)
    warn(printed.warnings)
    tell(f"Wrote the closing statement to {out}.", f"精算書を {out} に書き出しました。")
