"""An office's sheets, checked against its ledger."""

import csv

import pytest

from tests.bureau import applied
from tests.support import retail, sendai
from yakkan import Refused

CHECKED = "お客様番号,検針日,前回指針,今回指針,使用量"


@pytest.fixture
def imported(bureau):
    """Imports lines into a ledger whose contract C1 starts at index 0, and gives the warnings."""
    bureau.open(sendai()).on("2026-11-12")

    def lines(*rows, **options):
        (path := bureau.folder / "sheet.csv").write_text("\n".join(rows), encoding="cp932")
        return [one["message"] for one in bureau.ledger.import_files(path, **options)["warnings"]]

    return lines


def test_a_row_that_contradicts_itself_is_refused(bureau, imported):
    with pytest.raises(Refused, match="from 0 to 2,050 is 2,050 m³, but its usage is 2,500"):
        imported(CHECKED, "C1,2026/11/10,0,2050,2500")
    assert imported(CHECKED, "C1,2026/11/10,0,2500,2500") == []
    assert bureau.usage() == [[2500]]


def test_a_previous_index_that_is_not_the_ledgers_warns_and_the_ledgers_is_billed(bureau, imported):
    [said] = imported(CHECKED, "C1,2026/11/10,100,2500,2400")
    assert "previous index is 100, but the ledger's is 0" in said
    assert bureau.usage() == [[2500]]


@pytest.mark.both_databases
def test_an_id_that_lost_its_zeros_is_traced_unless_two_fit(bureau, imported):
    bureau.record(*(applied(retail(contract=name)) for name in ("000101", "07", "007")))
    assert "read as 000101" in imported("契約番号,検針日,指示数", "101,2026/11/10,30")[0]
    assert bureau.statement("000101")["bills"][0]["usage"] == 30
    with pytest.raises(Refused, match="007 or 07"):
        imported("契約番号,検針日,指示数", "7,2026/11/10,30")


@pytest.mark.both_databases
def test_a_columns_meaning_is_remembered_until_it_is_taken_back(bureau, imported):
    header = "訪問先,検針日,よみ,天候"
    with pytest.raises(Refused, match="--column"):
        imported(header, "C1,2026/11/10,2500,晴")
    meanings, named = (
        {"訪問先": "契約番号", "よみ": "index", "天候": "ignore"},
        ["column D '天候' is not read: the office said so"],
    )
    assert imported(header, "C1,2026/11/10,2500,晴", columns=meanings) == named
    bureau.on("2027-01-12")
    assert imported(header, "C1,2026/12/10,5100,雨") == named
    assert bureau.usage() == [[2500, 2600]]
    with pytest.raises(Refused, match="--column"):
        imported(header, "C1,2027/1/10,7500,雪", columns={"よみ": None})


def test_the_readers_sheet_comes_back_with_some_rows_filled_in(bureau, imported):
    bureau.record(applied(retail(contract="C2")))
    bureau.ledger.reading_sheet(path := bureau.folder / "round.csv")
    header, first, second = csv.reader(path.read_text("utf-8-sig").splitlines())
    first[5:8] = "2026/11/10", "2500", "推定"
    [said] = imported(*map(",".join, (header, first, second)))
    assert "1 row with no reading" in said
    assert bureau.usage() == [[2500], []]
    assert bureau.statement()["bills"][0]["estimated"]
