"""The checklist, a missing price, the readers' sheet and the whole rehearsal."""

import csv
import io
from datetime import datetime

import pytest
from openpyxl import load_workbook

from adapters.usecases.billing import monthly_run
from adapters.views.contracts import missing_price
from domain.months import parse_month
from projections.results import MissingPrice
from tests.adapters.desk import ISSUER, Desk
from tests.adapters.web.support import Person, load
from tests.support import retail, steam_boiler
from yakkan import Ledger

DAY = datetime.fromisoformat


def links(page):
    return {one["href"].partition("#")[0] for one in page.all("a")}


def rows_of(content):
    return [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))]


@pytest.mark.both_databases
def test_the_checklist_links_only_where_the_role_may_go_and_leaves_with_the_first_invoice(office, app, clerk):
    issuer = "/record/issuer?supplier=tokyo-gas-yamanashi&date=2027-01-16"
    viewer, home = Person(app, "viewer", "viewer").open("/"), clerk.open("/")
    assert "2 of 5 done" in home.text
    assert (issuer in links(home), "/settings" in links(home), issuer in links(viewer)) == (True, False, False)
    load(office, ISSUER)
    assert "3 of 5 done" in clerk.open("/").text
    Desk(office).run()
    assert "Getting started" not in clerk.open("/").text


def test_a_missing_price_links_to_its_form(serving, empty_office):
    load(empty_office, *retail().months(1).records)
    clerk, form = (
        Person(serving(empty_office), "clerk", "clerk"),
        "/record/fuel_prices?window_end=2026-08&fuels=lng%2Clpg",
    )
    for page in (clerk.open("/"), clerk.open("/contracts/C1"), clerk.awaited(clerk.check("/run"))):
        assert form in links(page)
    page = clerk.open(form)
    required = [one["name"] for one in page.all("input") if "aria-required" in one]
    assert (page.sends["window_end"], required) == ("2026-08", ["window_end", "lng", "lpg"])
    adjustment = {"type": "unit_adjustment", "tariff": "own", "month": "2026-11"}
    assert missing_price(MissingPrice(parse_month("2026-11"), tariff="own")) == adjustment


def test_the_rehearsal_has_every_row_and_issues_nothing(office, clerk, location, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(monthly_run, "LISTED", 1)
    load(office, *retail(contract="007").months(1).read("2027-01-10", 30).records)
    load(office, *steam_boiler(contract="C3").months(1).months(1, 90_000).records)
    run = ["--db", location, "--today", "2027-01-16", "run", "--through", "2027-01", "--out", tmp_path / "all.csv"]
    assert (cli(*run).code, (tmp_path / "all.csv").exists()) == (1, False)
    counts = cli(*run, "--dry-run", "--json").json[0]
    _, *rows = listed = rows_of((tmp_path / "all.csv").read_bytes())
    assert [(row[0], row[2]) for row in rows] == [
        *(("007", "To issue"), ("007", "Blocked")),
        *[("C1", "To issue")] * 3,
        *(("C3", "To issue"), ("C3", "Held")),
    ]
    assert [row[6] for row in rows[2:5]] == ["335528", "335528", "370628"]
    assert (rows[1][1], rows[1][-1], bool(rows[-1][-1])) == ("見本商事", "the reading of 2026-12 is missing", True)
    assert counts["amount"] == sum(int(row[6] or 0) for row in rows)
    job = clerk.finished(clerk.call("/runs", {"through": "2027-01", "dry_run": True, "file": "csv"}))
    assert rows_of(clerk.get(f"/jobs/{job['id']}/file").content) == listed
    assert clerk.get("/invoices").json()["items"] == []


def test_the_readers_sheet_has_what_is_live_and_unread(office, clerk, location, tmp_path):
    stories = [
        retail(contract="007", address="見本町1-1").months(2),
        retail(contract="NEW", date="2026-12-20", index=12),
        retail(contract="SWAPPED").months(2).add("meter_exchanged", "2026-12-20", old_index=70, new_index=3),
        retail(contract="X-ENDED").months(2).add("cancelled", "2026-12-10", reason="customer_request"),
        retail(contract="X-STOPPED").months(2).add("cut_off", "2026-12-20", index=70),
        retail(contract="X-LATER", date="2027-02-01"),
    ]
    load(office, *(record for story in stories for record in story.records))
    Desk(office).run()
    with Ledger(location, language="ja") as ledger:
        assert ledger.on("2027-01-16").reading_sheet(tmp_path / "sheet.xlsx") == 3
    assert [row[:9] for row in load_workbook(tmp_path / "sheet.xlsx").active.values] == [
        ("契約番号", "お客さま名", "住所", "前回検針日", "前回指針", "検針日", "今回指針", "検針区分", "備考"),
        ("007", "見本商事", "見本町1-1", DAY("2026-12-10"), 60, None, None, None, None),
        ("NEW", "見本商事", None, DAY("2026-12-20"), 12, None, None, None, None),
        ("SWAPPED", "見本商事", None, DAY("2026-12-10"), 3, None, None, None, None),
    ]
    job = clerk.finished(clerk.call("/reading-sheets", {"month": "2027-02", "format": "csv"}))
    rows = rows_of(clerk.get(f"/jobs/{job['id']}/file").content)
    assert ["C1", "見本商事", "", "2027/01/10", "9000", "", "", "", ""] in [row[:9] for row in rows]
