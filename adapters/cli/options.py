"""Declares commands and their options, with help in both languages."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any, TypeVar

import typer

from adapters.cli.speech import language, tr
from domain.months import EARLIEST, LATEST, month_of
from domain.problems import Refused

Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., None])


class Commands(typer.Typer):
    def __init__(self, en: str = "", ja: str = "", **details: Any) -> None:
        """A group with a name of its own has help."""
        super().__init__(**(details | {"help": tr(en, ja)} if en else details))

    def add(self, en: str, ja: str, name: str | None = None) -> Callable[[Function], Function]:
        return self.command(name, help=tr(en, ja))


def option(en: str, ja: str, *names: str, **details: Any) -> Any:
    return typer.Option(*names, help=tr(en, ja), **details)


def argument(en: str, ja: str, metavar: str | None = None, **details: Any) -> Any:
    return typer.Argument(metavar=metavar, help=tr(en, ja), **details)


def a_date(text: str) -> date:
    """Reads it as a sheet's cell would be read: 2026/11/10 and 令和8年11月10日 will do."""
    from adapters.files import typed

    return _within_range(_typed(typed.parse_date, text))


def a_month(text: str) -> int:
    from adapters.files import typed

    return month_of(_within_range(date.fromisoformat(f"{_typed(typed.parse_year_month, text)}-01")))


def _within_range(day: date) -> date:
    if not EARLIEST <= day <= LATEST:
        raise typer.BadParameter(
            tr(f"must be from {EARLIEST} to {LATEST}", f"{EARLIEST} から {LATEST} までにしてください")
        )
    return day


def _typed(parse: Callable[[str], Value], text: str) -> Value:
    try:
        return parse(text)
    except Refused as refusal:
        raise typer.BadParameter(refusal.problems[0](language())) from None


def yen(text: str) -> int:
    from adapters.files import typed

    return _typed(lambda figure: typed.parse_integer(figure, typed.YEN), text)


def date_option(en: str, ja: str, *names: str) -> Any:
    return option(en, ja, *names, parser=a_date, metavar="DATE")


def month_option(en: str, ja: str, *names: str) -> Any:
    return option(en, ja, *names, parser=a_month, metavar="YYYY-MM")


AsJson = Annotated[bool, option("One JSON object a line.", "1行に1つの JSON で出力します。", "--json")]
DryRun = Annotated[bool, option("Show it, and store nothing.", "結果だけ示し、記録しません。", "--dry-run")]
Jobs = Annotated[int, option("Processes to work in.", "並列に動かすプロセスの数。", min=1, max=256)]
Scheduler = Annotated[
    str | None,
    option("A Dask scheduler to work on.", "処理を任せる Dask スケジューラー。", metavar="ADDRESS"),
]
ContractId = Annotated[str, argument("The contract's id.", "契約番号。", "CONTRACT")]
ContractIds = Annotated[list[str] | None, argument("All, if none.", "省略するとすべての契約。", "[CONTRACT]...")]
BillDate = Annotated[date, argument("The bill's closing date.", "料金の締め日（検針日）。", "DATE", parser=a_date)]
KnownAt = Annotated[
    str | None,
    option(
        "As known at a log position, invoice number or time.",
        "記録位置、請求書番号、日時の時点で再現します。",
        metavar="X",
    ),
]
Assignments = Annotated[
    list[str] | None,
    option("A field of the application.", "申込みの項目を指定します。", "--set", metavar="FIELD=VALUE"),
]
Route = Annotated[str | None, option("Only this route.", "この検針ルートだけ。", metavar="NAME")]
Sheet = Annotated[str | None, option("The sheet to read.", "読むシート。", metavar="NAME")]
Encoding = Annotated[
    str | None,
    option(
        "The file's encoding, if it is in doubt.", "ファイルの文字コード（自動で判断できないとき）。", metavar="NAME"
    ),
]
