"""Commands for the monthly run and its documents."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from adapters.choices import Sort, StatusAsked
from adapters.cli.options import (
    AsJson,
    Commands,
    ContractIds,
    DryRun,
    Jobs,
    Scheduler,
    argument,
    date_option,
    month_option,
    option,
    yen,
)
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, say, tr

commands = Commands()
Since = Annotated[date | None, date_option("Issued on or after.", "この日以降の発行分。")]
Until = Annotated[date | None, date_option("Issued on or before.", "この日までの発行分。")]


@commands.add("Issue the invoices and corrections that are due.", "請求書と訂正の書類を発行します。")
def run(
    context: typer.Context,
    through: Annotated[int, month_option("The last month to invoice.", "この検針月まで請求します。")],
    release_held: Annotated[
        bool, option("Issue the held bills too.", "保留中の料金も請求します。", "--release-held")
    ] = False,
    full: Annotated[
        bool,
        option("Replay every contract from its start.", "すべての契約を最初から再計算します。", "--full"),
    ] = False,
    dry_run: DryRun = False,
    out: Annotated[
        Path | None,
        option(
            "With --dry-run: the whole list, as .xlsx or .csv.",
            "--dry-run の全件を .xlsx か .csv に書き出します。",
            metavar="FILE",
        ),
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.billing.monthly_run import show_run
    from adapters.files.sheet_output import save_sheet
    from adapters.usecases.billing import monthly_run
    from adapters.usecases.billing.rehearsal import rehearsal

    with opened(context, "read" if dry_run else "write", jobs=jobs, scheduler=scheduler) as office:
        options = {"release_held": release_held, "dry_run": dry_run, "full": full}
        if out:
            sheet, report = rehearsal(office, through, language=language(), **options)
            rows = save_sheet(sheet, out).rows
            say(f"Wrote {rows:,} rows to {out}.", f"{rows:,} 行を {out} に書き出しました。")
        else:
            report = monthly_run.run(office, through, **options)
    for warning in report.warnings:
        say(tr("warning: ", "警告: ") + warning(language()))
    if names := ", ".join(sorted(report.without_issuer)):
        say(
            f"warning: without an issuer record, these suppliers' documents cannot be printed until reissued: {names}",
            f"警告: 発行者 (issuer) が未登録のため、次の事業者の書類は再発行するまで印刷できません: {names}",
        )
    if as_json:
        emit(report.counts())
    else:
        show_run(report, dry_run=dry_run)


@commands.add("The invoices and notes that have been issued.", "発行済みの請求書の一覧。")
def invoices(
    context: typer.Context,
    contracts: ContractIds = None,
    since: Since = None,
    until: Until = None,
    status: Annotated[StatusAsked | None, option("Only those that stand so.", "この状態のものだけ。")] = None,
    customer: Annotated[str, option("Part of the addressee's name.", "宛名の一部。", metavar="WORD")] = "",
    least: Annotated[
        int | None, option("At least this amount.", "この金額以上。", "--min", parser=yen, metavar="YEN")
    ] = None,
    most: Annotated[
        int | None, option("At most this amount.", "この金額以下。", "--max", parser=yen, metavar="YEN")
    ] = None,
    number: Annotated[str, option("Part of the number.", "請求書番号の一部。", metavar="PART")] = "",
    sort: Annotated[Sort | None, option("By issue, unless given.", "並べ替え。既定は発行順。")] = None,
    descending: Annotated[bool, option("The other way round.", "降順にします。", "--descending")] = False,
    totals: Annotated[bool, option("Only the totals.", "合計だけを表示します。", "--totals")] = False,
    as_json: AsJson = False,
) -> None:
    from dataclasses import asdict

    from adapters.cli.display.billing.monthly_run import show_listed, show_totals
    from adapters.usecases.billing import register
    from domain.records.parsing import parse_model

    given = context.params | {"min": least, "max": most}
    wanted = parse_model(register.Query, {name: given[name] for name in register.Query.model_fields}).of(
        contracts or ()
    )
    with opened(context) as office:
        if totals:
            (emit if as_json else show_totals)(register.totals(office, wanted))
        elif as_json:
            for listed in register.listed(office, wanted):
                emit(listed.shown())
        else:
            shown = register.Totals()
            show_listed(map(shown.add, register.listed(office, wanted)))
            show_totals(asdict(shown))


@commands.add(
    "Replace documents whose issuer or addressee was missing or wrong.", "発行者や宛名に誤りのある書類を再発行します。"
)
def reissue(
    context: typer.Context,
    numbers: Annotated[list[str], argument("The documents.", "請求書番号。", "NUMBER…")],
    note: Annotated[str, option("Why. It is printed.", "理由。書類に印字します。", metavar="TEXT")],
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.billing.monthly_run import show_listed
    from adapters.usecases.billing import reissuing

    with opened(context, "write") as office:
        result = reissuing.reissue(office, numbers, note, dry_run=dry_run)
    for warning in result.warnings:
        say(tr("warning: ", "警告: ") + warning(language()))
    if as_json:
        for document in result.documents:
            emit(document.shown())
    else:
        show_listed(result.documents)
    if dry_run:
        say("Nothing was issued.", "試行のため、発行していません。")
