"""A move from an old system: contracts with a year of readings and an unpaid invoice each."""

from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path

from domain.months import day_in, parse_month
from scripts.bench import market
from scripts.bench.measuring import Cost, Watch, measure
from scripts.bench.results import Figure, Row, Target
from scripts.bench.workbench import Workbench
from yakkan import Ledger

TIMES = 4
_LAST = parse_month("2026-10")


def moving_in(bench: Workbench) -> Iterator[Row]:
    """It moves twice the sample, and four times as many again: 8,000 contracts by default."""
    few, many = bench.sample * 2, bench.sample * 2 * TIMES
    small, large = _moved(bench, few), _moved(bench, many)
    for what, figure in (("time", Figure.time), ("peak memory", Figure.memory)):
        more = figure(f"Moving in, {what} at {many:,} contracts", large)
        yield Row(more, figure(f"at {few:,}", small), Target("at most", TIMES * (1.1 if what == "time" else 1)))


def _moved(bench: Workbench, size: int) -> Cost:
    ids, day = range(1, size + 1), day_in(_LAST, 10)
    with bench.scratch() as folder:
        _write(
            folder / "applied.csv",
            "契約番号,供給開始日,請求済みの最終日,約款,プラン,お客さま名,"
            "供給地点特定番号,開始指示数,メーター番号,検針ルート,検針順",
            (f"{n},{day},{day},tokyo-area-retail,otoku,見本 {n},{n:017},1000,M-{n},R{n % 20},{n}" for n in ids),
        )
        past = (f"{n},{day_in(_LAST - back, 10)},{20 + (n + back) % 25}" for back in range(12) for n in ids)
        _write(folder / "old_reading.csv", "契約番号,検針日,使用量", past)
        debts = (f"{n},{day},OLD-{n:06},5000,5000" for n in ids)
        _write(folder / "old_invoice.csv", "契約番号,検針日,旧請求書番号,請求額,未収額", debts)
        return measure(_move, folder, date(2026, 10, 20))


def _write(path: Path, header: str, rows: Iterable[str]) -> None:
    path.write_text("\n".join([header, *rows]), encoding="cp932")


def _move(watch: Watch, folder: Path, today: date) -> int:
    with watch.lap(), Ledger(folder / "ledger.db", create=True) as opened:
        ledger = opened.on(today)
        ledger.record(*market.reference_data(0, market.OPENING))
        for kind in ("applied", "old_reading", "old_invoice"):
            ledger.import_files(folder / f"{kind}.csv", record_type=kind)
        return int(ledger.moved_in()["readings"])
