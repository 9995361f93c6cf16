"""Erasure on the pages and in the API, and what the server itself had kept."""

import pytest

from tests.adapters.desk import Desk
from tests.days.test_erasure import LATER, still_stored
from tests.support import fact, retail

HER = "消去 見本子"


@pytest.fixture
def office(empty_office):
    leaving = [
        fact("cancelled", "2026-11-10", reason="customer_request"),
        fact("written_off", "2026-11-12", note="不明"),
    ]
    desk = Desk(empty_office).load(*retail(customer=HER).months(1).journal(), leaving[0])
    desk.on("2026-11-12").run()
    return desk.load(leaving[1] | {"amount": desk.statement()["balance"]}).on(LATER).office


@pytest.mark.both_databases
def test_it_waits_for_the_approver_and_reaches_uploads_and_requests(clerk, approver, location):
    clerk.upload("a.csv", f"契約番号,氏名\nC1,{HER}")
    assert HER in clerk.open("/erasures").text
    form = clerk.open("/contracts/C1/erasure")
    assert (HER in form.text, form.unlabelled) == (True, [])
    asked = clerk.send("/contracts/C1/erasure", form.sends | {"note": f"{HER}の依頼"})
    assert (asked.response.url.path, still_stored(location, ["見本子"])) == ("/approvals/1", ["見本子"])
    assert clerk.call("/approvals/1/approve").status_code == 403
    shown = approver.open("/approvals/1")
    assert "What goes for good" in shown.text
    assert "Recorded." in approver.send("/approvals/1/approve", shown.sends).text
    assert (still_stored(location, ["見本子"]), clerk.get("/erasable").json()["items"]) == ([], [])
    assert clerk.get("/events", type="erased").json()["items"][0]["approved_by"] == "approver"


def test_without_an_approver_the_api_erases_at_once(clerk, location):
    assert clerk.call("/contracts/C1/erasure", {"note": "満了", "dry_run": True}).json()["words"] == [HER]
    assert clerk.call("/contracts/C1/erasure", {"note": "満了"}, key="k").json()["fields"]["name"] == 2
    assert still_stored(location, ["見本子"]) == []
