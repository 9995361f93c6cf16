"""The published prices and later editions, by the pages and the API."""

from datetime import date

from adapters.files.editions import built_in_editions
from adapters.files.published import published_prices
from adapters.usecases.billing import monthly_run
from domain.months import parse_month
from tests.adapters.web.support import LIMIT, Person, load, position
from tests.support import ROOT, json_lines


def test_published_prices_are_previewed_and_wait_for_an_approver_if_they_change_an_invoice(serving, empty_office):
    fuel, _, *contract = json_lines((ROOT / "tests/cases/published.jsonl").read_text("utf-8"))[:4]
    load(empty_office, fuel, *contract, LIMIT)
    monthly_run.run(empty_office, parse_month("2023-12"))
    app, start = serving(empty_office), position(empty_office)
    clerk, approver = Person(app, "clerk", "clerk"), Person(app, "approver", "approver")

    assert clerk.call("/prices/published", dry_run=True).json()["lowered"] == 15 * 15_013
    preview = clerk.open("/prices/published")
    assert "1,390,013" in preview.text
    assert "Sent for approval" in clerk.confirm(preview).text
    assert position(empty_office) == start
    assert approver.call("/approvals/1/approve").json()["recorded"] == len(published_prices()) - 1
    assert "2023-04 – 2023-09 Missing" in clerk.open("/prices").text
    assert clerk.call("/prices/published").json()["recorded"] == 0
    assert "Nothing here is new" in clerk.open("/prices/published").text


def test_a_later_edition_is_announced_until_someone_records_it(clerk, monkeypatch):
    boiler = built_in_editions()[-1]
    later = boiler.model_copy(update={"edition": boiler.edition.model_copy(update={"date": date(2027, 4, 1)})})
    monkeypatch.setattr("adapters.usecases.contracts.editions.built_in_editions", lambda: (boiler, later))

    assert [", from 2027-04-01" in clerk.open(address).text for address in ("/", "/prices")] == [True, True]
    assert [one["date"] for one in clerk.get("/editions").json()["later"]] == ["2027-04-01"]
    assert clerk.call("/editions/update", dry_run=True).json()["recorded"] == 1
    after = clerk.confirm(clerk.open("/editions/update")).text
    assert ("Recorded." in after, "2027-04-01" in after, "the ledger lacks" in after) == (True, True, False)
    assert clerk.call("/editions/update").json()["recorded"] == 0
