"""Declares commands and their options, with help in both languages."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any, TypeVar

import typer

from adapters.cli.speech import language, tr
from domain.months import EARLIEST, LATEST, parse_month
from domain.problems import Refused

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
    try:
        if len(text) == 10 and EARLIEST <= (day := date.fromisoformat(text)) <= LATEST:
            return day
    except ValueError:
        pass
    raise typer.BadParameter(tr(f"{text!r} is not a date, YYYY-MM-DD", f"{text!r} は日付 (YYYY-MM-DD) ではありません"))


def a_month(text: str) -> int:
    try:
        return parse_month(text)
    except ValueError:
        raise typer.BadParameter(
            tr(f"{text!r} is not a month, YYYY-MM", f"{text!r} は年月 (YYYY-MM) ではありません")
        ) from None


def yen(text: str) -> int:
    from adapters.files import typed

    try:
        return typed.parse_integer(text, typed.YEN)
    except Refused as refusal:
        raise typer.BadParameter(refusal.problems[0](language())) from None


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
