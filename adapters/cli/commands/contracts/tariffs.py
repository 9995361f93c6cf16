"""Commands for tariffs and their editions."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.cli.options import AsJson, Assignments, Commands, DryRun, argument, date_option, month_option, option
from adapters.cli.session import DEFAULT_LEDGER, opened, settings
from adapters.cli.speech import emit, language, say, tr, warn

if TYPE_CHECKING:
    from domain.reference import Reference

commands = Commands("List, show, check and add tariff editions.", "約款の版の一覧、表示、検査、追加。")


@commands.callback(invoke_without_command=True)
def by_default(context: typer.Context, as_json: AsJson = False) -> None:
    if not context.invoked_subcommand:
        list_editions(context, as_json)


@commands.add("Every edition in the ledger.", "登録済みの版の一覧。", "list")
def list_editions(context: typer.Context, as_json: AsJson = False) -> None:
    from adapters.cli.display.terminal import table
    from adapters.usecases.contracts.editions import update_warnings

    reference = _reference(context)
    warn(update_warnings(reference))
    editions = [published.edition for _, dated in sorted(reference.editions.items()) for published in dated.values()]
    if as_json:
        for edition in editions:
            emit(
                {
                    "tariff": edition.tariff,
                    "date": str(edition.date),
                    "supplier": edition.supplier,
                    "name": edition.name(language()),
                }
            )
    else:
        table(
            "Tariff,From,Name,Supplier",
            "約款,実施日,名称,事業者",
            ([e.tariff, e.date, e.name(language()), f"{e.supplier_name(language())} ({e.supplier})"] for e in editions),
        )


@commands.add("An edition's price table and rules.", "版の料金表と規定を示します。")
def show(
    context: typer.Context,
    tariff: Annotated[str, typer.Argument(metavar="TARIFF")],
    on: Annotated[
        date | None,
        date_option("The edition in force then, not the latest.", "この日に有効な版。既定は最新の版。"),
    ] = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.contracts.editions import show_prices
    from adapters.views.price_table import price_table
    from domain.problems import NotFound

    reference = _reference(context)
    edition = reference.edition_near(tariff, on or date.max)
    if on and edition.date > on:
        raise NotFound.because(
            f"{tariff} begins on {edition.date}", f"{tariff} の実施日は {edition.date} です", field="on"
        )
    if as_json:
        emit(edition.model_dump(mode="json", exclude_defaults=True))
    else:
        show_prices(price_table(edition, reference, language()))


@commands.add("Check edition files and print their bills by volume.", "版のファイルを検査し、料金早見表を示します。")
def check(
    context: typer.Context,
    files: Annotated[
        list[Path],
        argument("Editions, and any prices.", "版のファイルと、必要なら価格のファイル。", "FILE..."),
    ],
    month: Annotated[
        int | None,
        month_option("The reading's month. Without it, base prices.", "検針月。省略すると基準単位料金。"),
    ] = None,
    usage: Annotated[
        list[str] | None, option("Only these volumes.", "この使用量だけを計算します。", metavar="M3...")
    ] = None,
    assignments: Assignments = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.contracts.editions import show_bills, show_prices
    from adapters.files.assignments import parse_assignments
    from adapters.files.editions import built_in_editions
    from adapters.store.database.engine import sqlite_path
    from adapters.usecases.contracts.editions import usable_reference
    from adapters.usecases.whatif.drafts import check_drafts
    from domain.records.agreement import Applied
    from domain.reference import Reference

    # An option takes one word, so the rest of `--usage 10 20 30` arrives among the files.
    more = [path for path in files if usage and str(path).isdecimal()]
    usages = [_volume(word) for word in [*(usage or ()), *map(str, more)]]
    fields = parse_assignments(Applied, assignments or ())
    ledger = sqlite_path(settings(context).db or DEFAULT_LEDGER)
    if has_ledger := ledger is None or ledger.exists():
        with opened(context) as office:
            reference = usable_reference(office)
    else:
        reference = Reference(supposed=built_in_editions())
    drafts = [path for path in files if path not in more]
    shown = check_drafts(drafts, reference, month=month, usages=usages, fields=fields, language=language())
    if as_json:
        emit(shown)
        return
    for edition in shown["editions"]:
        show_prices(edition["price_table"])
        show_bills(edition["bill_table"])
    for warning in shown["warnings"]:
        say(tr("warning: ", "警告: ") + ": ".join(filter(None, [warning.get("file"), warning["message"]])))
    against = tr("the ledger", "台帳") if has_ledger else tr("a new ledger (there is none yet)", "新しい台帳（未作成）")
    say(
        f"The files are valid for {against}. Nothing was recorded.",
        f"{against}に登録できる内容です。記録はしていません。",
    )


def _volume(text: str) -> int:
    if not text.isdecimal() or len(text) > 12:
        message = tr(f"{text!r} is not a whole number of m³", f"{text!r} は使用量（整数）ではありません")
        raise typer.BadParameter(message, param_hint="--usage")
    return int(text)


@commands.add("The JSON Schema of an edition file.", "版のファイルの JSON Schema を出力します。")
def schema() -> None:
    from adapters.views.edition_schema import edition_schema

    print(edition_schema())


@commands.add("Enter an edition file into the log.", "版のファイルを台帳に登録します。")
def add(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.recording.outcome import show_outcome
    from adapters.files.editions import read_edition
    from adapters.usecases.recording.importing import import_sources

    sources = [read_edition(path) for path in files]
    with opened(context, "create") as office:
        show_outcome(import_sources(office, sources, dry_run=dry_run), dry_run=dry_run, as_json=as_json)


def _reference(context: typer.Context) -> "Reference":
    """Returns the ledger's reference data or, without a ledger, the editions that a new one would get."""
    from adapters.files.editions import built_in_editions
    from adapters.usecases.contracts.statements import current_reference
    from domain.reference import Reference

    if settings(context).db or Path(DEFAULT_LEDGER).exists():
        with opened(context) as office:
            if (reference := current_reference(office)).editions:
                return reference
    return Reference(supposed=built_in_editions())
