"""What-ifs against the real thing."""

import os
from datetime import date, timedelta
from random import Random

import pytest

from tests.chance import Life, a_running_story
from tests.support import LATER, bushu, general_rates, retail, steam_boiler, write_journal
from yakkan import Ledger, Refused


def a_change(rng, story):
    """A scenario, and the records that would really make it so."""
    application, life = story.records[0], Life(rng, story)
    life.accepted(story.records[1:])

    def void(fact):
        return {"type": "voided", "contract": "C1", "date": fact["date"], "record": fact["type"], "note": "試験"}

    changes = (
        {"max_flow": application["max_flow"] + rng.randint(-8, 8)}
        if "max_flow" in application
        else {"plan": "anshin", "set_discount": False}
    )
    added, removed = [life.mishap(), life.reading()], rng.choice([life.readings[-1], story.records[-1]])
    leaving = {"date": str(life.last_read), "reason": rng.choice(["customer_request", "supplier_breach"])}
    return rng.choice(
        [
            ({"set": changes}, [void(application), application | changes]),
            ({"add": added}, added),
            (
                {"add": [price := {"type": "fuel_prices", "window_end": "2026-08", "lng": 99_000}]},
                [price | {"corrects": True}],
            ),
            ({"remove": [f"{removed['type']}@{removed['date']}"]}, [void(removed)]),
            ({"cancel": leaving}, [{"type": "cancelled", "contract": "C1", **leaving}]),
        ]
    )


@pytest.mark.parametrize("seed", range(50))
def test_after_is_the_statement_got_by_really_recording_the_change(ledger, tmp_path, seed):
    rng = Random(seed)
    story = a_running_story(rng)
    ledger.import_files(write_journal(tmp_path / "story.jsonl", story.journal()))
    (scenario, records), head, before = a_change(rng, story), ledger.head(), ledger.statement("C1")
    empty = ledger.whatif("C1", {})
    assert (empty["after"], empty["difference"]) == (empty["before"], 0)
    assert empty["after"]["bills"][: len(before["bills"])] == before["bills"]

    ledger.backup(tmp_path / "copy.db")
    with Ledger(tmp_path / "copy.db") as copy:
        try:
            copy.on(LATER).import_files(write_journal(tmp_path / "change.jsonl", records))
        except Refused:
            with pytest.raises(Refused):
                ledger.whatif("C1", scenario)
        else:
            result, after = ledger.whatif("C1", scenario), copy.statement("C1")
            assert (result["before"], result["after"]) == (before, after)
            assert result["difference"] == after["total"] - before["total"]
            assert result["difference"] == sum(row["difference"] for row in (*result["months"], *result["charges"]))
    assert ledger.head() == head


@pytest.mark.parametrize("seed", range(10))
def test_a_change_in_mid_term_costs_what_making_it_would(ledger, location, cli, seed):
    rng = Random(seed)
    story = a_running_story(rng)
    story.records = [record for record in story.records if record["type"] in ("applied", "meter_read")][:8]
    ledger.record(*story.journal())
    flow = story.records[0].get("max_flow")
    field, value = ("max_flow", flow - 5) if flow else ("plan", "gasden-otoku")
    starts = date.fromisoformat(story.records[-1]["date"]) + timedelta(days=bool(flow))
    words = ["--set", f"{field}={value}", *([] if flow else ["--set", "set_discount=no"]), "--from", starts]
    (result,) = cli("--db", location, "whatif", "C1", *words, "--json").json
    changed = cli("--db", location, "--today", LATER, "change", "C1", "--as", "C2", *words)
    assert changed.code == 0
    assert "under a year before" not in changed.err
    assert result["after"]["total"] == sum(statement["total"] for statement in ledger.statements())
    assert "C1 (2026-10" in cli("--db", location, "history", "C2").out


def test_lowering_the_flow_in_mid_term_brings_the_settlement_and_the_successors_bills(ledger):
    ledger.record(*steam_boiler().months(4).journal())
    result = ledger.whatif("C1", {"set": {"max_flow": 20}, "from": "2026-12-11"})
    # 9,672.70 a month less: ten remaining months of it at once, and two bills of 2,640 + 19,345.40 + 338,970.
    assert [(row["kind"], row["after"]) for row in result["charges"]] == [("cancellation", 96_727)]
    assert [(bill["amount"], "successor" in bill) for bill in result["after"]["bills"][1:]] == [
        (335_528, False),
        (360_955, True),
        (360_955, True),
    ]
    assert result["difference"] == 96_727 - 2 * 9673


def test_a_change_at_a_terms_end_is_a_renewal(ledger):
    ledger.record(*steam_boiler().months(10).journal())
    result = ledger.whatif("C1", {"set": {"max_flow": 20}, "from": "2027-10-11", "through": "2027-11"})
    assert ([term["max_flow"] for term in result["after"]["terms"]], result["difference"]) == ([30, 20], -9673)


def test_a_scenario_that_the_tariff_forbids_names_the_clause(ledger):
    ledger.record(*steam_boiler().months(12).add("peak_recorded", "2027-01-20", flow=36).journal())
    with pytest.raises(Refused, match=r"§4\(3\)"):
        ledger.whatif("C1", {"set": {"max_flow": 2}})
    with pytest.raises(Refused, match=r"§12\(1\)"):
        ledger.whatif("C1", {"add": [{"type": "renewed", "date": "2027-10-11", "max_flow": 35}]})


def test_another_tariff_is_priced_as_if_it_had_been_applied_for(ledger):
    ledger.record(*bushu().months(1).journal())
    result = ledger.whatif("C1", {"set": {"tariff": "osaka-cng-b"}})
    # Bushu's neutral fuel price is 34,440 to Osaka: 29,600 under its base, or −26.38. 164,122 + 46.90 × 12,000.
    assert result["after"]["total"] == 726_922


def test_forecast_months_are_marked_and_their_assumptions_listed(ledger):
    ledger.record(*steam_boiler().months(1, 2000).journal())
    result = ledger.whatif("C1", {"through": "2027-01", "usage_factor": "1.1"})
    # 300 m³ more at 101.29 and at 112.99.
    assert [(row["difference"], row["forecast"]) for row in result["months"]] == [
        (0, False),
        (30_387, True),
        (33_897, True),
    ]
    assert "the plan × 1.1" in result["assumptions"][0]


def test_a_forecast_from_last_year_carries_the_latest_fuel_price_on(ledger):
    ledger.record(*retail(date="2031-02-10").months(12, list(range(30, 42))).journal())
    result = ledger.whatif("C1", {"through": "2032-05"})
    assert [(bill["usage"], bill["unit_price"]) for bill in result["after"]["bills"][-2:]] == [
        (33, "130.46"),
        (34, "130.46"),
    ]
    assert "LNG 57,110" in result["assumptions"][1]


def test_leaving_on_a_day_not_yet_read_forecasts_up_to_it_and_can_be_explained(ledger):
    ledger.record(*bushu().months(1).journal())
    result = ledger.whatif("C1", {"cancel": {"date": "2027-04-25"}}, explain=True)
    assert result["after"]["bills"][-1]["usage"] == 6000
    assert result["explanations"][-1]["steps"][-1]["formula"] == "82,500.00 × 6"
    assert result["explanations"][-1]["amount"] == 495_000


def test_a_what_if_works_on_a_ledger_that_cannot_be_written(demo_db, cli, monkeypatch):
    content = demo_db.read_bytes()
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)  # Root may write anywhere.
    assert cli("--db", demo_db, "whatif", "OSAKA-BUS", "--set", "max_flow=210", "--json").json[0]["difference"] > 0
    assert demo_db.read_bytes() == content
    assert [path.name for path in demo_db.parent.iterdir()] == [demo_db.name]


def test_the_portfolio_under_a_subsidy_and_a_dearer_fuel(ledger, location, cli, tmp_path):
    small = steam_boiler(contract="=SMALL", customer="=見本").months(2, 1500)
    ledger.record(
        *steam_boiler().months(2).given(general_rates("osaka-gas")).journal(),
        *small.records,
        *retail(contract="R").records,
    )
    # LNG 10,430 dearer lifts the average by 10,000, and the unit price by 8.47.
    dearer = {"type": "fuel_prices", "window_end": "2026-08", "lng": 95_180}
    draft = write_journal(tmp_path / "draft.jsonl", [dearer, {"type": "subsidy", "month": "2026-12", "per_m3": 1}])
    (result,) = cli("--db", location, "whatif", "--all", "--add", draft, "--csv", "out.csv", "--json").json
    assert [(row["month"], row["difference"]) for row in result["months"]] == [("2026-11", 38_115), ("2026-12", -4500)]
    assert {row["band"]: row["contracts"] for row in result["spread"] if row["contracts"]} == {"0": 1, "1% … 5%": 2}
    assert [(row["contract"], row["difference"]) for row in result["hardest_hit"]] == [
        ("C1", 22_410),
        ("=SMALL", 11_205),
    ]
    assert "'=見本" in (tmp_path / "out.csv").read_text("utf-8-sig")


def test_an_added_file_may_hold_other_contracts_and_its_refusals_name_their_line(ledger, location, cli, tmp_path):
    ledger.record(*retail().months(1).journal())
    mine, theirs = (
        {"type": "meter_read", "contract": name, "date": "2026-12-10", "index": 60} for name in ("C1", "C9")
    )
    (result,) = cli(
        "--db", location, "whatif", "C1", "--add", write_journal(tmp_path / "a.jsonl", [theirs, mine]), "--json"
    ).json
    assert (result["difference"], result["warnings"][0]["contract"]) == (4917, "C9")
    assert (
        "b.jsonl:2: C1"
        in cli(
            "--db",
            location,
            "whatif",
            "C1",
            "--add",
            write_journal(tmp_path / "b.jsonl", [theirs, mine | {"index": 5}]),
        ).err
    )
