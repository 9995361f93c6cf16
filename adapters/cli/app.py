"""The one place that wires the commands together."""

from datetime import date
from typing import Annotated

import typer

from adapters.cli.commands import approvals, correspondence, demo, erasing, moving_in, serve, whatif
from adapters.cli.commands.auditing import audit_log, keys, moving_the_ledger, verifying
from adapters.cli.commands.billing import month_close, monthly_run, outputs, renewals
from adapters.cli.commands.collecting import bank, counter, reminders
from adapters.cli.commands.contracts import accounts, prices, statements, tariffs
from adapters.cli.commands.recording import curtailing, estimating, importing, settings, sheets, undoing
from adapters.cli.options import date_option, option
from adapters.cli.session import Settings
from adapters.cli.speech import tr
from adapters.cli.tasks import ByTask
from adapters.version import VERSION

app = typer.Typer(
    cls=ByTask, no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
)

for module in (
    *(approvals, correspondence, demo, erasing, moving_in, serve, whatif),
    *(audit_log, moving_the_ledger, verifying),
    *(month_close, monthly_run, outputs, renewals),
    *(counter, reminders, accounts, statements),
    *(curtailing, estimating, importing, settings, sheets, undoing),
):
    app.add_typer(module.commands)
app.add_typer(bank.commands, name="bank")
app.add_typer(counter.slips, name="slips")
app.add_typer(prices.commands, name="prices")
tariffs.commands.add_typer(prices.under_tariffs)
app.add_typer(tariffs.commands, name="tariffs")
app.add_typer(keys.commands, name="keys")


def _version(asked: bool) -> None:
    if asked:
        print(f"yakkan {VERSION}")
        raise typer.Exit


@app.callback(help=tr("A back office for Japanese city-gas contracts.", "都市ガス契約の料金・精算・請求システム。"))
def options(
    context: typer.Context,
    db: Annotated[
        str | None,
        option(
            "The ledger: yakkan.db unless given.", "台帳。既定は yakkan.db。", metavar="PATH|URL", envvar="YAKKAN_DB"
        ),
    ] = None,
    today: Annotated[date | None, date_option("Take this for today.", "この日を今日とみなします。")] = None,
    user: Annotated[
        str | None,
        option(
            "Who records: your login name unless given.",
            "記録者。既定はログイン名。",
            metavar="NAME",
            envvar="YAKKAN_USER",
        ),
    ] = None,
    version: Annotated[
        bool,
        option("Show the version.", "バージョンを表示します。", "--version", callback=_version, is_eager=True),
    ] = False,
) -> None:
    context.obj = Settings(db, today, user)
