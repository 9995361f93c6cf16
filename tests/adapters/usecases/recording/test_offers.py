"""The published prices and the later editions that come with a release. Expected figures are the publishers' own."""

from datetime import date

import pytest

from adapters.files.editions import built_in_editions
from adapters.files.published import SUBSIDY_KNOWN_THROUGH, published_prices
from tests.support import ROOT, json_lines, steam_boiler
from yakkan import AwaitsApproval, Refused

ALL = len(published_prices())
CASES = json_lines((ROOT / "tests/cases/published.jsonl").read_text("utf-8"))
CONTRACTS = [one for one in CASES if "contract" in one]
WINDOW = {"type": "fuel_prices", "window_end": "2023-09"}
SUBSIDY = {"type": "subsidy", "month": "2023-12"}


def counts(outcome):
    return outcome["recorded"], outcome["skipped"], [one["message"] for one in outcome["warnings"]]


def standing(ledger, kind, month):
    return [one for one in ledger.prices() if (one["type"], one["month"]) == (kind, month)]


def test_every_figure_has_a_source_and_the_subsidy_its_bounds():
    assert [one.window_end for one in published_prices() if "http" not in one.note] == ["2020-07", "2020-08"]
    subsidies = [one for one in published_prices() if one.type == "subsidy"]
    assert {one.annual_below for one in subsidies} == {10_000_000}
    assert max(one.month for one in subsidies) <= SUBSIDY_KNOWN_THROUGH


@pytest.mark.both_databases
def test_they_are_recorded_once_when_asked_and_hold_no_bill(ledger):
    ledger.record(*CONTRACTS)
    assert counts(ledger.add_published_prices(dry_run=True)) == (ALL, 0, [])
    assert ledger.prices() == []
    assert counts(ledger.add_published_prices()) == (ALL, 0, [])
    head = ledger.head()
    assert counts(ledger.add_published_prices()) == (0, ALL, [])
    assert ledger.head() == head

    expected = json_lines((ROOT / "tests/cases/published.expected.jsonl").read_text("utf-8"))
    run = ledger.run("2025-01")
    assert (run["issued"], run["held"], run["amount"]) == (4, 0, sum(one["bills"][0]["amount"] for one in expected))


@pytest.mark.parametrize(
    ("tariff", "month", "step", "published"),
    [
        ("osaka-cng-b", "2023-12", "fuel_adjustment", "21.29"),  # https://biz.kepco.jp/gas/seido/genryou/202401
        ("osaka-cng-b", "2024-11", "fuel_adjustment", "27.62"),  # https://biz.kepco.jp/gas/seido/genryou/202411
    ],
)
def test_they_give_the_published_adjustments(ledger, tariff, month, step, published):
    ledger.add_published_prices()
    steps = ledger.quote(tariff, month=month, usage=100, max_flow=10)["steps"]
    assert [one["value"] for one in steps if one["name"] == step] == [published]


def test_a_ledger_keeps_its_own_figures_and_is_told_of_both(ledger):
    ledger.record(WINDOW | {"lng": 88_300}, SUBSIDY | {"per_m3": "14", "tariffs": ["osaka-cng-b"]})
    recorded, skipped, (fuel, subsidy) = counts(ledger.add_published_prices())
    assert (recorded, skipped) == (ALL - 1, 1)
    assert "keeps its 88,300; 88,310 was published" in fuel
    assert "keeps its 14 yen (any volume, only osaka-cng-b); 15 yen (under 10,000,000 m³ a year)" in subsidy
    assert [(one["lng"], one["lpg"]) for one in standing(ledger, "fuel_prices", "2023-12")] == [("88300", "76850")]
    assert [one["per_m3"] for one in standing(ledger, "subsidy", "2023-12")] == ["14"]
    assert counts(ledger.add_published_prices()) == (0, ALL, [fuel, subsidy])


def test_a_tariff_can_be_left_out_of_a_subsidy(ledger):
    ledger.add_published_prices()
    before = ledger.quote("osaka-cng-b", month="2023-12", usage=100, max_flow=10)["amount"]
    ledger.record(SUBSIDY | {"per_m3": "0", "tariffs": ["osaka-cng-b"], "corrects": True})
    assert ledger.quote("osaka-cng-b", month="2023-12", usage=100, max_flow=10)["amount"] == before + 15 * 100


def test_they_can_be_undone_and_recorded_again(ledger):
    ledger.add_published_prices()
    ledger.undo(ledger.imports()[0]["batch"], note="too early")
    assert ledger.prices() == []
    assert ledger.add_published_prices()["recorded"] == ALL


def test_a_subsidy_for_an_invoiced_month_waits_under_the_limit(ledger):
    ledger.record(CASES[0], *CONTRACTS[:2], {"type": "setting", "setting": "approval_limit", "yen": 1_000_000})
    assert (ledger.run("2023-12")["held"], ledger.run("2023-12", release_held=True)["issued"]) == (1, 1)
    with pytest.raises(AwaitsApproval, match="already billed to 1 contracts"):
        ledger.add_published_prices()
    assert [one["lowered"] for one in ledger.approvals()] == [15 * 15_013]


def test_the_commands_list_gaps_in_both_languages(cli, monkeypatch):
    assert "known through the bills of 2026-04" in cli("prices", "add-published", "--dry-run").err
    assert cli("prices").code == 1  # The trial left no ledger.
    assert cli("prices", "add-published", "--json").json == [{"recorded": ALL, "skipped": 0}]
    assert {"type": "gap", "month": "2023-04", "through": "2023-09"} in cli("prices", "--json").json
    monkeypatch.setenv("YAKKAN_LANG", "ja")
    assert "2023-04 – 2023-09 未登録" in " ".join(cli("prices").out.split())


@pytest.fixture
def upgrade(monkeypatch):
    """Installs a release that has more editions, each a copy of a built-in one with some changes."""

    def install(*changes):
        boiler = built_in_editions()[-1]
        more = [boiler.model_copy(update={"edition": boiler.edition.model_copy(update=one)}) for one in changes]
        shipped = (*built_in_editions(), *more)
        for module in ("contracts.editions", "recording.undoing"):
            monkeypatch.setattr(f"adapters.usecases.{module}.built_in_editions", lambda: shipped)

    return install


@pytest.mark.both_databases
def test_a_ledger_is_told_of_later_editions_and_takes_them_only_when_asked(ledger, location, cli, upgrade):
    def listed():
        ran = cli("--db", location, "tariffs", "list", "--json")
        return len(ran.json) - len(built_in_editions()), ran.err.count("`yakkan tariffs update`")

    ledger.record(WINDOW | {"lng": 88_310})
    assert listed() == (0, 0)
    upgrade({"date": date(2027, 4, 1)}, {"tariff": "new-boiler"}, {"date": date(2020, 1, 1)})
    ledger.record(SUBSIDY | {"per_m3": "15"})
    with pytest.raises(Refused, match="new-boiler is no known tariff"):
        ledger.record(steam_boiler(tariff="new-boiler").records[0])
    assert "yamanashi-steam-boiler from 2027-04-01" in cli("--db", location, "todo").err
    assert cli("--db", location, "tariffs", "update", "--dry-run", "--json").json[0]["recorded"] == 2
    assert listed() == (0, 2)

    assert [ledger.update_tariffs()["recorded"] for _ in range(2)] == [2, 0]
    assert listed() == (2, 0)
    undone = ledger.undo(ledger.imports()[-1]["batch"], note="not yet")
    assert (counts(undone), listed()) == ((1, 0, ["tariff new-boiler stays"]), (1, 1))


def test_an_edition_that_does_not_fit_the_ledgers_tariff_stops_no_other(ledger, upgrade):
    ledger.record(WINDOW | {"lng": 88_310})
    upgrade({"date": date(2027, 4, 1), "supplier": "another"}, {"tariff": "new-boiler"})
    recorded, skipped, (warning,) = counts(ledger.update_tariffs())
    assert (recorded, skipped, "a revision keeps" in warning) == (1, 1, True)
