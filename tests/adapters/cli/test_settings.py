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


def test_only_the_ledgers_settings_count(cli, billed, tmp_path, monkeypatch):
    (tmp_path / "other.toml").write_text('[accounts]\nsales = "ガス売上"', "utf-8")
    monkeypatch.setenv("YAKKAN_SETTINGS", "other.toml")
    assert cli("yayoi", "--out", "books.csv").code == 0
    assert "ガス料金" in (tmp_path / "books.csv").read_text("cp932")


def test_the_demos_statement_has_a_credit_that_matches_and_one_with_a_candidate(cli, demo_db):
    assert "yakkan-demo-statement.csv" in cli("--db", demo_db, "demo").out
    bank = ("--db", demo_db, "--today", "2026-12-16", "bank")
    (report,) = cli(*bank, "import", demo_db.with_name("yakkan-demo-statement.csv"), "--json").json
    assert (report["matched"], report["unmatched"]) == (1, 2)
    assert [one["candidates"] for one in cli(*bank, "unmatched", "--json").json] == [["TOKYO-AREA-RETAILER-000027"], []]
