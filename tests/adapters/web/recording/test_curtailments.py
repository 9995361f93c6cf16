"""C1 gives up half its flow for 48 hours of 31 days: 31,658.10 ÷ 31 = 1,021.2 yen."""

from tests.adapters.web.support import load, position
from tests.support import steam_boiler

ORDER = {"date": "2027-01-12", "hours": "48", "percent": "50"}


def test_the_page_shows_an_order_before_it_records_it(clerk, office):
    start, shown = position(office), clerk.open("/curtailments", **ORDER)
    assert ("1,022" in shown.text, position(office)) == (True, start)
    assert "On record for 2027-01-12" in clerk.confirm(shown).text
    assert "_once" not in clerk.open("/curtailments", **ORDER).sends
    assert position(office) == start + 1


def test_the_page_records_only_what_it_showed(clerk, office):
    shown = clerk.open("/curtailments", **ORDER)
    load(office, *steam_boiler(contract="C2").records)
    assert clerk.confirm(shown).status == 409
    assert "C9 there is no such contract" in clerk.open("/curtailments", **ORDER, contracts="C1\nC9").text


def test_a_program_orders_it_and_a_clerk_uploads_the_hours(clerk):
    assert clerk.call("/curtailments", ORDER, dry_run=True).json()["totals"]["discount"] == 1022
    assert clerk.call("/curtailments", ORDER).json()["totals"]["new"] == 1
    assert "2027/01/12,48,15" in clerk.get("/curtailments/2027-01-12/sheet", format="csv").text
    hours = "契約番号,日付,時刻,使用量\nC1,2027/01/12,9時台,10\nC1,2027/01/12,10時台,13\n"
    span = {"record_type": "curtailed_hours", "date": "2027-01-12", "start_hour": "9", "hours": "2"}
    clerk.confirm(clerk.upload("hours.csv", hours, **span))
    assert clerk.get("/curtailments/2027-01-12").json()["totals"]["average_reduction"] == "18.5"
    assert clerk.call("/uploads", content=hours, name="hours.csv", **span).json()["recorded"] == 0
    assert clerk.call("/uploads", content=hours.replace("13", "14"), name="hours.csv", **span).json()["recorded"] == 2
