"""The reminders' page and routes. In `shared`, two invoices of one account fall due in December."""

import re

import pytest

from tests.adapters.desk import FIRST, SECOND
from tests.adapters.web.support import Person


@pytest.fixture
def chaser(serving, shared):
    return Person(serving(shared.on("2027-01-15").office), "clerk", "clerk")


def test_the_page_issues_once_and_prints_the_day(chaser):
    shown = chaser.open("/reminders").response.text
    assert FIRST in shown
    assert chaser.post("/reminders", {"_checked": "of other letters"}).headers["location"] == "/reminders?changed=true"
    checked = re.search('name="_checked" value="([0-9a-f]+)"', shown)[1]
    assert chaser.post("/reminders", {"_checked": checked}).headers["location"] == "/reminders?done=reminded"
    chaser.post("/reminders")
    assert ("not printed yet: 1" in chaser.open("/reminders").text, "never written" in chaser.open("/").text) == (
        True,
        True,
    )
    (letter,) = chaser.get("/reminders").json()["items"]
    for address in ("/reminders", "/audit"):
        assert letter["number"] in chaser.open(address).response.text
    assert chaser.post("/reminders/copies", {"date": "2027-01-15"}).content.startswith(b"%PDF")
    assert chaser.post("/reminders").headers["location"] == "/reminders?done=known"
    assert "not printed yet" not in chaser.open("/reminders").text
    assert chaser.post("/reminders/copies", {"date": "soon"}).status_code == 422


def test_the_api_rehearses_records_and_prints(chaser):
    (draft,) = chaser.call("/reminders", dry_run=True).json()["letters"]
    (letter,) = chaser.call("/reminders").json()["letters"]
    assert (letter | {"number": None}, letter["account"], letter["invoices"]) == (draft, "A1", [FIRST, SECOND])
    assert chaser.http.get(f"/api/invoices/{letter['number']}/pdf", headers=chaser.headers).content.startswith(b"%PDF")
    assert chaser.call("/reminder-copies", {"date": "2027-01-15"}).content.startswith(b"%PDF")
    assert chaser.get("/stops").json()["items"] == []
