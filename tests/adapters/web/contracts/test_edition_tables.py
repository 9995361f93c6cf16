"""An edition's price table and bills by volume, on its page and by the API."""

OSAKA = "/editions/osaka-cng-b/2023-02-01"


def test_the_page_asks_for_the_flow_and_then_gives_the_bills(clerk):
    assert "needs the contracted flow" in clerk.open(OSAKA).text
    page = clerk.open(OSAKA, month="", max_flow="５０").text
    assert "75,517.00" in page
    assert f"{75_517 + 29_535 + 7_328:,}" in page  # 590.70 × 50, and 73.28 × 100.
    assert "YYYY-MM" in clerk.open(OSAKA, month="March", max_flow="50").text


def test_the_api_gives_the_published_bill(clerk):
    shown = clerk.get(f"{OSAKA}/tables", month="2023-12", usage=15_013, set="max_flow=203").json()
    assert shown["bill_table"]["tables"][0]["rows"][0]["amount"] == 1_390_013
    assert clerk.get(f"{OSAKA}/tables", usage=-1).status_code == 422
