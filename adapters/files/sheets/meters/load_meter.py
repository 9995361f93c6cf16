"""A load meter's file: a row for each hour, with the gas that flowed in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from adapters.files import typed
from adapters.files.reading import first_bytes
from adapters.files.sheets.grids.grid import Number, Row, Struck, text_of
from adapters.files.sheets.grids.opening import Table, open_table
from adapters.files.sheets.headings import aliases, titles
from adapters.files.sheets.headings.columns import key, look_up
from adapters.files.sheets.meters.hour_stamps import Stamps, parse_stamp
from adapters.files.sheets.rows import odd_rows
from adapters.files.sheets.rows.dittos import Dittos
from adapters.files.sheets.rows.values import code_of, trusted
from domain.problems import Place, Problem, Refused
from domain.records.parsing import quoted

MOST_PROBLEMS = 100
_ROLES = {key(heading): role for role, headings in aliases.HOURLY_HEADINGS.items() for heading in headings}
_ROLES |= {key(heading): "contract" for heading in aliases.CUSTOMER_NUMBERS}
_NO_VOLUME = re.compile(r"単位[: (]*(?:[mg]j|kwh?|kg|[km]cal)")
_CONTRACT = re.compile(r"(?:契約|お客様|お客さま|需要家)番号[: ]+([!-~]+)")
_NO_FIGURE = {"", "-", "--", "---", "ー", "欠測", "n/a"}


class Sample(NamedTuple):
    flow: Decimal
    row: int


@dataclass(slots=True)
class Series:
    """One contract's hours in one file. A stamp counts hours, 24 for each day of `date.toordinal`."""

    file: str
    contract: str
    samples: dict[int, Sample] = field(default_factory=dict)
    stamps: Stamps | None = None
    """None where the file does not tell."""


def read_hourly(
    path: Path,
    *,
    name: str | None = None,
    contract: str | None = None,
    stamps: Stamps | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> tuple[list[Series], list[Problem]]:
    """Reads a load meter's file, and returns its hours with the warnings.

    `contract` is for a file without that column.
    """
    name, warnings = name or str(path), list[Problem]()
    first_bytes(path, name)
    table = open_table(path, name, lambda text: bool(_role(text)), warnings, sheet=sheet, encoding=encoding)
    reader = _Reader(table, contract, stamps)
    if problems := list(islice(reader.read(), MOST_PROBLEMS)):
        raise Refused(*problems)
    if not (found := [series for series in reader.series.values() if series.samples]):
        raise table.refusal("there are no figures under the header", "見出しの下に値がありません")
    for series in found:
        _check_not_cumulative(series)
        series.stamps = series.stamps or _by_whole_days(series)
    return found, warnings


def _role(heading: str) -> str | None:
    return look_up(heading, _ROLES, typed.FLOW)


class _Reader:
    def __init__(self, table: Table, contract: str | None, stamps: Stamps | None) -> None:
        self._table, self._contract, self._stamps = table, contract, stamps
        self.series: dict[str, Series] = {}
        self._at: dict[str, int] = {}
        for at, heading in enumerate(table.header.texts()):
            if heading in aliases.CUSTOMER_NUMBERS and "契約番号" in table.headings:
                continue
            if (role := _role(heading)) and self._at.setdefault(role, at) != at:
                both = f"{table.column_name(self._at[role])}, {table.column_name(at)}"
                raise table.refusal(f"two columns give the {role}: {both}", f"同じ項目の列が2つあります: {both}")
        if "flow" not in self._at or not self._at.keys() & {"date", "time"}:
            raise table.refusal(
                "needs a column for the flow, and one for the date and time or one for each",
                "使用量の列と、日時の列（または日付と時刻の列）が必要です",
            )
        if scaled := next(filter(titles.scale_of, table.titles()), None):
            message = titles.scaled(scaled, table.column_name(self._at["flow"]))
            raise table.refusal(message.en, message.ja)
        self._check_above()
        self._dittos, self._last = Dittos({}), 0
        self._when = [self._at[role] for role in ("date", "time") if role in self._at]
        if not contract and "contract" not in self._at:
            raise table.refusal(
                "has no contract column; give the contract (--contract)",
                "契約番号の列がありません。契約番号 (--contract) を指定してください",
            )

    def _check_above(self) -> None:
        table = self._table
        for line in (typed.folded(" ".join(row.texts())) for row in table.above):
            if unit := _NO_VOLUME.search(line):
                said = quoted(unit[0])
                raise table.refusal(f"{said} is no volume; give m³", f"{said} とあります。m³ の値にしてください")
            named = _CONTRACT.search(line)
            if named and self._contract and named[1].lstrip("0") != typed.folded(self._contract).lstrip("0"):
                raise table.refusal(
                    f"names {quoted(named[0])}, not {self._contract}; mend the title or the contract",
                    f"{quoted(named[0])} とあります。表題か契約番号 {self._contract} を直してください",
                )

    def read(self) -> Iterator[Problem]:
        """Fills `series`, and gives what is wrong on the way."""
        for row in self._table.rows():
            try:
                if odd_rows.is_summary(row, self._when):
                    en, ja = "rows of totals, highs and averages are skipped", "合計・最大・平均の行は飛ばします"
                    self._table.warn(row, en, ja, once="total")
                elif row.struck and all(isinstance(row.at(at), Struck) for at in (max(self._when), self._at["flow"])):
                    self._table.warn(row, "skipped: it is struck out", "取り消し線があるため飛ばしました")
                else:
                    self._take(self._dittos.resolved(row))
            except Refused as refusal:
                yield replace(refusal.problems[0], place=Place(self._table.name, row.number))

    def _take(self, row: Row) -> None:
        self._table.check_width(row, [self._at["flow"]])
        self._table.note_unread(row, self._at.values())
        row, carried = self._with_its_day(row)
        self._dittos.above = row
        with typed.in_field("contract"):
            contract = self._contract_of(row)
        with typed.in_field("time"):
            stamp, shown = parse_stamp([text_of(trusted(row.at(at), shared=True)) for at in self._when])
            if carried and stamp == self._last - 23 and not stamp % 24:  # 0:00 under 23:00 closes the day.
                stamp += 24
            if carried and stamp < self._last:
                en = "has no date, and is earlier than the row above; write the date where a day begins"
                raise Refused.because(en, "日付がなく、上の行より前の時刻です。日が変わる行には日付を書いてください")
            self._last = stamp
        with typed.in_field("flow"):
            flow = self._flow(row)
        series = self.series.setdefault(contract, Series(self._table.name, contract, stamps=self._stamps))
        if shown and (series.stamps or shown) != shown:
            en = (
                f"this time names the {shown} of its hour, but other rows or your "
                f"choice (--stamps) name the {series.stamps}"
            )
            raise Refused.because(
                en, "時刻が1時間の始まりか終わりかが、ほかの行または指定 (--stamps) と食い違っています"
            )
        series.stamps = series.stamps or shown
        if flow is None:
            return
        if (earlier := series.samples.setdefault(stamp, Sample(flow, row.number))).flow != flow:
            en = f"row {earlier.row} has another figure for the same hour"
            raise Refused.because(en, f"同じ時刻の値が {earlier.row} 行目と異なります", field="flow")

    def _with_its_day(self, row: Row) -> tuple[Row, bool]:
        """Gives a row its day. A date may be written once a day. Also tells whether the row has none of its own."""
        at = self._at.get("date")
        if at is None or "time" not in self._at or row.at(self._at["time"]) == "" or row.at(at) != "":
            return row, False
        cells = [*row.cells, *[""] * (at + 1 - len(row.cells))]
        cells[at] = self._dittos.above.at(at)
        return row._replace(cells=cells), True

    def _contract_of(self, row: Row) -> str:
        named = code_of(trusted(row.at(self._at["contract"]), shared=True)) if "contract" in self._at else ""
        if not (contract := named or self._contract):
            raise Refused.because("is required", "必須の項目です")
        if self._contract not in (None, contract):
            raise typed.unreadable(
                named, "differs from the contract given (--contract)", "指定した契約番号 (--contract) と異なります"
            )
        return contract

    def _flow(self, row: Row) -> Decimal | None:
        cell = trusted(row.at(self._at["flow"]), shared=False)
        if typed.folded(text := text_of(cell)) in _NO_FIGURE:
            return None
        flow = cell.value if isinstance(cell, Number) else typed.parse_decimal(text, typed.FLOW)
        typed.check_marks(text, self._table.grid.delimiter)
        if not 0 <= flow < 10**7:
            raise typed.unreadable(text, "is not a possible flow", "流量としてありえない値です")
        return flow


def _by_whole_days(series: Series) -> Stamps | None:
    """Tells from whole days which end of an hour the times name.

    Whole days run from 0:00 to 23:00, or from 1:00 to the next 0:00.
    """
    edges: dict[tuple[int, int], Stamps] = {(0, 23): "start", (1, 0): "end"}
    return edges.get((min(series.samples) % 24, max(series.samples) % 24))


def _check_not_cumulative(series: Series) -> None:
    stamps, place = sorted(series.samples), Place(series.file)
    steps = [series.samples[after].flow - series.samples[before].flow for before, after in pairwise(stamps)]
    if steps and min(steps) >= 0 and sum(step > 0 for step in steps) >= 20:
        en = "the figures only ever rise, like a meter's index; each must be one hour's gas"
        raise Refused.because(en, "値が増える一方で、積算値のようです。1時間ごとの使用量にしてください", place=place)
    if steps and not any(stamp % 24 for stamp in stamps):
        en = f"has one figure a day from {date.fromordinal(stamps[0] // 24)} on; each must be one hour's gas"
        raise Refused.because(en, "1日ごとの値のようです。1時間ごとの使用量にしてください", place=place)
