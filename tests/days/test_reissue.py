"""A document with the wrong issuer or addressee."""

import pytest

from tests.adapters.desk import ISSUER
from tests.bureau import applied, paid, read
from tests.support import fact, sendai
from yakkan import Refused

pytestmark = pytest.mark.both_databases
NOVEMBER, FIRST = 317_595, "SENDAI-CITY-000001"
SENDAI = ISSUER | {"supplier": "sendai-city"}


def test_a_reissue_moves_no_money_and_no_due_date_and_either_number_can_be_paid(bureau):
    bureau.open(sendai(), issuers=False).bill("2026-11-12", read("2026-11-10", 2500))
    assert bureau.on("2026-11-25").record(SENDAI).said == [f"{FIRST} names no issuer; reissue it"]
    books = bureau.books()
    _, new = bureau.ledger.reissue(FIRST, note="登録番号の記載漏れ")
    assert bureau.documents("amount", "open", "status", "due") == [
        (NOVEMBER, 0, "replaced", "2026-11-30"),
        (-NOVEMBER, 0, "credited", None),
        (NOVEMBER, NOVEMBER, "open", "2026-11-30"),
    ]
    assert (new["issuer"]["name"], bureau.books(), bureau.tasks("reissue")) == (SENDAI["name"], books, [])
    with pytest.raises(Refused, match=f"was replaced by {new['number']}"):
        bureau.ledger.reissue(FIRST, note="もう一度")

    bureau.record(paid("2026-11-25", 1000, invoice=FIRST), paid("2026-11-25", 2000, invoice=new["number"]))
    (note,) = bureau.bill("2026-11-26", fact("reading_corrected", "2026-11-10", index=2400))
    assert (note["corrects"], bureau.documents("open")[2]) == (new["number"], (NOVEMBER - 3000 - 11_221,))
    assert bureau.ledger.verify()["ok"]
    assert bureau.copy() == [bureau.statement()]


@pytest.mark.parametrize(
    "correction",
    [
        [SENDAI | {"registration_number": "T8700110005901", "corrects": True}],
        [fact("name_changed", "2026-11-01", customer="見本別社")],
        [fact("voided", "2026-10-11", record="applied", note="誤記"), applied(sendai(), customer="見本別社")],
    ],
    ids=["issuer", "holder", "application"],
)
def test_a_correction_that_makes_a_document_wrong_warns_and_is_listed_until_the_reissue(bureau, correction):
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    assert bureau.bill("2026-11-20", *correction) == []
    assert [FIRST in text for text in (*bureau.said, *(task["message"] for task in bureau.tasks("reissue")))] == [
        True
    ] * 2
    bureau.ledger.reissue(FIRST, note="訂正")
    assert bureau.tasks("reissue") == []


def test_the_last_holders_documents_never_go_to_the_next_holders_address(bureau):
    handover = (
        fact("name_changed", "2026-11-11", customer="見本別社"),
        fact("address_changed", "2026-11-11", address="別町"),
    )
    bureau.open(sendai(address="元町")).bill(
        "2026-12-14", read("2026-11-10", 2500), *handover, read("2026-12-10", 5000)
    )
    bureau.bill("2026-12-15", fact("reading_corrected", "2026-11-10", index=2400))
    addressed = [(to["name"], to["address"]) for (to,) in bureau.documents("addressee")]
    assert addressed == [("見本商事", "元町"), ("見本別社", "別町")] * 2
