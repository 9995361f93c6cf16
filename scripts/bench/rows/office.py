"""Work whose cost must not grow with the wrong thing: moving credit, the work list, debits and verification."""

import shutil
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

from adapters.store.store import Store
from adapters.usecases.auditing import verification
from adapters.usecases.billing import monthly_run
from adapters.usecases.collecting import debits
from adapters.usecases.collecting.debit_results import read_result
from adapters.usecases.office import Office
from domain.holidays import banks_open
from domain.months import day_in, last_day, month_of
from scripts.bench import work
from scripts.bench.market import OPENING, Data, reference_data
from scripts.bench.measuring import Watch, least_cpu
from scripts.bench.results import Figure, Row, Target
from scripts.bench.stories import RETAIL
from scripts.bench.workbench import Workbench
from yakkan import Ledger

_BANK = {"bank_code": "9999", "branch_code": "001", "account_type": "ordinary"}
_COLLECTOR = {
    "code": "1",
    "name": "ミホン",
    "bank_name": "ミホン",
    "branch_name": "ホンテン",
    "account_number": "1",
    **_BANK,
}


def moving_credit(bench: Workbench) -> Iterator[Row]:
    """One contract has paid for all of its account, so the run moves credit to each of the others."""

    def seconds(size: int) -> float:
        with bench.scratch() as scratch:
            path = _households(scratch, size, months=1, account="A")
            with Ledger(path) as ledger:
                payment = {
                    "type": "payment_received",
                    "contract": "C0",
                    "date": str(_today(1)),
                    "amount": 20_000 * size,
                    "override": "It pays for the whole account.",
                }
                ledger.on(_today(2)).record(payment, *_month(size, 2))
            return min(_moving_run(shutil.copyfile(path, scratch / "copy.db"), 2) for _ in range(bench.rounds))

    large, small = (Figure.cpu(f"A run that moves credit in an account of {n:,}", seconds(n)) for n in (1000, 250))
    yield Row(large, small, Target("at most", 5))


def before_the_readings(bench: Workbench) -> Iterator[Row]:
    """Every contract's reading is late, and so is listed."""
    size, today = 8000, _today(2)
    with bench.scratch() as scratch:
        unread = _households(scratch, size, months=1, paid=True)
        with Ledger(read := shutil.copyfile(unread, scratch / "read.db")) as ledger:
            ledger.on(today).record(*_month(size, 2))
        command = partial(work.python, "-m", "yakkan", "--today", str(today), "--db")
        for words in (["todo"], ["todo", "--json"]):
            before, after = least_cpu(bench.rounds, [partial(command, str(path), *words) for path in (unread, read)])
            name = f"`{' '.join(words)}` as a whole process, before {size:,} readings are in"
            yield Row(Figure.cpu(name, before), Figure.cpu("after", after), Target("at most", 1.5))


def debiting(bench: Workbench) -> Iterator[Row]:
    size, watches = bench.sample, [Watch(), Watch(), Watch()]
    with bench.scratch() as scratch, Ledger(path := _households(scratch, size, months=0)) as ledger:
        mandate = {"type": "bank_account", "date": str(day_in(OPENING, 10)), "holder": "ミホン", **_BANK}
        ledger.on(_today(0)).record(
            *(mandate | {"contract": f"C{n}", "account_number": str(n + 1)} for n in range(size))
        )
        ledger.record({"type": "collector", "supplier": "tokyo-area-retailer", "collector": _COLLECTOR})
        for number in range(1, 4 + bench.rounds):
            ledger.on(today := day_in(OPENING + number, 12)).record(*_month(size, number))
            day = next(day for n in range(25, 29) if banks_open(day := today.replace(day=n)))
            with Store(str(path), "write") as store:
                with watches[0].lap():
                    monthly_run.run(Office(store, work.USER, pretend_today=today), month_of(today))
                with watches[1].lap():
                    request = debits.request(Office(store, work.USER, pretend_today=today), day)
                with watches[2].lap():
                    read_result(Office(store, work.USER, pretend_today=day), _collected(request.content), "result")
    run, *others = (min(watch.cpus[3:]) for watch in watches)
    for name, seconds in zip(("request", "result"), others, strict=True):
        yield Row(
            Figure.cpu(f"`debit {name}`, {size:,} debits", seconds), Figure.cpu("their run", run), Target("at most", 1)
        )


def verifying(bench: Workbench) -> Iterator[Row]:
    def verify(path: Path) -> None:
        with Store(str(path)) as store:
            if faults := verification.verify(Office(store, work.USER)).faults:
                raise RuntimeError(faults)

    actions = [partial(verify, bench.history(bench.veterans, months).ledger) for months in (48, 12)]
    fourth, first = least_cpu(bench.rounds, actions)
    yield Row(
        Figure.cpu(f"`verify` for each month of four years, {bench.veterans:,} contracts", fourth / 48),
        Figure.cpu("of one year", first / 12),
        Target("at most", 1.3),
    )


def _households(folder: Path, size: int, *, months: int, paid: bool = False, **particulars: str) -> Path:
    """Returns a ledger of retail contracts that have been invoiced for so many months."""
    applied = {"type": "applied", "date": str(day_in(OPENING, 10)), "tariff": RETAIL, "plan": "otoku", "index": 0}
    applications = (
        applied | {"contract": f"C{n}", "site": f"S{n}", "customer": "見本商店", **particulars} for n in range(size)
    )
    with Ledger(path := folder / "ledger.db", create=True) as ledger:
        ledger.on(_today(0)).record(*reference_data(1, OPENING), *applications)
        for number in range(1, months + 1):
            (office := ledger.on(_today(number))).record(*_month(size, number))
            office.run(str(_today(number))[:7])
        payment = {"type": "payment_received", "date": str(_today(months))}
        payments = [payment | {"contract": one["contract"], "amount": one["open"]} for one in ledger.invoices() if paid]
        ledger.on(_today(months)).record(*payments)
    return path


def _month(size: int, number: int) -> Iterator[Data]:
    yield from reference_data(1, OPENING + number)
    for n in range(size):
        yield {
            "type": "meter_read",
            "contract": f"C{n}",
            "date": str(day_in(OPENING + number, 10)),
            "index": 30 * number,
        }


def _today(number: int) -> date:
    return last_day(OPENING + number)


def _moving_run(path: Path, number: int) -> float:
    with Store(str(path), "write") as store, (watch := Watch()).lap():
        report = monthly_run.run(Office(store, work.USER, pretend_today=_today(number)), OPENING + number)
    if not report.moved:
        raise RuntimeError("the run moved no credit")
    return watch.cpus[0]


def _collected(request: bytes) -> bytes:
    """Returns the bank's result if every debit succeeds. Its trailer then repeats the request's count and sum."""
    *lines, trailer, end = request.split(b"\r\n")[:-1]
    return b"".join(line + b"\r\n" for line in [*lines, trailer[:19] + trailer[1:19] + trailer[37:], end])
