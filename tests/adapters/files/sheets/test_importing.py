from datetime import date

import pytest

from tests.adapters.files.sheets.support import HEADER, as_xlsx
from tests.support import ROOT, steam_boiler, write_journal

APPLICATION = "契約番号,供給開始日,約款,お客さま名,供給地点特定番号,指示数,プラン\nR1,{},{},見本商店,0012,0,{}\n"


@pytest.fixture
def run(cli, tmp_path):
    """Imports a text into a ledger that has the contract C1, which plans 3,000 m³ a month."""
    cli("import", write_journal(tmp_path / "story.jsonl", steam_boiler().journal()))

    def imported(content, *options):
        (tmp_path / "in.csv").write_bytes(content.encode("cp932") if isinstance(content, str) else content)
        return cli("--today", "2026-12-20", "import", "in.csv", *options)

    return imported


def test_a_sheet_of_readings_becomes_bills(run, cli):
    assert run(f'{HEADER}\nC1,R8.11.10,"3,000"\n', "--json").json == [{"recorded": 1, "skipped": 0}]
    assert cli("statement", "C1", "--json").json[0]["total"] == 335_528


def test_a_dry_run_shows_the_records_and_stores_nothing(run, cli):
    assert "index=3000" in run(f"{HEADER}\nC1,R8.11.10,３０００\n", "--dry-run").out
    assert cli("statement", "C1", "--json").json[0]["bills"] == []


def test_one_bad_row_stops_the_whole_sheet(run, cli):
    ran = run(f"{HEADER}\nC1,2026/11/10,3000\nC2,2026/11/10,5\n")
    assert (ran.code, ran.err.split(": ")[1:3]) == (1, ["in.csv:3", "C2"])
    assert cli("statement", "C1", "--json").json[0]["bills"] == []


def test_an_index_with_a_digit_too_many_draws_a_warning(run):
    ran = run(f"{HEADER}\nC1,2026/11/10,30000\n")
    assert ran.code == 0
    assert "warning: in.csv:2: C1: meter_read.index: usage of 30,000 m³" in ran.err


@pytest.mark.parametrize("start", ["令和18年12月1日", "2016/12/1"])
def test_a_start_ten_years_off_draws_a_warning(run, start):
    ran = run(APPLICATION.format(start, "ガス主契約料金表", "おトクガス"))
    assert "warning: in.csv:2: R1: applied.date" in ran.err
    assert "far from today" in ran.err


def test_a_tariff_added_to_the_ledger_is_known_by_its_name(run, cli):
    cli("import", ROOT / "examples" / "tokyo-gas-general.toml")
    name = (ROOT / "examples" / "tokyo-gas-general.toml").read_text("utf-8").split('ja = "')[1].split('"')[0]
    assert run(APPLICATION.format("2026/12/1", name, ""), "--json").json == [{"recorded": 1, "skipped": 0}]


def test_another_sheet_of_an_imported_workbook_is_not_skipped(run):
    def add_payments(sheet):
        payments = sheet.parent.create_sheet("入金")
        payments.append(["契約番号", "入金日", "入金額"])
        payments.append(["C1", date(2026, 12, 1), 335_528])

    book = as_xlsx([HEADER.split(","), ["C1", date(2026, 11, 10), 3000]], add_payments)
    assert run(book, "--sheet", "Sheet", "--json").json == [{"recorded": 1, "skipped": 0}]
    assert run(book, "--sheet", "Sheet", "--sheet", "入金", "--json").json == [{"recorded": 1, "skipped": 1}]


def test_a_file_imported_as_the_wrong_type_can_be_imported_as_the_right_one(run):
    text = "contract,date,amount,note\nC1,2026/12/1,500,見本\n"
    assert run(text, "--type", "charged", "--json").json == [{"recorded": 1, "skipped": 0}]
    assert run(text, "--type", "payment_received", "--json").json == [{"recorded": 1, "skipped": 0}]


def test_a_mistyped_name_leaves_no_ledger_behind(cli, tmp_path):
    assert cli("import", "nowhere.csv").code == 1
    assert list(tmp_path.iterdir()) == []
