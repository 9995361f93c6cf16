"""The commands that make statutory papers, and send mail."""

from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, tell, tr, warn

commands = Commands()


@commands.add("Make the statutory papers that are due.", "未交付の法定書面を作成します。")
def notices(
    context: typer.Context,
    revision: Annotated[
        str | None,
        option(
            "Announce this tariff's latest edition instead.", "この約款の最新の改定を通知します。", metavar="TARIFF"
        ),
    ] = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.correspondence.notices import make
    from domain.records.labels import VALUE_LABELS

    with opened(context, "read" if dry_run else "write") as office:
        made = make(office, revision, dry_run=dry_run)
    warn(made.warnings)
    if as_json:
        emit(made.shown(language()))
        return
    rows = [
        [
            notice["number"],
            notice["contract"],
            notice["customer"],
            VALUE_LABELS[notice["occasion"]](language()),
            notice["since"],
        ]
        + [(notice["typical"] or {}).get(name) for name in ("before", "after") if revision]
        for notice in made.notices
    ]
    if rows:
        more = tr(",>Usual bill,>After", ",>月平均の料金,>改定後") * bool(revision)
        terminal.table(f"Number,Contract,Customer,For,From{more}", f"番号,契約番号,お客さま,対象,開始日{more}", rows)
    if dry_run:
        tell(f"{len(rows):,} papers would be made.", f"書面 {len(rows):,} 件を作成します。まだ記録していません。")
    else:
        en = f"Made {len(rows):,} papers. `yakkan pdf --notices` prints them, and `yakkan send` mails them."
        tell(en, f"書面 {len(rows):,} 件を作成しました。印刷は `yakkan pdf --notices`、送信は `yakkan send` です。")


@commands.add("Mail documents to the accounts that chose e-mail.", "メール希望の請求先に、未送信の書類を送信します。")
def send(context: typer.Context, dry_run: DryRun = False, as_json: AsJson = False) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.correspondence import mailing

    with opened(context, "read" if dry_run else "write") as office:
        sent = mailing.send(office, dry_run=dry_run)
    warn(sent.warnings)
    count = len(sent.mailed)
    if as_json:
        emit(sent.shown(language()))
    elif dry_run:
        if count:
            terminal.table("Number,Account,To", "番号,請求先,宛先", [[*one.values()] for one in sent.mailed])
        tell(f"{count:,} documents wait to be mailed.", f"未送信の書類は {count:,} 件です。")
    else:
        tell(f"Mailed {count:,}; {sent.refused:,} refused.", f"送信 {count:,} 件、不達 {sent.refused:,} 件。")
