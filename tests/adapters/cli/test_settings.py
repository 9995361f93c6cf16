"""Settings in the ledger, on the command line."""

import shutil

import pytest

from tests.support import ROOT


@pytest.fixture
def billed(cli, tmp_path):
    shutil.copytree(ROOT / "examples" / "month", tmp_path, dirs_exist_ok=True)
    files = ("issuer.csv", "contracts.csv", "bank-accounts.csv", "readings.xlsx", "fuel-prices.csv")
    assert cli("--today", "2026-11-05", "import", *files).code == 0
    assert cli("--today", "2026-11-05", "run", "--through", "2026-11").code == 0
    assert cli("settings", "office.toml", "--json").json == [{"recorded": 2, "skipped": 0}]


def test_settings_are_recorded_once_and_survive_an_export(cli, billed):
    assert cli("settings", "office.toml", "--json").json == [{"recorded": 0, "skipped": 2}]
    assert "0000012345" in cli("settings").out
    assert cli("export", "--out", "all.jsonl").code == 0
    assert cli("--db", "copy.db", "import", "all.jsonl").code == 0
    assert cli("--db", "copy.db", "settings", "--json").json == cli("settings", "--json").json
    assert cli("verify").code == 0


@pytest.mark.parametrize(
    ("toml", "sales"), [("", "ガス料金"), ("[accounts]", "売上高"), ('[accounts]\nsales = "ガス売上"', "ガス売上")]
)
def test_a_file_wins_where_it_speaks(cli, billed, tmp_path, toml, sales):
    (tmp_path / "other.toml").write_text(toml, "utf-8")
    assert cli("yayoi", "--settings", "other.toml", "--out", "books.csv").code == 0
    books = (tmp_path / "books.csv").read_text("cp932")
    assert (sales in books, "000101" in books.split(",")[5]) == (True, not toml)


def test_the_demos_statement_has_a_credit_that_matches_and_one_with_a_candidate(cli, demo_db):
    assert "yakkan-demo-statement.csv" in cli("--db", demo_db, "demo").out
    bank = ("--db", demo_db, "--today", "2026-12-16", "bank")
    (report,) = cli(*bank, "import", demo_db.with_name("yakkan-demo-statement.csv"), "--json").json
    assert (report["matched"], report["unmatched"]) == (1, 2)
    assert [one["candidates"] for one in cli(*bank, "unmatched", "--json").json] == [["TOKYO-AREA-RETAILER-000027"], []]
