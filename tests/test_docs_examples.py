"""The pages that work through an example, run as they are written."""

import csv
import re
import shlex
import shutil

import pytest
from openpyxl import load_workbook

from tests.adapters.desk import SUPPLIER, answered
from tests.support import ROOT

STEPS, MOVE = (
    re.findall(r"^\$ yakkan (.*)\n((?:(?!\$|```).*\n)*)", (ROOT / "docs" / page).read_text("utf-8"), re.MULTILINE)
    for page in ("month.md", "moving-in.md")
)
DEBIT = ("--date", "2026-11-27")


@pytest.fixture
def follow(cli, tmp_path):
    def steps(chosen, example="month"):
        shutil.copytree(ROOT / "examples" / example, tmp_path, dirs_exist_ok=True)
        for command, printed in chosen:
            ran = cli(*shlex.split(command))
            assert ran.code == 0, ran.err
            assert re.fullmatch(re.escape(printed).replace(r"\.\.\.", ".*"), ran.err + ran.out, re.DOTALL), ran

    return steps


def test_the_month_goes_from_readings_to_cash_as_the_page_says(follow, tmp_path):
    follow(STEPS)
    assert answered((tmp_path / "request.txt").read_bytes(), "0010") == (tmp_path / "bank-result.txt").read_bytes()
    # Fuel averages 88,190, which adds 1.94 to 101.29. Each is 2,640 + 967.27 × flow + 103.23 × usage.
    register = load_workbook(tmp_path / "register.xlsx").active
    assert [(row[5], row[12]) for row in register.iter_rows(min_row=2, values_only=True)] == [
        ("000101", 353_735),
        ("000102", 532_380),
        ("000103", 237_219),
        ("000104", 715_567),
        ("000105", 338_044),
    ]
    _, owing = csv.reader((tmp_path / "receivables.csv").read_text("utf-8-sig").splitlines())
    assert (owing[1], owing[2], owing[-1]) == ("\t000103", "見本醸造有限会社", "237219")


def test_a_request_can_be_previewed_written_again_and_withdrawn(follow, cli, tmp_path):
    follow(STEPS[:4])
    request = ("--today", "2026-11-16", "debit", "request", *DEBIT, "--out", "request.txt")
    assert "ミホンショクヒン（カ" in cli(*request, "--dry-run").out
    assert cli(*request, "--json").json == [
        {"supplier": SUPPLIER, "date": "2026-11-27", "batch": 1, "debits": 4, "amount": 1_838_901, "warnings": []}
    ]
    assert cli("debit", "again", *DEBIT, "--out", "copy.txt").code == 0
    assert (tmp_path / "copy.txt").read_bytes() == (tmp_path / "request.txt").read_bytes()
    withdrawn = cli("debit", "withdraw", *DEBIT[:2], "--supplier", SUPPLIER, "--note", "未送信", "--json")
    assert withdrawn.json == [{"withdrawn": 4}]


def test_an_office_moves_in_as_the_page_says(follow, cli):
    follow(MOVE, "moving-in")
    asked = {one["contract"]: one["to_pay"] for one in cli("invoices", "--since", "2026-11-12", "--json").json}
    assert asked == {"101": 5649 + 4350, "102": 5649 - 1000, "103": 5029, "201": 317_595 * 2}
