"""An edit changes only what it names, and its preview lists that."""

import pytest

from adapters.usecases.contracts.statements import current_reference
from tests.adapters.desk import ISSUER, SUPPLIER
from tests.adapters.web.support import PAYER, PAYMENT, last_event, load
from tests.support import fact

WHOLE = PAYER | {"phone": "055-000-0001", "email": "keiri@example.jp", "virtual_account": "7000001"}


def details(office):
    return last_event(office).record.model_dump(mode="json", exclude_defaults=True, exclude={"date"})


def kept(**changes):
    return {name: value for name, value in WHOLE.items() if name not in ("type", "date")} | changes


@pytest.fixture(autouse=True)
def _on_record(office):
    load(office, WHOLE, ISSUER | {"pay_to": "見本銀行 普通 1"})


@pytest.mark.both_databases
@pytest.mark.parametrize(
    "sheet",
    [
        "請求先番号,適用開始日,請求先名,電話番号,送付先\nA1,2027/1/16,見本ホールディングス,055-000-0002,\n",
        "請求先番号,適用開始日,電話番号\nA1,2027/1/16,055-000-0002\n",
    ],
)
def test_a_sheets_missing_or_empty_column_keeps_the_value(clerk, sheet):
    checked = clerk.upload("電話.csv", sheet)
    assert "055-000-0001 055-000-0002" in checked.text
    clerk.confirm(checked)
    account = clerk.get("/accounts/A1").json()
    assert [account[key] for key in ("name", "phone", "address", "email", "combined")] == [
        *(WHOLE["name"], "055-000-0002", WHOLE["address"], WHOLE["email"], True)
    ]


def test_a_new_account_needs_its_name(clerk):
    assert "since none is on record" in clerk.upload("a.csv", "請求先番号,適用開始日,電話番号\nB,2027/1/16,1\n").text


def test_the_command_keeps_what_it_does_not_name_and_clears_what_it_leaves_empty(cli, location, office):
    words = ("--db", location, "record", "account", "account=A1", "date=2027-01-16", "phone=055-000-0002", "email=")
    changes = cli(*words, "--dry-run", "--json").json[0]["changes"]
    assert [(one["field"], one["after"]) for one in changes] == [("phone", "055-000-0002"), ("email", None)]
    assert "keiri@example.jp" in cli(*words, "--dry-run").out
    assert cli(*words).code == 0
    assert details(office) | {"email": None} == kept(phone="055-000-0002", email=None)


@pytest.mark.parametrize("address", ["/record/account?account=A1", "/record/account"])
def test_the_accounts_form_loses_nothing_whether_or_not_it_was_opened_for_it(clerk, office, address):
    clerk.send(address, clerk.check(address, account="A1", phone="055-000-0002").sends)
    assert details(office) == kept(phone="055-000-0002")


def test_the_issuers_form_opens_with_the_account_that_is_paid_into(clerk, office):
    clerk.send("/record/issuer", clerk.check("/record/issuer", phone="055-000-0009").sends)
    issuer = current_reference(office).issuer_on(SUPPLIER, office.today)
    assert (issuer.phone, issuer.pay_to) == ("055-000-0009", "見本銀行 普通 1")


def test_an_issuer_is_amended_by_one_detail(clerk, office):
    clerk.confirm(clerk.upload("発行者.csv", f"事業者,日付,電話番号\n{SUPPLIER},2027/1/16,055-000-0009\n"))
    issuer = current_reference(office).issuer_on(SUPPLIER, office.today)
    assert (issuer.name, issuer.phone, issuer.pay_to) == (ISSUER["name"], "055-000-0009", "見本銀行 普通 1")


def test_an_edit_from_an_earlier_day_is_not_undone_by_a_later_one_that_named_something_else(cli, location, clerk):
    for words in (("date=2026-12-01", "address=甲府市新町2-2"), ("date=2026-11-11", "phone=055-000-0009")):
        assert cli("--db", location, "record", "account", "account=A1", *words).code == 0
    account = clerk.get("/accounts/A1").json()
    assert (account["address"], account["phone"]) == ("甲府市新町2-2", "055-000-0009")


def test_a_settings_file_changes_only_the_accounts_that_it_names(cli, location, tmp_path):
    for number, line in enumerate(['sales = "ガス売上"', 'bank = "当座預金"']):
        (path := tmp_path / f"{number}.toml").write_text(f"[accounts]\n{line}\n", encoding="utf-8")
        assert cli("--db", location, "settings", path).code == 0
    chart = cli("--db", location, "settings", "--json").json[0]["accounts"]
    assert (chart["sales"], chart["bank"]) == ("ガス売上", "当座預金")


def test_two_promises_in_different_words_are_two(clerk):
    promise = fact("payment_promised", "2027-01-15", until="2027-01-31")
    assert [clerk.record(promise | {"note": words}).json()["recorded"] for words in "aba"] == [1, 1, 0]


def test_a_mended_opening_index_is_not_left_to_an_earlier_correction(clerk, office):
    load(office, fact("reading_corrected", "2026-10-11", index=100))
    application = clerk.get("/contracts/C1/events").json()["items"]
    [application] = (event["record"] for event in application if event["record"]["type"] == "applied")
    void = fact("voided", "2026-10-11", record="applied", note="誤り")
    assert "would override it" in clerk.record(void, application | {"index": 200}).text
    checked = clerk.check("/contracts/C1/mend", **{"index": "200", "voided.note": "誤り"})
    clerk.confirm(checked)
    assert clerk.get("/contracts/C1/statement").json()["bills"][0]["usage"] == 2800


def test_a_form_asks_for_a_reason_only_once_it_has_doubted(clerk, office):
    assert "override" not in clerk.open("/record/payment_received").sends
    far = PAYMENT | {"amount": 9_000_000}
    assert "far above" in clerk.enter(far).text
    clerk.enter(far | {"override": "1年分の前払い"})
    assert last_event(office).record.override == "1年分の前払い"


def test_the_form_for_fuel_prices_takes_the_months_subsidy(clerk, office):
    assert (
        "Recorded" in clerk.enter({"type": "fuel_prices", "window_end": "2040-01", "lng": "80000", "subsidy": "0"}).text
    )
    assert last_event(office).record.journal_line() == '{"type":"subsidy","month":"2040-04","per_m3":"0"}'
