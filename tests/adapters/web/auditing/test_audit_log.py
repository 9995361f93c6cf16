"""The audit log's filters and its download, by every channel."""

import csv
import io
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

from adapters.usecases.auditing import audit_log
from domain.events import Author
from domain.records.parsing import parse_record
from tests.adapters.web.support import PAYMENT, Person, load
from tests.support import steam_boiler
from yakkan import Ledger

pytestmark = pytest.mark.both_databases
FORMULA = '=HYPERLINK("x")'


@pytest.fixture
def viewer(app, office):
    load(replace(office, user="佐藤", approved_by="suzuki"), *steam_boiler(contract="C2").months(1).records)
    load(replace(office, user=FORMULA), PAYMENT | {"note": ',"recorded_by":"佐藤"'})
    return Person(app, "viewer", "viewer")


def positions(person, **query):
    return [event["position"] for event in person.get("/events", **{"limit": 500} | query).json()["items"]]


def test_filters_combine(viewer):
    everything = viewer.get("/events", limit=500).json()["items"]
    second = [event for event in everything if event["record"].get("contract") == "C2"]
    for query in ({"user": "佐藤"}, {"user": "suzuki"}, {"contract": "C2"}):
        assert positions(viewer, **query) == [event["position"] for event in second]
    readings = [event["position"] for event in second if event["record"]["type"] == "meter_read"]
    assert positions(viewer, user="佐藤", type="meter_read", contract="C2") == readings != []
    for query in ({"user": "佐"}, {"user": "%"}, {"user": "\x00"}, {"contract": "\x00"}, {"contract": "C"}):
        assert positions(viewer, **query) == []
    assert viewer.get("/events", contract="C2", limit=len(second)).json()["next"] is None
    following = viewer.get("/events", contract="C2", limit=1).json()["next"]
    assert positions(viewer, contract="C2", before=following) == positions(viewer, contract="C2")[1:]


def test_a_day_is_japans(viewer, office):
    start = viewer.get("/head").json()["position"]
    for moment in [(1, 14, 59, 59, 999_999), (1, 15), (2, 14, 59, 59, 999_999), (2, 15)]:
        with office.store.writing(now=datetime(2090, 1, *moment, tzinfo=UTC), author=Author("late")) as writer:
            writer.append([("contract:C9", parse_record(PAYMENT))], {})
    assert positions(viewer, since="2090-01-02", until="2090-01-02") == [start + 3, start + 2]


def test_a_mistaken_filter_is_refused(viewer):
    for address in ("/events", "/events.csv"):
        assert viewer.get(address, type="meter").json()["errors"][0]["field"] == "type"
    assert viewer.open("/audit", since="yesterday").status == 422


def test_the_page_keeps_its_filters_and_downloads_what_they_find(viewer, office, monkeypatch):
    monkeypatch.setattr(audit_log, "_BATCH", 2)
    found = positions(viewer, type="meter_read")
    page = viewer.open("/audit", type="meter_read", user="", through=found[1])
    links = [element["href"] for element in page.elements if element.get("href")]
    assert f"?type=meter_read&user=&through={found[0]}" in links
    download = viewer.http.get(next(link for link in links if "events.csv" in link))
    assert download.headers["content-disposition"].startswith("attachment")
    rows = list(csv.DictReader(io.StringIO(download.content.decode("utf-8-sig"))))
    assert [int(row["Position"]) for row in rows] == found[::-1]
    assert "No event matches" in viewer.open("/audit", user="nobody").text


def test_a_download_holds_no_formula_and_needs_a_user(viewer, app):
    _, row = csv.reader(io.StringIO(viewer.get("/events.csv", user=FORMULA).text))
    assert row[2] == f"'{FORMULA}"
    assert Person(app).get("/events.csv").status_code == 401


def test_the_command_and_the_module_give_the_same(viewer, cli, location):
    expected = viewer.get("/events", contract="C2").json()["items"][::-1]
    assert cli("--db", location, "events", "--contract", "C2", "--json").json == expected
    with Ledger(location, read_only=True) as ledger:
        assert list(ledger.events(contract="C2")) == expected
    assert "佐藤 / suzuki" in cli("--db", location, "events", "--user", "suzuki").out
    cli("--db", location, "events", "--out", "log.csv")
    assert Path("log.csv").read_bytes() == viewer.get("/events.csv").content
