"""Half of the flow for 48 hours, in the 31 days to 2026-11-10: 1/31 of the basic charge.

Sendai's 37,070 gives 1,195.8 and Bushu's 82,500 gives 2,661.3. The bill is then cut to the yen.
"""

import pytest

from tests.bureau import read
from tests.support import bushu, fact, retail, sendai
from yakkan import Ledger, Refused

ORDER = {"day": "2026-10-20", "hours": 48, "percent": 50}


def figures(found, *keys):
    return [tuple(row[key] for key in keys) for row in found["contracts"]]


def hourly(path, flows, contract="C1"):
    """From 9:00 on the day of the order."""
    rows = [f"{contract},2026/10/20,{9 + n}:00-{10 + n}:00,{flow}" for n, flow in enumerate(flows)]
    path.write_text("\n".join(["契約番号,日付,時刻,使用量", *rows]), "utf-8")
    return path


@pytest.fixture
def three(bureau):
    others = [*bushu(contract="C2").records, *retail(contract="C3").records]
    return bureau.open(sendai()).record(*others).on("2026-10-25")


@pytest.fixture
def command(three, cli, location):
    return lambda *arguments: cli("--db", location, "--today", "2026-10-25", *arguments)


@pytest.mark.both_databases
def test_an_order_reaches_those_who_agreed_once(three, small_pages):
    found = three.ledger.curtail(**ORDER)
    rows = figures(found, "contract", "max_flow", "average_reduction", "discount", "estimated")
    assert rows == [("C1", 40, "20", 1196, True), ("C2", 150, "75", 2662, True)]
    assert (found["totals"]["average_reduction"], found["totals"]["discount"]) == ("95", 3858)

    measured = fact("curtailed", "2026-10-20", contract="C2", hours=48, average_reduction=0)
    head = three.on("2026-11-11").record(read("2026-11-10", 2500), measured).ledger.head()
    again = figures(three.ledger.curtail(**ORDER), "discount", "estimated", "measured", "new")
    assert again == [(1196, False, False, False), (0, True, True, False)]
    assert (three.ledger.head(), three.statement()["bills"][0]["amount"]) == (head, 317_595 - 1196)


def test_a_trial_needs_only_to_read_and_finds_the_term_of_a_day_to_come(three, location):
    three.record(fact("renewed", "2027-10-11", contract="C2", max_flow=160))
    later = ORDER | {"day": "2027-10-20", "supplier": "bushu-gas"}
    with Ledger(location, read_only=True) as reader:
        assert figures(reader.curtail(**later, dry_run=True), "max_flow", "discount") == [(160, 2839)]  # 88,000 ÷ 31
    with pytest.raises(Refused, match="after today"):
        three.ledger.curtail(**later)


@pytest.mark.parametrize(
    ("named", "changes", "reason"),
    [
        ("C3", {}, "C3.*not agreed"),
        ("C9", {}, "C9.*no such contract"),
        ("C2", {"supplier": "sendai-city"}, "C2.*bushu-gas"),
        ("C2", {"day": "2026-10-01"}, "starts only on"),
        ("C2", {"day": "2026-10-24"}, "C2.*ended on"),
        ("C2", {"percent": 40}, "C2.*another order"),
        ("C2", {"percent": 101}, "at most 100"),
    ],
)
def test_one_that_cannot_be_curtailed_stops_the_order(three, named, changes, reason):
    three.ledger.curtail("C2", **ORDER)
    ending = fact("cancelled", "2026-10-23", contract="C2", reason="customer_request", index=900)
    head = three.record(ending).ledger.head()
    with pytest.raises(Refused, match=reason):
        three.ledger.curtail("C1", named, **ORDER | changes)
    assert three.ledger.head() == head


def test_a_missing_reading_is_taken_for_a_month_of_30_days(three):
    three.on("2026-12-15").record(read("2026-12-10", 24_000, "C2"))
    assert figures(three.ledger.curtail("C2", **ORDER), "discount", "estimated") == [(2750, True)]


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_days_sheet_comes_back_as_measurements(command, tmp_path, monkeypatch, language):
    monkeypatch.setenv("YAKKAN_LANG", language)
    assert "3,858" in command("curtail", "--date", "2026-10-20", "--hours", 48, "--percent", 50).out
    command("curtailments", "--date", "2026-10-20", "--sheet", "day.csv")
    sheet = tmp_path / "day.csv"
    sheet.write_bytes(sheet.read_bytes().replace(b",48,75", b",24,62"))
    assert command("curtailments", "--date", "2026-10-20", "--sheet", "day.csv").code == 1
    imported = command("import", "day.csv")
    assert (imported.code, imported.err) == (0, "")
    rows = command("curtailments", "--date", "2026-10-20", "--json").json
    assert [(row["measured"], row["discount"]) for row in rows] == [(True, 1196), (True, 1100)]  # 550 × 62 ÷ 31


@pytest.mark.both_databases
def test_a_load_meter_measures_it_and_a_better_file_replaces_that(three, command, tmp_path):
    def measure(*flows):
        file = hourly(tmp_path / "hours.csv", flows)
        ran = command("reductions", file, "--date", "2026-10-20", "--start-hour", 10, "--json")
        (row,) = command("curtailments", "--date", "2026-10-20", "--json").json
        return ran.err if ran.code else (ran.json[0]["recorded"], row["average_reduction"])

    three.ledger.curtail("C1", **ORDER | {"hours": "2.5"})
    assert "1 of the 3 curtailed hours" in measure(39, 10, "欠測", 20)
    assert measure(39, 10, 15, 20) == (1, "26")  # 40 − (10 + 15 + 20 ÷ 2) ÷ 2.5
    assert measure(39, 10, 15, 20) == (0, "26")
    assert measure(39, 41, 41, 41) == (2, "0")
    assert measure(39, 10, 15, 20) == (2, "26")


def test_a_measurement_entered_by_hand_stands(three, command, tmp_path):
    three.record(fact("curtailed", "2026-10-20", hours=2, average_reduction=5))
    ran = command(
        "reductions", hourly(tmp_path / "hours.csv", [9, 9]), "--date", "2026-10-20", "--start-hour", 9, "--json"
    )
    assert (ran.json, "stands" in ran.err) == ([{"recorded": 0, "skipped": 1}], True)
