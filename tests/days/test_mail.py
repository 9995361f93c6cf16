"""Each document goes out once, by e-mail or on paper."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from aiosmtpd.smtp import AuthResult

from adapters.files import smtp
from tests.adapters.printed import text_of
from tests.bureau import applied, read
from tests.mail_server import serving_mail
from tests.support import fact, retail
from yakkan import Ledger, Refused


def account(name, day="2026-10-10", **details):
    usual = {"name": f"見本{name}", "email": f"{name}@example.com", "delivery": "email"}
    return {"type": "account", "account": name, "date": day, **usual | details}


@pytest.fixture
def three(bureau):
    """Accounts a and b want e-mail, and c wants paper."""
    bureau.open(retail(account="a", customer="見本a")).record(
        account("a"), account("b"), account("c", delivery="paper")
    )
    bureau.record(*(applied(retail(contract=f"C{n}", account=x, customer=f"見本{x}")) for n, x in ((2, "b"), (3, "c"))))
    bureau.bill("2026-11-12", *(read("2026-11-10", 30, f"C{n}") for n in (1, 2, 3)))
    return bureau


def on_paper(bureau):
    text = text_of(bureau.ledger.pdf(merge=True))
    return [name for name in "abc" if f"見本{name}" in text]


def states(bureau, name):
    return [one["state"] for one in bureau.ledger.account(name)["deliveries"]]


@pytest.mark.both_databases
def test_each_gets_its_own_invoice_once_and_the_rest_go_on_paper(three, inbox):
    assert (three.ledger.send(dry_run=True)["sent"], states(three, "a")) == (2, ["waiting"])
    assert [three.ledger.send()["sent"] for _ in range(2)] == [2, 0]
    assert inbox.addresses == ["a@example.com", "b@example.com"]
    assert ("見本a" in inbox.pdf(0), "見本b" in inbox.pdf(0), "4,917" in inbox.pdf(0)) == (True, False, True)
    assert (on_paper(three), states(three, "a"), states(three, "c")) == (["c"], ["mailed"], ["paper"])
    assert three.ledger.verify()["faults"] == []


@pytest.mark.parametrize(
    ("mended", "mailed", "posted"), [({"email": "new@example.com"}, 2, "c"), ({"delivery": "paper"}, 1, "ac")]
)
def test_a_refused_address_stops_nobody_else_and_is_listed_until_it_is_mended(three, inbox, mended, mailed, posted):
    inbox.unknown = {"a@example.com"}
    assert [three.ledger.send()["refused"] for _ in range(2)] == [1, 1]
    [task] = three.tasks("undelivered")
    assert (task["contract"], "550 no such user" in task["message"], states(three, "a")) == ("C1", True, ["refused"])
    three.record(account("a", "2026-11-12", **mended)).ledger.send()
    assert ["post it" in one for one in three.said] == [True] * ("a" in posted)
    assert (three.tasks("undelivered"), len(inbox.messages), on_paper(three)) == ([], mailed, [*posted])


def test_a_server_that_stops_half_way_loses_none_and_repeats_none(three, inbox):
    inbox.room = 1
    with pytest.raises(Refused, match="the rest waits"):
        three.ledger.send()
    inbox.room = 9
    assert (three.ledger.send()["sent"], inbox.addresses) == (1, ["a@example.com", "b@example.com"])


def test_two_who_send_at_once_send_each_once(three, inbox, location):
    def send(_):
        with Ledger(location) as ledger:
            return ledger.on(three.today).send()["sent"]

    with ThreadPoolExecutor() as pool:
        assert (sum(pool.map(send, range(2))), len(inbox.messages)) == (2, 2)


def test_an_account_that_chooses_mail_is_not_sent_its_past_nor_a_new_holders_invoice(three, inbox):
    three.record(account("c", corrects=True), fact("name_changed", "2026-11-12", customer="別の人")).ledger.send()
    three.bill("2026-12-12", read("2026-12-10", 60), read("2026-12-10", 60, "C3"))
    assert [one["account"] for one in three.ledger.send()["mailed"]] == ["c"]
    assert "12月分" in inbox.pdf(-1)


def test_an_invoice_that_is_reissued_before_it_is_sent_goes_out_only_as_its_replacement(three, inbox):
    _, new = three.ledger.reissue(three.documents()[0]["number"], note="誤り")
    assert [one["number"] for one in three.ledger.send()["mailed"] if one["account"] == "a"] == [new["number"]]


def test_off_loopback_nothing_is_said_without_tls(three, inbox, monkeypatch):
    assert [smtp.is_loopback(one) for one in ("localhost", "::1", "127.example.com")] == [True, True, False]
    monkeypatch.setattr(smtp, "is_loopback", lambda host: False)
    with pytest.raises(Refused, match="STARTTLS"):
        three.ledger.send()
    assert inbox.messages == []


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")
def test_the_password_reaches_the_server_and_nothing_else(three, monkeypatch):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password == b"se/cret", handled=False)

    options = {"authenticator": check, "auth_required": True, "auth_require_tls": False}
    with serving_mail(monkeypatch, "gas:wrong-word@", **options), pytest.raises(Refused, match="535") as refusal:
        three.ledger.send()
    with serving_mail(monkeypatch, "gas:se%2Fcret@", **options):
        assert three.ledger.send()["sent"] == 2
    assert "wrong-word" not in str(refusal.value)
    assert not any(b"cret" in path.read_bytes() for path in three.folder.glob("ledger.db*"))


def test_mail_needs_an_address_and_one_address_stays_one(three, inbox):
    with pytest.raises(Refused, match="to send by e-mail"):
        three.record(account("d", email=None))
    three.record(account("a", "2026-11-12", email="x,y@example.com"))
    assert (three.ledger.send()["refused"], inbox.addresses) == (1, ["b@example.com"])
