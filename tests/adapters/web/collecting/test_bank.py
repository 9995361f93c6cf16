"""Statements, clearing and the month's close. FIRST and SECOND are 335,528 yen each, and of one account."""

import pytest

from adapters.usecases.collecting import clearing
from domain.problems import AwaitsApproval
from tests.adapters.desk import FIRST, SECOND
from tests.adapters.web.support import PAYMENT, Person, position
from tests.bank_files import notice

BILL, ONE, TWO = 335_528, "20261120-1", "20261120-2"


def upload(person, content, **fields):
    return person.send("/bank/statements", fields, files={"file": ("bank.txt", content)})


def take(person, *credits):
    return person.call("/bank-statements", content=notice(*credits)).json()


def unpaid(person):
    return [person.get(f"/invoices/{number}").json()["open"] for number in (FIRST, SECOND)]


def focused(page):
    """The credit whose form has the focus."""
    at = next(n for n, one in enumerate(page.elements) if "autofocus" in one)
    return [one["value"] for one in page.elements[:at] if one.get("name") == "credit"][-1]


def test_a_statement_is_tried_and_then_recorded_once(teller, shared):
    start, content = position(shared.office), notice(("ﾐﾎﾝ(ｶ", 2 * BILL), ("<b>ﾀﾞﾚｶ", 500))
    trial = upload(teller, content)
    assert ("Matched 1 Left to clear 1" in trial.text, position(shared.office)) == (True, start)
    done = teller.confirm(trial)
    assert ("<b>ダレカ 500 yen" in done.text, done.all("b"), unpaid(teller)) == (True, [], [0, 0])
    assert "waiting to be cleared: 1" in teller.open("/").text
    assert "no new credit" in upload(teller, content).text


def test_an_unknown_bank_needs_its_headings_and_not_its_file_again(teller):
    asked = upload(teller, "取扱日,入金,相手\n2026-11-20,500,ダレカ".encode("cp932"))
    assert (asked.status, "name three of its headings" in asked.text, "--columns" in asked.text) == (422, True, False)
    headings = {"columns.day": "取扱日", "columns.credit": "入金", "columns.payer": "相手"}
    assert "ダレカ 500 yen" in teller.confirm(teller.send("/bank/statements", asked.sends | headings)).text
    assert "row 2" in upload(teller, "取扱日,入金,相手\n2030-11-20,500,ダレカ".encode("cp932")).text


@pytest.mark.parametrize(
    ("typed", "left"),
    [
        ({"invoice": SECOND}, [BILL, 0]),
        ({"numbers": f" {SECOND.lower()}　"}, [BILL, 0]),
        ({"invoice": [FIRST, SECOND], f"amount:{SECOND}": "１,０００"}, [1000, BILL - 1000]),
        ({f"amount:{FIRST}": str(BILL - 28), "numbers": SECOND, "amount:": "28"}, [28, BILL - 28]),
    ],
)
def test_a_credit_goes_where_the_clerk_says(teller, typed, left):
    take(teller, ("ﾀﾞﾚｶ", BILL))
    page = teller.send("/bank", {"credit": ONE, **typed})
    if "numbers" in typed:
        assert ("See whose the typed number is" in page.text, unpaid(teller)) == (True, [BILL, BILL])
        page = teller.send("/bank", {"credit": ONE, **typed, "_seen": page.sends["_seen"]})
    assert "No credit is waiting" in page.text
    assert unpaid(teller) == left


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({}, "choose an invoice"),
        ({"numbers": "NONE-1"}, "no invoice NONE-1"),
        ({f"amount:{FIRST}": "1000"}, "come to 1,000 yen"),
        ({f"amount:{FIRST}": "400000", "invoice": SECOND}, "come to 400,000 yen"),
        ({"amount:": "5", "invoice": SECOND}, "not named"),
        ({f"amount:{FIRST}": "-5", "invoice": SECOND}, ""),
    ],
)
def test_a_refusal_keeps_the_focus_and_what_was_typed(teller, typed, said):
    take(teller, ("ﾎｶ", 5), ("ﾀﾞﾚｶ", BILL))
    page = teller.send("/bank?offset=1", {"credit": TWO, **typed})
    assert (page.status in (404, 422), said in page.text, focused(page)) == (True, True, TWO)
    assert (typed.items() <= page.sends.items(), unpaid(teller)) == (True, [BILL, BILL])


@pytest.mark.both_databases
def test_the_focus_moves_on_across_pages_and_back_from_the_end(teller):
    take(teller, *(("ﾀﾞﾚｶ", yen) for yen in range(1, 23)))
    for offset, cleared, following in [(19, 20, 21), (20, 22, 21), (0, 1, 2)]:
        page = teller.send(f"/bank?offset={offset}", {"credit": f"20261120-{cleared}", "outcome": "other"})
        assert (focused(page), page.unlabelled) == (f"20261120-{following}", [])
    late = teller.send("/bank", {"credit": ONE, "outcome": "recorded"})
    assert (late.status, "already cleared" in late.text) == (409, True)
    listed = teller.get("/credits/cleared", limit=2, date="2026-11-20").json()
    assert ([one["id"] for one in listed["items"]], listed["total"]) == ([ONE, "20261120-22"], 3)
    assert teller.get("/credits/cleared", date="2026-11-21").json()["total"] == 0


def test_a_learnt_name_matches_the_next_credit(teller):
    take(teller, ("ﾀﾞﾚｶ", BILL - 1))
    teller.send("/bank", {"credit": ONE, "invoice": FIRST, "learn": "true"})
    assert take(teller, ("ﾀﾞﾚｶ", BILL))["matched"] == 1
    assert teller.get("/credits/cleared").json()["total"] == 2


@pytest.mark.both_databases
def test_a_match_is_undone_with_a_reason(teller):
    take(teller, ("ﾐﾎﾝ(ｶ", 2 * BILL))
    assert teller.send("/bank/cleared", {"credit": ONE, "note": " "}).status == 422
    assert unpaid(teller) == [0, 0]
    teller.send("/bank/cleared", {"credit": ONE, "note": "another's"})
    assert (unpaid(teller), teller.get("/credits/cleared").json()["total"]) == ([BILL, BILL], 0)


@pytest.mark.both_databases
def test_the_api_clears_credits(teller):
    assert teller.call("/bank-statements", content=notice(("ｱ", 9)), dry_run=True).json()["unmatched"] == 1
    take(teller, ("ﾀﾞﾚｶ", BILL), ("ﾘｿｸ", 3))
    waiting = teller.get("/credits/waiting", limit=1).json()
    assert (waiting["total"], [one["open"] for one in waiting["items"][0]["invoices"]]) == (2, [BILL, BILL])
    assert teller.call(f"/credits/{ONE}/match", {"invoices": [FIRST, SECOND], "amounts": {FIRST: 28}}).is_success
    assert teller.call(f"/credits/{TWO}/set-aside", {"outcome": "other", "note": "interest"}).is_success
    assert unpaid(teller) == [BILL - 28, 28]
    assert teller.call(f"/credits/{TWO}/unmatch", {"note": "not so"}).status_code == 200
    assert teller.call("/credits/20261120-9/match", {"invoices": [FIRST]}).status_code == 404


def test_a_match_that_must_wait_is_answered_as_a_request(teller, monkeypatch):
    def held(*args, **options):
        refusal = AwaitsApproval.because("it waits", "承認待ちです")
        refusal.approval = 7
        raise refusal

    monkeypatch.setattr(clearing, "match", held)
    assert teller.post("/bank", {"credit": ONE, "invoice": FIRST}).headers["location"] == "/approvals/7?done=requested"
    answer = teller.call(f"/credits/{ONE}/match", {"invoices": [FIRST]})
    assert (answer.status_code, answer.json()["approval"]) == (202, 7)


def test_a_viewer_sees_the_credits_and_no_controls(teller):
    take(teller, ("ﾀﾞﾚｶ", BILL))
    page = Person(teller.http.app, "viewer", "viewer").open("/bank")
    assert (FIRST in page.text, "_once" in page.sends) == (True, False)


def test_only_the_figures_that_were_shown_are_closed(teller):
    take(teller, ("ﾀﾞﾚｶ", 500))
    trial = teller.open("/close", month="2026-11")
    assert ("Closing receivables 671,056" in trial.text, "stay in suspense" in trial.text) == (True, True)
    teller.record(PAYMENT)
    again = teller.confirm(trial)
    assert (again.status, teller.get("/closes").json()["total"]) == (409, 0)
    assert "No month is closed" not in teller.confirm(again).text
    assert [(one["month"], one["closing"]) for one in teller.get("/closes").json()["items"]] == [("2026-11", BILL)]
    assert ["_once" in teller.open("/close", month=month).sends for month in ("2026-11", "2027-01")] == [False, False]
    assert [teller.open("/close", month=month).status for month in ("2026-10", "soon", "0000-01")] == [422] * 3


@pytest.mark.both_databases
def test_the_api_closes_a_month(teller):
    for dry_run, total in ((True, 0), (False, 1)):
        assert teller.call("/closes", {"month": "2026-11"}, dry_run=dry_run).json()["closing"] == 2 * BILL
        assert teller.get("/closes").json()["total"] == total
    assert teller.call("/closes", {"month": "2027-01"}).status_code == 422


def test_an_upload_with_a_card_number_is_not_kept(teller):
    sheet = "契約番号,入金日,入金額,カード番号\nC1,2026/11/20,100,4111111111111111\n"
    assert "card number" in teller.upload("cards.csv", sheet).text
