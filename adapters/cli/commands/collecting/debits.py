"""Commands for direct debit."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun, Jobs, date_option, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, tell, tr, warn

commands = Commands("Collect by direct debit.", "口座振替の依頼と結果の取込。", no_args_is_help=True)

OutFile = Annotated[Path, option("The file to write.", "書き出すファイル。", metavar="FILE")]
DebitDay = Annotated[date, date_option("The debit day.", "振替日。", "--date")]
Supplier = Annotated[str | None, option("If the settings have several.", "設定に複数あるときの事業者。", metavar="ID")]
Batch = Annotated[int | None, option("Which file, if the day has several.", "同じ振替日に複数あるときの回次。", min=1)]


@commands.add("Write a Zengin file that asks for the unpaid invoices.", "全銀形式の依頼ファイルを作ります。")
def request(
    context: typer.Context,
    day: DebitDay,
    out: OutFile,
    supplier: Supplier = None,
    due_by: Annotated[date | None, date_option("Only what is due by then.", "支払期限がこの日までの分。")] = None,
    override: Annotated[
        str | None,
        option(
            "Why to ask although the day is too near, or a restore has left doubt.",
            "期限間近や、復元前に依頼済みかもしれない分でも依頼する理由。",
            metavar="REASON",
        ),
    ] = None,
    dry_run: DryRun = False,
    jobs: Jobs = 1,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.collecting.debits import show_request
    from adapters.usecases.collecting import debits

    with opened(context, "read" if dry_run else "write", jobs=jobs) as office:
        file = debits.request(
            office, day, supplier=supplier, due_by=due_by, override=override, out=out, dry_run=dry_run
        )
    show_request(file, out, as_json=as_json)


@commands.add("Write a lost request file again.", "紛失した依頼ファイルをもう一度書き出します。")
def again(
    context: typer.Context,
    day: DebitDay,
    out: OutFile,
    supplier: Supplier = None,
    batch: Batch = None,
    jobs: Jobs = 1,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.collecting.debits import show_request
    from adapters.usecases.collecting import debits

    with opened(context, "write", jobs=jobs) as office:
        show_request(debits.request_again(office, day, supplier=supplier, batch=batch, out=out), out, as_json=as_json)


@commands.add("Void a request that the bank never took.", "銀行に渡していない依頼を取り消します。")
def withdraw(
    context: typer.Context,
    day: DebitDay,
    supplier: Annotated[str, option("Whose request.", "事業者。", metavar="ID")],
    note: Annotated[str, option("Why.", "取り消す理由。", metavar="TEXT")],
    batch: Batch = None,
    jobs: Jobs = 1,
    as_json: AsJson = False,
) -> None:
    from adapters.usecases.collecting import debits

    with opened(context, "write", jobs=jobs) as office:
        count = debits.withdraw(office, day, supplier=supplier, note=note, batch=batch)
    if as_json:
        emit({"withdrawn": count})
    else:
        tell(
            f"Withdrew {count:,} debits. Do not send their file.",
            f"{count:,} 件を取り消しました。そのファイルは送らないでください。",
        )


@commands.add("Record the bank's result as payments and failures.", "振替結果を入金と振替不能に記録します。")
def result(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    dry_run: DryRun = False,
    jobs: Jobs = 1,
    as_json: AsJson = False,
) -> None:
    from adapters.files.bank.fixed_width import result_bytes
    from adapters.usecases.collecting.debit_results import read_result

    with opened(context, "write", jobs=jobs) as office:
        report = read_result(office, result_bytes(file), str(file), dry_run=dry_run)
    warn(report.warnings)
    if as_json:
        emit(report.shown(language()))
        return
    summary = tr(
        "{collected:,} collected, {amount:,} yen; {failed:,} failed; skipped {skipped:,} already known.",
        "振替済 {collected:,} 件、{amount:,} 円、振替不能 {failed:,} 件（記録済み {skipped:,} 件）",
    )
    verb = tr("Would record ", "記録予定: ") if dry_run else tr("Recorded ", "記録: ")
    print(verb + summary.format(**report.shown(language())))
