"""The commands for money that comes by a till: an agent's slips, and cash at the counter."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from adapters.cli.options import AsJson, Commands, DryRun, Encoding, date_option
from adapters.cli.session import opened
from adapters.cli.speech import emit

commands = Commands()
slips = Commands("Slips that were paid at stores.", "コンビニで支払われた払込票。", no_args_is_help=True)


@slips.add(
    "Read the agent's CSV. A file may be read twice.", "収納代行の CSV を取り込みます。二重には記録しません。", "import"
)
def import_slips(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    encoding: Encoding = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.bank.fixed_width import result_bytes
    from adapters.usecases.recording.slips import import_slips

    with opened(context, "write") as office:
        read = [(str(path), result_bytes(path)) for path in files]
        show_outcome(import_slips(office, read, encoding=encoding, dry_run=dry_run), dry_run=dry_run, as_json=as_json)


@commands.add("A day's cash, with its receipts' numbers.", "その日の現金の入金、領収書番号、合計。")
def cash(
    context: typer.Context,
    day: Annotated[date | None, date_option("The day, if not today.", "日付。既定は今日。", "--date")] = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.collecting.bank import show_cash
    from adapters.usecases.billing.cash import of_day

    with opened(context) as office:
        (emit if as_json else show_cash)(of_day(office, day))
