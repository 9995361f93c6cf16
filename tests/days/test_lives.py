"""Days in an office on which one contract follows another, or a term heads for a settlement."""

import json
from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from tests.support import bushu, fact, general_rates, osaka, retail, sendai, steam_boiler
from yakkan import AwaitsApproval, Ledger, Refused, verify_dossier

TODAY = "2027-09-12"


def change(cli, location, starts, *settings):
    asked = ("--db", location, "--today", TODAY, "change", "C1", "--from", starts, "--as", "C2")
    return cli(*asked, *(word for one in settings for word in ("--set", one)))


def due(ledger, contract):
    return {one["kind"]: one["amount"] for one in ledger.statement(contract)["charges"] if one["status"] == "due"}


def tasks(ledger, kind):
    return [one["contract"] for one in ledger.todo() if one["kind"] == kind]


@pytest.fixture
def office(location):
    with Ledger(location, create=True, user="yamada") as ledger:
        yield ledger.on(TODAY)


@pytest.mark.both_databases
def test_a_settlement_follows_the_successor_and_its_corrections(office, tmp_path):
    """March to October remain."""
    old = steam_boiler().months(4).add("cancelled", "2027-02-10", reason="customer_request")
    office.record(*old.journal())
    assert due(office, "C1") == {"cancellation": 3_165_810 * 8 // 100}
    new = old.records[0] | {"contract": "C2", "date": "2027-02-11", "index": 12_000, "replaces": "C1"}
    office.record(new | {"max_flow": 4})
    assert due(office, "C1") == {"cancellation": 96_727 * 26 * 8 // 100}
    office.record(fact("voided", "2027-02-11", contract="C2", record="applied", note="24"), new | {"max_flow": 24})
    assert due(office, "C1") == {"cancellation": 96_727 * 6 * 8 // 100}
    office.export(tmp_path / "all.jsonl")
    with Ledger(tmp_path / "copy.db", create=True) as copy:
        copy.on(TODAY).import_files(tmp_path / "all.jsonl")
        assert due(copy, "C1") == due(office, "C1")


@pytest.mark.parametrize("renamed", [["C1"], ["C2"], ["C1", "C2"]])
def test_a_name_change_learnt_late_keeps_the_mains_works(office, cli, location, renamed):
    office.record(*steam_boiler(mains_works={"date": "2026-10-01", "cost": 1_000_000}).months(4).journal())
    assert "an amendment" in change(cli, location, "2027-02-11", "max_flow=35").err
    days = {"C1": "2027-01-01", "C2": "2027-02-11"}
    office.record(*(fact("name_changed", days[name], contract=name, customer="見本合併") for name in renamed))
    office.record(fact("cancelled", "2027-03-10", contract="C2", reason="customer_request", index=15_000))
    assert due(office, "C2")["mains_works"] == 1_100_000


def test_the_floor_binds_a_successor_in_mid_term_unless_it_is_waived(office, cli, location):
    office.record(*steam_boiler().months(11).add("peak_recorded", "2027-08-01", flow=42).journal())
    assert "§12(1)" in change(cli, location, "2027-09-11", "max_flow=31").err
    office.record(fact("waived", "2027-10-10", kind="floor", note="負荷計の故障"))
    assert change(cli, location, "2027-09-11", "max_flow=31").code == 0


def test_sendais_successor_is_negotiated_while_the_site_has_under_a_year(office, cli, location):
    office.record(*sendai(negotiated=True).months(1).given(general_rates("sendai-city")).journal())
    assert "the meter's capacity, 40, and here it is 39" in change(cli, location, "2026-11-11", "max_flow=39").err
    later = sendai(contract="C2", date="2026-11-11", index=2500).months(12, 700)
    office.on("2027-11-12").record(*later.records[1:])
    bills = sum(bill["amount"] for bill in office.statement("C2")["bills"])
    assert due(office, "C2") == {"conditions_shortfall": 12 * (1000 + 700 * 200) * 103 // 100 - bills}


@pytest.mark.parametrize(
    ("asked", "shed"),
    [
        (("change", "C1", "--from", "2027-09-11", "--as", "C2", "--set", "max_flow=151"), 16_800 * 4782 // 100),
        (
            (
                "amend",
                "C1",
                "--from",
                "2027-09-11",
                "--set",
                "take_or_pay=100000",
                "--set",
                "monthly_usage=" + ",".join(["11000"] * 12),
            ),
            803_376 - (100_000 - 77_000 - 6416) * 4782 // 100,
        ),
    ],
)
def test_a_change_says_what_settlement_it_sheds(office, cli, location, asked, shed):
    office.record(*bushu().months(11, 7000).journal())
    assert f"sheds {shed:,} yen" in cli("--db", location, "--today", TODAY, *asked, "--dry-run").err


def test_a_settlement_that_is_shed_counts_against_the_approval_limit(office):
    story = bushu().months(11, 7000)
    office.record(*story.journal(), {"type": "setting", "setting": "approval_limit", "yen": 800_000})
    ending = fact("cancelled", "2027-09-10", reason="customer_request", after="same_tariff")
    with pytest.raises(AwaitsApproval):
        office.record(ending | {"successor": {"max_flow": 151, "monthly_usage": [12_000] * 12}})


@pytest.mark.both_databases
def test_the_watch_foresees_the_year_end_and_tells_the_clerk_and_the_customer(office, cli, location, tmp_path):
    issuer = {"type": "issuer", "supplier": "bushu-gas", "date": "2020-01-01", "name": "見本ガス"}
    office.record(*bushu().months(6, 6600).journal(), issuer | {"registration_number": "T7000012050002"})
    office.record(*bushu(contract="C2").months(6).records, *retail(contract="R").months(6).records)
    short, on_plan = office.watch()
    assert [short[key] for key in ("used", "planned", "projected", "needed")] == [39_600, 72_000, 79_200, 61_200]
    assert [(one["kind"], one["amount"]) for one in short["charges"]] == [
        ("take_or_pay_shortfall", 21_600 * 4782 // 100)
    ]
    assert (on_plan["charges"], on_plan["peak_limit"], tasks(office, "commitment")) == ([], 158, ["C1"])
    assert cli("--db", location, "--today", TODAY, "watch", "--out", tmp_path / "post").code == 0
    (letter,) = (tmp_path / "post").iterdir()
    assert "1,032,912" in PdfReader(letter).pages[0].extract_text()
    office.run("2027-04", release_held=True)
    last = list(office.invoices("C1"))[-1]
    text = PdfReader(BytesIO(office.pdf(last["number"]))).pages[0].extract_text()
    assert all(figure in text for figure in ("39,600", "72,000", "79,200", "61,200"))
    with pytest.raises(Refused, match="no flow contract"):
        office.watch("R")


def test_the_watch_stays_with_the_running_term_once_the_next_is_recorded(office):
    office.record(*bushu().months(11, 6600).add("renewed", "2027-10-11", max_flow=160).journal())
    assert [(one["end_month"], one["projected"]) for one in office.watch()] == [("2027-10", 79_200)]
    office.on("2027-10-12").record(fact("meter_read", "2027-10-10", index=79_200))
    assert [(one["end_month"], one["projected"], one["charges"]) for one in office.watch()] == [
        ("2028-10", 144_000, [])
    ]


def test_gas_that_flows_on_is_listed_until_a_contract_follows(office):
    story = steam_boiler().months(4).add("cancelled", "2027-02-10", reason="customer_request", after="general")
    office.record(*story.journal())
    assert tasks(office, "no_contract") == ["C1"]
    office.record(retail(contract="C2", site="site-C1", date="2027-02-11", index=12_000).records[0])
    assert tasks(office, "no_contract") == []


def test_osakas_peak_season_needs_a_peak(office):
    office.record(*osaka().months(3).journal(), *osaka(contract="C2").months(2).records)
    assert tasks(office, "no_peak") == ["C1"]
    office.record(fact("peak_recorded", "2027-01-05", flow=180))
    assert tasks(office, "no_peak") == []


def test_settlements_that_repeat_are_listed_also_once_the_books_are_carried_forward(office):
    story = steam_boiler().add("peak_recorded", "2027-02-01", flow=45).add("peak_recorded", "2028-02-01", flow=70)
    office.record(*story.journal()[:-2])
    peaks, listed = story.records[1:], []
    for _ in range(20):
        reading = story.months(1).records[-1]
        today = office.on(reading["date"])
        today.record(reading, *(one for one in peaks if one["date"][:7] == reading["date"][:7]))
        today.run(reading["date"][:7])
        listed.append(bool(tasks(today, "repeated")))
    assert (listed, office.verify()["faults"]) == ([False] * 15 + [True] * 5, [])


@pytest.mark.parametrize(
    ("record", "clause"),
    [
        (fact("renewed", "2027-10-11", max_flow=210), "§5(3)"),
        (fact("renewed", "2027-10-11"), None),
        (fact("cancelled", "2027-09-30", reason="customer_request", after="other_retailer"), "§10(5)"),
        (fact("cancelled", "2027-11-01", reason="customer_request", after="other_retailer"), None),
    ],
)
def test_osakas_short_notice_is_pointed_out(office, record, clause):
    office.record(*osaka().months(11).journal())
    assert [one["clause"] for one in office.record(record)["warnings"]] == [clause] * bool(clause)


def test_a_new_holders_dossier_shows_nothing_of_the_former_holder_or_the_staff(office, tmp_path):
    story = retail(index=7_310_000).months(3, 37).add("name_changed", "2027-01-11", customer="例示 花子").months(2, 41)
    office.record(*story.journal())
    office.run("2027-03")
    day = story.records[-1]["date"]
    (page := tmp_path / "dossier.html").write_bytes(office.dossier("C1", day))
    text = page.read_text("utf-8").replace(",", "")
    assert [index for index in range(7_310_000, 7_310_112) if str(index) in text] == []
    assert "yamada" not in text
    assert verify_dossier(page)["ok"]
    assert verify_dossier(page, ledger=office)["ok"]


def test_a_bill_that_was_taken_over_is_disputed_as_billed_beside_as_worked_out(office, tmp_path):
    billed = {"kind": "bill", "date": "2026-11-10", "amount": 5000, "unpaid": 5000}
    office.record(*retail().months(2).add("taken_over", "2026-11-10", earlier=[billed]).journal())
    found = office.dispute("C1", "2026-11-10")
    assert (found["issued"], found["now"], found["difference"]) == (5000, 4917, -83)
    (page := tmp_path / "dossier.html").write_bytes(office.dossier("C1", "2026-11-10"))
    assert verify_dossier(page, ledger=office)["ok"]


def test_a_dossier_is_not_written_under_the_name_of_a_pdf(office, cli, location, tmp_path):
    office.record(*retail().months(1).journal())
    ran = cli("--db", location, "dispute", "C1", "2026-11-10", "--out", "x.pdf")
    assert (ran.code, "x.html" in ran.err, (tmp_path / "x.pdf").exists()) == (1, True, False)


def test_what_the_users_own_edition_states_is_not_our_assumption(office):
    story = retail().months(1)
    own = json.loads(story.reference().edition_near("tokyo-area-retail", date.max).model_dump_json())
    office.record(*story.journal(), {"type": "edition", "edition": own | {"tariff": "own"}})
    office.record(*retail(contract="C2", tariff="own").months(1).records)
    ours, theirs = (
        {x["name"] for x in office.explain(c, "2026-11-10")["steps"] if x["assumption"]} for c in ("C1", "C2")
    )
    assert ours - theirs == {"days", "fuel_window", "fuel_gap"}
