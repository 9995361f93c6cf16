"""The server shows the manual, and each page links to its part."""

import pytest


@pytest.mark.parametrize(
    ("address", "title"),
    [
        ("/", "検針から請求まで"),
        ("/estimates", "推定"),
        ("/bank", "入金消込"),
        ("/contracts/C1/bills/2026-11-10", "料金への問い合わせ"),
        ("/contracts/C1/advice", "試算"),
        ("/approvals", "担当者の手引き"),
    ],
)
def test_a_page_links_to_its_page_of_the_manual(clerk, address, title):
    [link] = [one["href"] for one in clerk.open(address).all("a") if one.get("class") == "help"]
    assert clerk.open(link).text.startswith(title)


def test_it_serves_its_pictures_and_no_other_file(clerk):
    [picture] = [one["src"] for one in clerk.open("/manual/close.md").all("img") if one["alt"]]
    assert clerk.http.get(f"/manual/{picture}").content.startswith(b"\x89PNG")
    assert clerk.http.get("/manual/..%2Faudit.md").status_code == 404
