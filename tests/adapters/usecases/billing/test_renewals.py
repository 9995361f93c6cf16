"""The renewal season, with figures worked from the terms."""

import pytest

from tests.adapters.desk import ISSUER
from tests.adapters.printed import text_of
from tests.support import bushu, general_rates, osaka, retail, sendai, write_journal
from yakkan import Ledger, Refused

TODAY, END = "2027-08-15", "2027-10"


def peaked(**fields):
    """B §12(3): (180 − 157.5) × 605 × 12 = 163,350 is pending. B §13(1): 180 is the floor."""
    return bushu(**fields).months(10).add("peak_recorded", "2027-02-01", flow=180)


def load(ledger, first, *others, today=TODAY):
    ledger = ledger.on(today)
    ledger.record(*first.journal(), *(record for story in others for record in story.records))
    return ledger


def test_a_term_is_listed_with_its_floor_until_it_is_renewed_read_past_or_cancelled(ledger):
    ledger = load(
        ledger,
        peaked(),
        bushu(contract="renewed").months(10).add("renewed", "2027-10-11"),
        bushu(contract="read past").months(13),
        bushu(contract="leaving").months(10).add("cancelled", "2027-12-01", reason="customer_request"),
        retail(contract="shop"),
        today="2027-11-15",
    )
    assert ledger.renewals("2027-09") == []
    (row,) = ledger.renewals(END)
    keys = ("contract", "end_month", "max_flow", "next_floor", "pending", "advised_flow", "next_start", "warnings")
    assert [row[key] for key in keys] == ["C1", END, 150, 180, 163_350, 180, "2027-10-11", []]
    assert row["peak"] == {"date": "2027-02-01", "flow": 180}


@pytest.mark.parametrize(("months", "missing", "more"), [(10, 16_800, 16_800), (12, 16_800, None)])
def test_a_shortfall_is_forecast_until_the_last_reading_and_is_then_the_statements(ledger, months, missing, more):
    """Against 100,800 m³ to take: 12 × 7,000, read or at this pace. The unit price is 47.82."""
    story = bushu().months(months, 7_000).given(general_rates("bushu-gas"))
    (row,) = load(ledger, story, today="2027-10-15").renewals(END)
    (gap,) = (gap for gap in row["shortfalls"] if gap["kind"] == "take_or_pay_shortfall")
    assert (gap["charge"], gap["more"]) == (missing * 4782 // 100, more)


@pytest.mark.both_databases
@pytest.mark.parametrize(("name", "language"), [("r.xlsx", "en"), ("r.csv", "ja"), ("r.csv", "en"), ("r.xlsx", "ja")])
def test_the_sheet_imports_as_it_is(ledger, location, tmp_path, name, language):
    ids = ["007", "1-2", "=A1" if name.endswith("xlsx") else "A1"]
    ledger = load(ledger, *(peaked(contract=one) for one in ids))
    with Ledger(location, language=language) as speaking:
        speaking.on(TODAY).renewals(END, sheet=tmp_path / name)
    imported = ledger.import_files(tmp_path / name)
    assert (imported["recorded"], imported["warnings"]) == (3, [])
    assert [[term["max_flow"] for term in ledger.statement(one)["terms"]] for one in ids] == [[150, 180]] * 3
    assert ledger.renewals(END) == []


def test_odd_contracts_fall_back_and_spoil_neither_list_nor_sheet(ledger, tmp_path):
    """Sendai's next plan follows usage: (10 × 300 + 2 × 2,500) ÷ 12 is under the 820 m³ of S §5(4)."""
    idle = sendai(contract="idle").months(10, 300)
    ledger = load(ledger, peaked(), idle, bushu(contract="unread"))
    rows = ledger.renewals(END, sheet=tmp_path / "r.csv")
    assert [(row["advised_flow"], row["advised"], row["importable"], len(row["warnings"])) for row in rows] == [
        (180, True, True, 0),
        (40, False, False, 2),
        (150, False, True, 1),
    ]
    imported = ledger.import_files(tmp_path / "r.csv")
    assert (imported["recorded"], imported["warnings"]) == (2, [])


def test_a_csv_leaves_out_an_id_that_it_could_not_bring_back(ledger, tmp_path):
    ledger = load(ledger, peaked(contract="-1"), peaked())
    assert [row["importable"] for row in ledger.renewals(END, sheet=tmp_path / "r.csv")] == [False, True]
    assert ledger.import_files(tmp_path / "r.csv")["recorded"] == 1


def test_each_customer_gets_a_notice_inside_the_folder(ledger, tmp_path):
    stories = [peaked(contract=one, account="A") for one in ("007", "../a", "../A")]
    payer = {"type": "account", "account": "A", "date": "2026-10-01", "name": "本社", "address": "川越市本社1-1"}
    load(ledger, stories[0].given(payer, ISSUER | {"supplier": "bushu-gas"}), *stories[1:]).renewals(
        END, out=tmp_path / "out"
    )
    assert len({path.name.lower() for path in (tmp_path / "out").iterdir()}) == 3
    text = text_of((tmp_path / "out" / "renewal-2027-10-007.pdf").read_bytes())
    assert [word for word in ("川越市本社1-1", "163,350円", "§13(1)", "2027年2月1日") if word not in text] == []


def test_a_floor_that_does_not_bind_says_so(ledger):
    (row,) = load(ledger, osaka().months(10).add("peak_recorded", "2027-02-01", flow=220)).renewals(END)
    assert (row["next_floor"], row["floor_binding"], row["carried_flow"]) == (220, False, 200)


def test_a_sheet_of_another_kind_is_refused_before_any_notice_is_written(ledger, tmp_path):
    with pytest.raises(Refused, match=r"\.xlsx"):
        load(ledger, peaked()).renewals(END, sheet=tmp_path / "r.txt", out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.usefixtures("small_pages")
def test_workers_give_the_same_list(cli, tmp_path):
    first, *others = (peaked(contract=f"C{n}") for n in range(3))
    journal = write_journal(tmp_path / "j.jsonl", [*first.journal(), *(r for one in others for r in one.records)])
    cli("--today", TODAY, "import", journal)
    command = ("--today", TODAY, "renewals", "--through", END, "--json")
    assert cli(*command, "--jobs", 2, "--out", "out").json == cli(*command).json
    assert len(list((tmp_path / "out").iterdir())) == 3


def test_a_renewal_that_rests_on_a_doubted_peak_is_left_out_of_the_sheet(ledger):
    (row,) = load(ledger, sendai().months(10).add("peak_recorded", "2027-02-01", flow=125)).renewals(END)
    assert (row["importable"], "over 3 times" in str(row["warnings"])) == (False, True)
