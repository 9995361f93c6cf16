"""Commands that price a change before it is made."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from adapters.cli.options import AsJson, Assignments, Commands, ContractId, Jobs, Scheduler, date_option, option
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, tr, warn
from domain.problems import Place, Refused, placed

if TYPE_CHECKING:
    from adapters.usecases.office import Office
    from domain.records.base import Record
    from projections.whatif.scenario import Scenario

commands = Commands()


Basis = Annotated[str | None, option("What to forecast from.", "予測の基にする量。", metavar="plan|pace|last_year")]
UsageFactor = Annotated[str | None, option("Multiplies forecast usage.", "予測する使用量の倍率。", metavar="N")]
FuelPrices = Annotated[
    list[str] | None,
    option(
        "A forecast price, or a change such as +10%.",
        "予測に使う原料価格か、+10% などの増減率。",
        "--fuel",
        metavar="FUEL=YEN",
    ),
]


@commands.add("Price a change, without recording it.", "変更を記録せずに試算します。")
def whatif(
    context: typer.Context,
    contract: Annotated[str | None, typer.Argument(metavar="[CONTRACT]")] = None,
    everyone: Annotated[bool, option("The whole portfolio.", "すべての契約を試算します。", "--all")] = False,
    assignments: Assignments = None,
    starts: Annotated[date | None, date_option("When --set takes effect.", "--set の開始日。", "--from")] = None,
    new_contract: Annotated[
        bool,
        option(
            "As a new contract, even where an amendment would do.",
            "契約量の変更ではなく新しい契約とします。",
            "--new-contract",
        ),
    ] = False,
    add: Annotated[list[Path] | None, option("Records or an edition.", "追加する記録や版。", metavar="FILE")] = None,
    remove: Annotated[list[str] | None, option("A fact to leave out.", "除く記録。", metavar="N|TYPE@DATE")] = None,
    cancel: Annotated[date | None, date_option("Cancel on this day.", "この日に解約します。")] = None,
    reason: Annotated[
        str | None, option("Why: customer_request unless given.", "解約理由。既定は customer_request。")
    ] = None,
    after: Annotated[str | None, option("What follows: gas_ends unless given.", "解約後。既定は gas_ends。")] = None,
    unavoidable: Annotated[bool, option("The cancellation is.", "やむをえない解約とします。", "--unavoidable")] = False,
    successor: Annotated[
        list[str] | None, option("For --after.", "--after の新契約の項目。", metavar="FIELD=VALUE")
    ] = None,
    through: Annotated[
        str | None, option("Forecast to this month.", "この月まで予測します。", metavar="YYYY-MM")
    ] = None,
    basis: Basis = None,
    usage_factor: UsageFactor = None,
    fuel: FuelPrices = None,
    files: Annotated[
        list[Path] | None,
        option("A scenario; several are compared.", "シナリオ。複数なら比較します。", "--scenario", metavar="FILE"),
    ] = None,
    explain: Annotated[
        date | None, date_option("Explain that day's figures, after.", "変更後のその日の計算過程を示します。")
    ] = None,
    csv: Annotated[
        Path | None, option("With --all, write a sheet.", "--all の結果を書き出します。", metavar="FILE")
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.whatif import scenario
    from adapters.files.assignments import parse_assignments
    from adapters.usecases.whatif import one_contract as pricing
    from adapters.usecases.whatif.all_contracts import portfolio
    from domain.records.agreement import Applied, Successor

    if everyone == bool(contract) or (csv and contract) or (everyone and len(files or ()) > 1):
        raise typer.BadParameter(
            tr("give a CONTRACT or --all; --csv goes with --all", "契約番号か --all を指定します（--csv は --all 用）")
        )
    following = parse_assignments(Successor, successor or ())
    leaving = {"date": cancel, "reason": reason, "after": after, "unavoidable": unavoidable, "successor": following}
    typed: dict[str, Any] = {
        "set": parse_assignments(Applied, assignments or ()),
        "from": starts,
        "remove": remove,
        "through": through,
    }
    typed |= {"new_contract": new_contract, "cancel": _given(leaving), **_outlook(basis, usage_factor, fuel)}
    scenarios = [_scenario(file, _given(typed), contract) for file in files or (None,)]

    with opened(context, jobs=jobs, scheduler=scheduler) as office, _records_in(add or [], office) as added:
        scenarios = [replace(scenario, add=(*scenario.add, *added)) for scenario in scenarios]
        if not contract:
            scenario.portfolio(portfolio(office, scenarios[0], language()), csv=csv, as_json=as_json)
        elif len(scenarios) > 1:
            scenario.several(pricing.side_by_side(office, contract, scenarios, language=language()), as_json=as_json)
        else:
            shown = pricing.whatif(office, contract, scenarios[0], explain=bool(explain), language=language())
            scenario.one(shown, explain, as_json=as_json)


@commands.add("The cheapest flow, plan and time to leave.", "最も安い契約流量、プラン、解約時期を探します。")
def advise(
    context: typer.Context,
    contract: ContractId,
    basis: Basis = None,
    usage_factor: UsageFactor = None,
    fuel: FuelPrices = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.whatif.advice import show_advice
    from adapters.usecases.whatif import advice
    from projections.whatif.scenario import parse_scenario

    outlook = parse_scenario(_given(_outlook(basis, usage_factor, fuel))).outlook
    with opened(context) as office:
        (emit if as_json else show_advice)(advice.advise(office, contract, outlook, language=language()))


def _outlook(basis: str | None, usage_factor: str | None, fuel: list[str] | None) -> dict[str, Any]:
    prices = {name: price for name, _, price in (word.partition("=") for word in fuel or ())}
    return {"basis": basis, "usage_factor": usage_factor, "fuel": prices}


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}


def _scenario(file: Path | None, typed: dict[str, Any], contract: str | None) -> "Scenario":
    """Builds the scenario. What is typed takes the place of the file's key of the same name."""
    from adapters.files.editions import parse_toml, read_small
    from projections.whatif.scenario import parse_scenario

    stated = {"name": file.stem, **parse_toml(read_small(file), str(file))} if file else {}
    with placed(Place(str(file)) if file else None):
        return parse_scenario(stated | typed, contract)


@contextmanager
def _records_in(paths: list[Path], office: "Office") -> Iterator[list["Record"]]:
    """Gives the files' records. While they are in use, a refusal of one of them gets its file and line."""
    from adapters.files.reading import read_file
    from adapters.files.source import records_of
    from adapters.usecases.contracts.editions import stored_editions
    from adapters.usecases.recording.sources.meanings import remembered

    placed = []
    for source in (read_file(path, editions=stored_editions(office), meanings=remembered(office)) for path in paths):
        placed += records_of(source)
        warn([warning.at(Place(source.name)) for warning in source.warnings])
    try:
        yield [record for record, _ in placed]
    except Refused as refusal:
        places = (
            next((place for record, place in placed if record in found.records), None) for found in refusal.problems
        )
        raise Refused(*(found.at(place) for found, place in zip(refusal.problems, places, strict=True))) from None
