"""The closing statement, read back from its PDF."""

import re

import pytest

from tests.adapters.printed import text_of
from tests.bureau import paid
from tests.support import TARIFFS, bushu, fact, osaka, retail
from yakkan import Refused


def lacking(bureau, *words):
    text = text_of(bureau.ledger.closing_statement("C1"))
    return [word for word in words if word not in text]


def opened(bureau, story):
    later, story.records = story.records[1:], story.records[:1]
    return bureau.open(story).on("2026-12-11").record(*later)


def left(story, reason="customer_request"):
    return story.months(2).add("cancelled", "2026-12-10", reason=reason)


@pytest.mark.both_databases
def test_it_says_what_is_not_yet_invoiced(bureau):
    """Two months at 656,340, and B §17: ten months at 82,500."""
    opened(bureau, left(bushu())).record(paid("2026-12-01", 656_340))
    assert lacking(bureau, "未請求額1,481,340円は", "825,000円", "§17", "656,340円") == []
    bureau.run()
    assert lacking(bureau, "1,481,340", "ご請求済み825,000円", "まだご請求") == ["まだご請求"]


def test_a_settlement_to_agree_is_marked_and_left_out_of_the_balance(bureau):
    """B §12(3): (220 − 157.5) × 605 × 12, after a curtailment."""
    story = bushu().add("curtailed", "2026-11-20", hours=24, average_reduction=75)
    opened(bureau, left(story.add("peak_recorded", "2026-12-01", flow=220)))
    balance = f"{bureau.statement()['balance']:,}円"
    assert lacking(bureau, "要協議453,750円", "未確定の項目があります", balance) == []


def test_a_deposit_is_held_until_its_return_is_recorded(bureau):
    story = retail(plan="anshin").add("charged", "2026-10-10", kind="deposit", note="保証金", amount=30_000)
    opened(bureau, left(story)).run()
    bureau.record(paid("2026-12-11", bureau.statement()["balance"]))
    assert lacking(bureau, "未返還の額30,000円", "返還後のご返金額は30,000円") == []
    bureau.record(fact("charged", "2026-12-11", kind="deposit_return", note="解約", amount=30_000))
    assert lacking(bureau, "ご返金額", "返還した額30,000円", "未発行の返還30,000円", "未返還") == ["未返還"]


def test_a_running_contract_and_one_that_awaits_its_last_reading_have_none(bureau):
    opened(bureau, bushu().months(2))
    with pytest.raises(Refused, match="has ended"):
        bureau.ledger.closing_statement("C1")
    bureau.record(fact("cancelled", "2026-12-20", reason="customer_request"))
    with pytest.raises(Refused, match="final reading"):
        bureau.ledger.closing_statement("C1")


def test_after_insolvency_the_invoice_and_the_statement_ask_for_the_money_at_once(bureau):
    opened(bureau, left(osaka(), "customer_insolvency")).run()
    text = text_of(bureau.ledger.pdf(bureau.documents()[-1]["number"]))
    assert [word for word in ("§10(4)", "直ちに", "お支払期限日の翌日から") if word not in text] == []
    assert lacking(bureau, "§10(4)", "直ちに") == []


@pytest.mark.parametrize("story", TARIFFS)
def test_its_working_has_no_english_names(bureau, story):
    opened(bureau, left(story(site="0001")))
    assert re.findall("[a-z]{3,}", text_of(bureau.ledger.closing_statement("C1"))) == []
