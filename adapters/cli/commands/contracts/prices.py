"""Commands for the prices that stand, and for the prices and editions that come with the release."""

import typer

from adapters.cli.options import AsJson, Commands, DryRun
from adapters.cli.session import opened
from adapters.cli.speech import emit_or_show, language, say

commands = Commands(
    "List fuel prices and subsidies, or record the published ones.", "原料価格と支援単価の一覧、公表値の記録。"
)
under_tariffs = Commands()


@commands.callback(invoke_without_command=True)
def by_default(context: typer.Context, as_json: AsJson = False) -> None:
    if not context.invoked_subcommand:
        list_prices(context, as_json)


@commands.add("Those that stand, and the gaps.", "登録済みの価格と、抜けている月の一覧。", "list")
def list_prices(context: typer.Context, as_json: AsJson = False) -> None:
    from adapters import views
    from adapters.cli.display.contracts.prices import show_prices
    from adapters.usecases.contracts.statements import current_reference

    with opened(context) as office:
        rows = views.price_series(current_reference(office))
    emit_or_show(rows, show_prices, as_json)


@commands.add(
    "Record the published figures that the ledger lacks.",
    "同梱の公表値のうち、台帳にないものを記録します。",
    "add-published",
)
def add_published(context: typer.Context, dry_run: DryRun = False, as_json: AsJson = False) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.published import SUBSIDY_NOTICE
    from adapters.usecases.recording.offers import prices_on_offer

    with opened(context, "create") as office:
        show_outcome(prices_on_offer(office).carry_out(office, dry_run=dry_run), dry_run=dry_run, as_json=as_json)
    say(SUBSIDY_NOTICE(language()))


@under_tariffs.add("Record this release's later built-in editions.", "同梱の版のうち、台帳より新しいものを登録します。")
def update(context: typer.Context, dry_run: DryRun = False, as_json: AsJson = False) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.usecases.recording.offers import editions_on_offer

    with opened(context, "write") as office:
        show_outcome(editions_on_offer(office).carry_out(office, dry_run=dry_run), dry_run=dry_run, as_json=as_json)
