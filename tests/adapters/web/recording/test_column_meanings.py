"""An unknown column is given its meaning, which is remembered."""

import pytest

SHEET = "契約番号,入金日,いただいた額\nC1,2026/11/20,{}\n"


def paid(clerk):
    return [one["record"]["amount"] for one in clerk.get("/events", type="payment_received").json()["items"]]


@pytest.mark.both_databases
def test_on_the_upload_page(clerk):
    page = clerk.upload("sheet.csv", SHEET.format(100))
    assert "いただいた額" in page.text
    page = clerk.send(f"{page.response.url.path}/columns", {"column.0": "amount"})
    clerk.confirm(page)
    clerk.confirm(clerk.upload("sheet.csv", SHEET.format(200)))
    assert sorted(paid(clerk)) == [100, 200]


def test_in_the_api(clerk):
    assert clerk.call("/uploads", content=SHEET.format(100), name="a.csv").status_code == 422
    assert clerk.call("/uploads", content=SHEET.format(100), name="a.csv", column="いただいた額=入金額").is_success
    assert clerk.call("/uploads", content=SHEET.format(200), name="a.csv").is_success
    assert sorted(paid(clerk)) == [100, 200]


def test_a_mended_file_keeps_the_meanings_that_were_given_before(clerk):
    page = clerk.upload("sheet.csv", SHEET.format("百円ほど"))
    assert "Nothing was recorded" in clerk.send(f"{page.response.url.path}/columns", {"column.0": "amount"}).text
    clerk.confirm(clerk.upload("mended.csv", SHEET.format(100)))
    assert paid(clerk) == [100]
