"""The demo command."""

import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters import windows
from adapters.cli.commands.serve import HOST, PORT, Port, require_web, run_server
from adapters.cli.options import Commands, option
from adapters.cli.session import announce, opened, settings
from adapters.cli.speech import language, tr
from domain.months import day_in, month_text

if TYPE_CHECKING:
    from adapters.usecases.office import Office

commands = Commands()
DEMO_LEDGER = "yakkan-demo.db"
STATEMENT_FILE = "yakkan-demo-statement.csv"


@commands.add("Build a small invented portfolio, and bill it.", "架空の契約で一通りの処理を実演します。")
def demo(
    context: typer.Context,
    serve: Annotated[bool, option("Open it in a browser.", "ブラウザで使えるようにします。", "--serve")] = False,
    port: Port = PORT,
) -> None:
    if serve:
        require_web()
    context.obj = replace(settings(context), db=settings(context).db or DEMO_LEDGER)
    with opened(context, "create") as office:
        _prepare(office)
        announce(office.store)
        statement = _write_statement(office)
        if serve:
            _serve(office, port, statement)
        else:
            _tour(office, statement)


def _serve(office: "Office", port: int, statement: Path) -> None:
    from adapters.cli.display.terminal import line
    from adapters.usecases.demo import invent_collectors

    invent_collectors(office)
    line(f"A bank statement to match: {statement}", f"消込を試せる入出金明細: {statement}")
    run_server(_not_before_its_last_day(office), HOST, port, _hand_out_passwords)


def _not_before_its_last_day(office: "Office") -> "Office":
    """Moves today up to the demo's last day. On an earlier day its latest readings would lie in the future."""
    from adapters.usecases.demo import LAST_MONTH, RUN_DAY

    last = day_in(LAST_MONTH, RUN_DAY)
    return replace(office, pretend_today=office.pretend_today or (last if office.today < last else None))


def _write_statement(office: "Office") -> Path:
    """Writes the demo's bank statement beside the ledger, or here if that is on a server.

    A file of that name is left as it is.
    """
    from adapters.usecases.demo import STATEMENT

    location = office.store.location
    path = Path(STATEMENT_FILE) if "://" in location else Path(location).with_name(STATEMENT_FILE)
    with suppress(FileExistsError), path.open("xb") as file:
        file.write(STATEMENT.encode("cp932"))
    return path


def _hand_out_passwords(office: "Office") -> None:
    """Makes new passwords at every start, so that no demo has one that someone else could know."""
    from adapters.cli.display.terminal import table
    from adapters.web.access import users

    known, rows = {user.name for user in users.everyone(office.store)}, []
    for role in users.ROLES:
        name, password = f"demo-{role}", users.random_password()
        if name in known:
            users.change(office, name, role=role, password=password, disabled=False)
        else:
            users.add(office, name, role, password)
        rows.append([name, password, users.ROLE_LABELS[role](language())])
    table("Sign in as,Password,Role", "利用者名,パスワード,権限", rows)


def _prepare(office: "Office") -> None:
    """Builds the demo in an empty ledger, and leaves one that holds it as it is."""
    from adapters.store.database.engine import shown
    from adapters.usecases import demo
    from adapters.usecases.auditing import verification
    from domain.problems import Refused

    first = verification.recent_events(office, before=2)
    if not first:
        demo.build(office)
    elif first[0].recorded_by != demo.CLERK:
        name = shown(office.store.location)
        raise Refused.because(
            f"{name} is a real ledger; give the demo a new --db",
            f"{name} は使用中の台帳です。別の --db を指定してください",
        )


def _tour(office: "Office", statement: Path) -> None:
    from adapters.cli.display.contracts import results
    from adapters.cli.display.terminal import heading, line, table
    from adapters.store.database.engine import shown
    from adapters.usecases.contracts.statements import explain, statements
    from adapters.usecases.demo import DISPUTED, SEASON_ENDS

    stories = {
        "BUSHU-FREIGHT": tr("a pending overage sets next year's floor", "超過した実績が次期の下限に"),
        "OSAKA-BUS": tr("curtailed; an overage became next year's flow; paid late", "緊急調整、超過後の増量更新、延滞"),
        "SENDAI-HOTEL": tr("a disputed bill; a name change", "料金の訂正、名義の変更"),
        "TOKYO-DINER": tr("a new supply; a support pack; cancelled", "新規開栓、サポートパック、解約"),
        "TOKYO-SALON": tr("the set discount", "電気セット割"),
        "YAMANASHI-FOODS": tr("a summer peak raises the floor, at no charge", "夏の実績で下限が上がる（精算なし）"),
    }
    heading("Five published tariffs, replayed from the log", "5つの公表約款による料金（記録から再計算）")
    table(
        "Contract,Tariff,>Bills,>Total yen,Shows",
        "契約番号,約款,>件数,>合計（円）,見どころ",
        (
            [s["contract"], s["tariff"], len(s["bills"]), s["total"], stories.get(s["contract"])]
            for s in statements(office)
        ),
    )
    heading("One of them, to the yen and the clause: OSAKA-BUS", "計算過程と条項の例: OSAKA-BUS")
    results.explanation(explain(office, "OSAKA-BUS", DISPUTED[1].replace(day=15), language=language()))
    _emergency(office)
    _commitments(office)
    _renewal_season(office)
    line("")
    line(
        "The tariffs are real. The customers, issuers, readings, fuel prices and general rates are invented.",
        "約款は実在のものです。お客さま、発行者、検針値、原料価格、一般料金表はすべて架空です。",
    )
    heading("Try next", "次に試すこと")
    for command in (
        "statement OSAKA-BUS",
        "todo",
        "run --through 2026-12 --dry-run",
        f"dispute {DISPUTED[0]} {DISPUTED[1]}",
        f"renewals --through {month_text(SEASON_ENDS)} --sheet renewals.xlsx",
        "closing TOKYO-DINER --out closing.pdf",
        f"bank import {_quoted(str(statement))}",
        "bank unmatched",
        "close --month 2026-11 --dry-run",
        "verify",
        "demo --serve",
    ):
        line(f"  yakkan --db {_quoted(shown(office.store.location))} {command}")


def _quoted(argument: str) -> str:
    """Windows' command prompt knows only double quotes."""
    return f'"{argument}"' if windows.running() else shlex.quote(argument)


def _emergency(office: "Office") -> None:
    from adapters.cli.display.terminal import heading, table
    from adapters.usecases.contracts.statements import replayed
    from adapters.usecases.demo import EMERGENCY, ORDERED_HOURS, ORDERED_PERCENT, emergency

    heading(
        f"An emergency on {EMERGENCY}: {ORDERED_PERCENT}% of every flow, for {ORDERED_HOURS} hours",
        f"{EMERGENCY} の緊急調整: 全契約の流量の {ORDERED_PERCENT}% を {ORDERED_HOURS} 時間",
    )
    rows = []
    for order in emergency():
        bill = next(one for one in replayed(office, order["contract"]).statement.bills if one.date >= EMERGENCY)
        rows.append([order["contract"], order["average_reduction"], bill.date, int(bill.discount)])
    table("Contract,>m³/h shed,Bill,>Discount yen", "契約番号,>調整量（m³/時）,料金,>割引（円）", rows)


def _commitments(office: "Office") -> None:
    from adapters.cli.display.billing.renewals import show_watch
    from adapters.cli.display.terminal import heading
    from adapters.usecases.billing.watching import of_some_or_all

    heading("The watch on commitments", "契約量の見通し")
    show_watch(of_some_or_all(_not_before_its_last_day(office), (), language()))


def _renewal_season(office: "Office") -> None:
    from adapters.cli.display.billing.renewals import show_renewals
    from adapters.cli.display.terminal import heading
    from adapters.usecases.billing.renewals import season
    from adapters.usecases.demo import SEASON_ENDS

    month = month_text(SEASON_ENDS)
    heading(f"The renewal season: terms that end by {month}", f"契約更新: {month} までに終わる契約期間")
    show_renewals(season(_not_before_its_last_day(office), SEASON_ENDS, language=language()).rows)
