"""Commands that match bank credits with invoices."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from adapters.cli.options import AsJson, Commands, DryRun, Encoding, argument, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, emit_or_show, language, tr, warn

commands = Commands("Match bank credits with invoices.", "振込の入金を消し込みます。", no_args_is_help=True)

CreditId = Annotated[str, argument("As `bank unmatched` lists it.", "`bank unmatched` が示す番号。", "ID")]


@commands.add("Read Zengin files or statement CSVs.", "全銀ファイルや入出金明細の CSV を取り込みます。", "import")
def import_statements(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    columns: Annotated[
        str,
        option(
            "Another bank's headings. They are remembered.",
            "他の銀行の見出し。記憶されます。",
            metavar="DATE,CREDIT,PAYER",
        ),
    ] = "",
    encoding: Encoding = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display import terminal
    from adapters.files.bank.fixed_width import result_bytes
    from adapters.usecases.collecting import bank_statements

    with opened(context, "write") as office:
        read, headings = [(str(path), result_bytes(path)) for path in files], columns.split(",") if columns else []
        report = bank_statements.import_statements(office, read, columns=headings, encoding=encoding, dry_run=dry_run)
    warn(report.warnings)
    if as_json:
        emit(report.shown(language()))
    else:
        titles = tr(
            ">Matched,>Unmatched,>Skipped,>Cancelled,>New yen", ">消込,>未消込,>記録済み,>取消,>新しい入金額"
        ).split(",")
        terminal.grid(titles, [[report.matched, report.unmatched, report.skipped, report.cancelled, report.amount]])
        if dry_run:
            terminal.line("Nothing was recorded.", "何も記録していません。")


@commands.add("List the credits that wait, with their candidates.", "未消込の入金と候補を表示します。")
def unmatched(context: typer.Context, as_json: AsJson = False) -> None:
    from adapters.cli.display.collecting.bank import show_unmatched
    from adapters.usecases.collecting import clearing

    with opened(context) as office:
        found = [one.shown() for one in clearing.unmatched(office)]
    emit_or_show(found, show_unmatched, as_json)


@commands.add("Pay invoices with a credit, in this order.", "入金を、指定した順に請求書へ充当します。")
def match(
    context: typer.Context,
    credit: CreditId,
    invoices: Annotated[list[str], typer.Argument(metavar="INVOICE...")],
    learn: Annotated[bool, option("Remember the payer's name.", "振込名義を記憶します。", "--learn")] = False,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.collecting.bank import show_invoices
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.collecting import clearing

    with opened(context, "write") as office:
        if not as_json:
            show_invoices([*map(clearing.described, clearing.named(office, invoices))])
        outcome = clearing.match(office, credit, invoices, learn=learn, dry_run=dry_run)
    show_outcome(outcome, dry_run=dry_run, as_json=as_json)


@commands.add("Take a credit for an agent's payout.", "入金を、収納代行やカード会社からの送金とします。")
def payout(
    context: typer.Context,
    credit: CreditId,
    method: Annotated[Literal["slip", "card", "cash"], option("What the agent collected.", "収納の方法。")],
    fee: Annotated[int, option("What the agent kept.", "差し引かれた手数料。", min=0, metavar="YEN")],
    supplier: Annotated[str | None, option("Whose money it is.", "事業者。")] = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.collecting import clearing

    with opened(context, "write") as office:
        outcome = clearing.as_payout(office, credit, method=method, fee=fee, supplier=supplier)
    show_outcome(outcome, dry_run=False, as_json=as_json)


@commands.add("Take the statements' gaps off the work list.", "明細の欠落を確認済みとします。", "accept-gaps")
def accept_gaps(
    context: typer.Context,
    note: Annotated[str, option("Why no credit is missing.", "入金の抜けがない理由。", metavar="TEXT")],
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.collecting import bank_statements

    with opened(context, "write") as office:
        show_outcome(bank_statements.accept_gaps(office, note), dry_run=False, as_json=as_json)


@commands.add("Mark a credit as no customer's.", "お客さま以外からの入金とします。")
def aside(
    context: typer.Context,
    credit: CreditId,
    recorded: Annotated[
        bool,
        option("It is in the books already, typed or debited.", "手入力や口座振替で計上済みとします。", "--recorded"),
    ] = False,
    note: Annotated[str, typer.Option(metavar="TEXT")] = "",
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.collecting import clearing

    with opened(context, "write") as office:
        outcome = clearing.set_aside(office, credit, "recorded" if recorded else "other", note=note)
    show_outcome(outcome, dry_run=False, as_json=as_json)


@commands.add("Undo a match, so that the credit waits again.", "消込を取り消し、未消込に戻します。")
def unmatch(
    context: typer.Context,
    credit: CreditId,
    note: Annotated[str, option("Why.", "理由。", metavar="TEXT")],
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.collecting import clearing

    with opened(context, "write") as office:
        show_outcome(clearing.unmatch(office, credit, note), dry_run=False, as_json=as_json)
