"""Commands that read contracts."""

from typing import Annotated

import typer

from adapters.choices import Standing
from adapters.cli.options import (
    AsJson,
    Assignments,
    BillDate,
    Commands,
    ContractId,
    ContractIds,
    Jobs,
    KnownAt,
    Scheduler,
    argument,
    month_option,
    option,
)
from adapters.cli.session import opened
from adapters.cli.speech import emit, language, say, tr, warn

commands = Commands()


@commands.add("Bills, charges and terms, replayed from the log.", "料金、精算額、契約期間を記録から算定します。")
def statement(
    context: typer.Context,
    contracts: ContractIds = None,
    known_at: KnownAt = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.contracts import results
    from adapters.usecases.contracts.statements import statements

    shown = None
    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        for shown in statements(office, contracts or (), known_at=known_at, language=language()):
            (emit if as_json else results.statement)(shown)
            results.discrepancies(shown.get("discrepancies", ()))
    if not shown and not as_json:
        say("There are no contracts yet.", "契約はまだありません。")


@commands.add("A bill or charge, step by step, with clauses.", "料金や精算額の計算過程と条項を示します。")
def explain(
    context: typer.Context,
    contract: ContractId,
    day: BillDate,
    kind: Annotated[str | None, option("A charge's kind, such as overage.", "精算額の種類（overage など）。")] = None,
    known_at: KnownAt = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display.contracts import results
    from adapters.usecases.contracts import statements

    with opened(context) as office:
        shown = statements.explain(office, contract, day, kind=kind, known_at=known_at, language=language())
    if as_json:
        emit(shown)
    else:
        for subject in (shown, *shown["charges"]):
            results.explanation(subject)
    results.discrepancies(shown["discrepancies"])


@commands.add("One regular month's price, with no contract.", "契約なしで1か月の料金を試算します。")
def quote(
    context: typer.Context,
    name: Annotated[
        str,
        argument("A supplier means its general rates.", "事業者を指定すると一般料金。", "TARIFF|SUPPLIER"),
    ],
    month: Annotated[int, month_option("The reading's month.", "検針月。")],
    usage: Annotated[int, option("Cubic metres.", "使用量。", min=0, max=10**12 - 1, metavar="M3")],
    assignments: Assignments = None,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display import terminal
    from adapters.cli.display.contracts import results
    from adapters.files.assignments import parse_assignments
    from adapters.usecases.contracts import statements
    from domain.records.agreement import Applied

    fields = parse_assignments(Applied, assignments or ())
    with opened(context) as office:
        shown = statements.quote(office, name, month=month, usage=usage, fields=fields, language=language())
    if as_json:
        emit(shown)
    else:
        terminal.heading(f"{shown['name']}, {usage:,} m³: {shown['amount']:,} {tr('yen', '円')}")
        results.steps(shown["steps"])


@commands.add("A contract's events: what, when and by whom.", "契約の記録の履歴を示します。")
def history(context: typer.Context, contract: ContractId, known_at: KnownAt = None, as_json: AsJson = False) -> None:
    from adapters import views
    from adapters.cli.display import terminal
    from adapters.cli.display.contracts import results
    from adapters.usecases.contracts import statements

    with opened(context) as office:
        events = [views.event(event) for event in statements.history(office, contract, known_at=known_at)]
        chain = statements.chain(office, contract)
    if as_json:
        for event in events:
            emit(event)
        return
    terminal.heading(contract)
    if len(chain) > 1:
        terminal.line(" → ".join(f"{row.id} ({row.starts} – {row.ends or ''})" for row in chain))
    results.events(events)


@commands.add(
    "Find contracts by name, phone, address, number, site or invoice.",
    "名前、電話番号、住所、契約番号、供給地点、請求書番号で契約を探します。",
)
def contracts(
    context: typer.Context,
    words: Annotated[list[str] | None, typer.Argument(metavar="[WORD]...")] = None,
    tariff: Annotated[str | None, option("Only this tariff's.", "この約款の契約だけ。")] = None,
    standing: Annotated[Standing | None, option("Only those in this state.", "この状態の契約だけ。")] = None,
    limit: Annotated[int, option("At most so many.", "表示する件数。", min=1, max=10**7)] = 100,
    as_json: AsJson = False,
) -> None:
    from adapters.cli.display import terminal
    from adapters.usecases.contracts.finding import search

    with opened(context) as office:
        rows, count = search(office, " ".join(words or ()), tariff=tariff, standing=standing, limit=limit)
    if as_json:
        for row in rows:
            emit(row)
    else:
        terminal.table(
            "Contract,Customer,Tariff,Site,From,To,Cut off",
            "契約番号,お客さま,約款,供給地点,開始,終了,供給停止",
            ([row[x] for x in ("contract", "customer", "tariff", "site", "starts", "ends", "cut_off")] for row in rows),
        )
    if count > len(rows):
        say(
            f"{len(rows):,} of {count:,}; raise --limit for more.",
            f"{count:,} 件中 {len(rows):,} 件です（--limit で変更）。",
        )


@commands.add("The work list: what needs a clerk's attention.", "対応が必要な事項の一覧。")
def todo(context: typer.Context, jobs: Jobs = 1, scheduler: Scheduler = None, as_json: AsJson = False) -> None:
    from adapters import views
    from adapters.cli.display.contracts.worklist import show_tasks
    from adapters.usecases.contracts import editions, statements, worklist

    with opened(context, jobs=jobs, scheduler=scheduler) as office:
        warn(editions.update_warnings(statements.current_reference(office)))
        tasks = list(worklist.todo(office))
    if as_json:
        for task in tasks:
            emit(views.task(task, language()))
    else:
        show_tasks(tasks)
