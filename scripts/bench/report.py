"""Prints the results, each row as soon as it is measured: a Markdown table, or JSON Lines."""

import json
import os
import platform
import re
import sqlite3
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from scripts.bench.results import Figure, Row

_COLUMNS = ("Work", "Figure", "Beside", "Figure", "Ratio", "Target", "Result")


def print_table(rows: Iterable[tuple[str, Row]]) -> None:
    print(f"{_hardware()}. Times are wall time, unless marked CPU.\n")
    _print_cells(_COLUMNS)
    _print_cells(["---"] * len(_COLUMNS))
    for _, row in rows:
        times = "× faster" if row.faster else "×"
        unit = times if row.beside else f" {row.work.unit}"
        _print_cells(
            [
                *_cells(row.work),
                *(_cells(row.beside) if row.beside else ("", "")),
                "" if row.ratio is None else f"{row.ratio:.2f}{times}",
                f"{row.target.kind} {row.target.bound:.3g}{unit}" if row.target else "",
                {True: "met", False: "**missed**", None: ""}[row.met],
            ]
        )


def print_json(rows: Iterable[tuple[str, Row]]) -> None:
    print(json.dumps({"hardware": _hardware()}), flush=True)
    for name, row in rows:
        print(json.dumps({"name": name, **asdict(row), "ratio": row.ratio, "met": row.met}), flush=True)


def _print_cells(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _cells(figure: Figure) -> tuple[str, str]:
    shown = _amount(figure.value, figure.unit)
    if figure.cpu_seconds is not None:
        shown += f" (CPU {_amount(figure.cpu_seconds, 's')})"
    return figure.label, shown


def _amount(value: float, unit: str) -> str:
    if unit in ("s", "s CPU") and value < 1:
        value, unit = value * 1000, f"m{unit}"
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def _hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else []
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{models[0] if models else platform.machine()}, {os.cpu_count()} cores, {memory:.1f} GiB, "
        f"{platform.system()}, Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}"
    )
