from concurrent.futures import ThreadPoolExecutor

import pytest

from adapters.files.sheets.examples import example
from adapters.usecases.contracts import statements
from adapters.usecases.contracts.editions import usable_reference
from adapters.web.forms.form import Form
from adapters.web.forms.records import FORM_TYPES, record_fields
from adapters.web.http.addresses import link
from domain.records.parsing import parse_record
from tests.adapters.desk import Desk
from tests.adapters.web.support import PAYMENT, VOID, Person, as_typed, last_event, load, position
from tests.support import osaka, retail, steam_boiler

PAYING = "/record/payment_received"
CORRECTION = {"type": "reading_corrected", "contract": "C1", "date": "2027-01-10", "index": 8000}


def application(story):
    return dict(as_typed(story.records[0]))


@pytest.mark.parametrize("record_type", FORM_TYPES)
def test_every_type_of_record_can_be_typed_into_its_form(empty_office, record_type):
    data = example(record_type) | {"type": record_type, "note": "why"}
    form = Form(record_fields(record_type, usable_reference(empty_office)), as_typed(data))
    assert parse_record(form.data() | {"type": record_type}) == parse_record(data)


def test_checking_shows_the_effect_in_yen_and_records_nothing(office, clerk):
    start = position(office)
    page = clerk.check("/record/reading_corrected", **CORRECTION)
    # 1,000 m³ less at January's 112.99 yen.
    assert "1,041,684 928,694 −112,990" in page.text
    assert "370,628 257,638" in page.text
    assert position(office) == start


def test_a_payment_moves_the_balance_and_no_bill(clerk):
    assert "Unpaid balance 1,041,684 706,156 −335,528" in clerk.check(PAYING, **PAYMENT).text


def test_a_price_shows_its_effect_on_every_contract(office, clerk):
    load(office, *steam_boiler(contract="C2").months(1).records)
    assert "−60,000" in clerk.check("/record/subsidy", month="2026-11", per_m3="10").text  # 2 × 3,000 m³ × 10 yen.


def test_an_application_shows_the_bills_that_it_is_expected_to_bring(clerk):
    page = clerk.check(
        "/record/applied", **application(steam_boiler(contract="C2", date="2027-01-11", customer="見本工業"))
    )
    assert "Forecast to 2028-01 0 4,166,736 +4,166,736" in page.text  # 8 × 335,528 + 4 × 370,628.


def test_an_error_keeps_what_was_typed_and_marks_its_field(clerk):
    page = clerk.check(PAYING, **PAYMENT | {"amount": "三万", "reference": "slip 7"})
    assert (page.status, page.sends["amount"], page.sends["reference"]) == (422, "三万", "slip 7")
    assert [control["name"] for control in page.all("input") if "aria-invalid" in control] == ["amount"]


@pytest.mark.parametrize(("typed", "amount"), [("３３５，５２８", 335_528), (" 1,000 ", 1000)])
def test_figures_may_be_full_width_and_grouped(office, clerk, typed, amount):
    clerk.enter(PAYMENT | {"amount": typed})
    assert last_event(office).record.amount == amount


def test_a_comma_that_groups_no_thousands_is_not_guessed_at(clerk):
    assert clerk.check(PAYING, **PAYMENT | {"amount": "33,55"}).status == 422


def test_a_blank_row_is_closed_up_so_that_an_error_names_the_row_on_the_page(clerk):
    typed = {"supplier": "osaka-gas", "date": "2026-01-01", "blocks.2.basic": "900", "blocks.2.unit": "x"}
    page = clerk.check("/record/general_rates", **typed)
    assert (page.status, page.sends["blocks.1.unit"]) == (422, "x")


def test_a_double_click_records_once_and_both_clicks_are_told_so(office, clerk):
    checked, start = clerk.check(PAYING, **PAYMENT).sends, position(office)
    with ThreadPoolExecutor(2) as pool:
        answers = list(pool.map(lambda _: clerk.post(PAYING, checked).headers["location"], range(2)))
    assert answers == ["/contracts/C1?done=recorded"] * 2
    assert position(office) == start + 1


def test_what_was_changed_after_checking_is_checked_again_and_not_recorded(office, clerk):
    start = position(office)
    page = clerk.send(PAYING, clerk.check(PAYING, **PAYMENT).sends | {"amount": "1000"})
    assert ("−1,000" in page.text, position(office)) == (True, start)


def test_a_stale_form_says_who_changed_what_and_can_be_sent_again(office, clerk, approver):
    checked = clerk.check(PAYING, **PAYMENT)
    approver.record(CORRECTION)
    stale = clerk.confirm(checked)
    assert (stale.status, last_event(office).record.type) == (409, "reading_corrected")
    assert "check the form again. Corrected reading 2027-01-10 approver" in stale.text
    assert "Recorded." in clerk.confirm(clerk.confirm(stale)).text


def test_a_form_goes_stale_from_when_it_was_opened(clerk, approver):
    opened = clerk.open(PAYING, contract="C1")
    approver.record(CORRECTION)
    assert clerk.send(PAYING, opened.sends | PAYMENT).status == 409


def test_a_change_to_another_contract_leaves_a_form_good(office, clerk):
    checked = clerk.check(PAYING, **PAYMENT)
    load(office, *steam_boiler(contract="C2").records)
    assert "Recorded." in clerk.confirm(checked).text


def test_conditions_are_judged_as_far_as_the_form_is_filled_in(clerk):
    def judged(**fields):
        found = clerk.call("/conditions", {"tariff": "osaka-cng-b", **fields}).json()["conditions"]
        return {one["clause"]: one["met"] for one in found}

    assert (judged()["§4(2)"], judged()["§4(5)"], judged(medium_pressure=True)["§4(5)"]) == (None, False, True)
    plan = {"monthly_usage": [15_000] * 12, "take_or_pay": 126_000}
    # A year's gas must be 600 times the flow.
    assert [judged(max_flow=flow, **plan)["§4(2)"] for flow in (300, 301, "3x")] == [True, False, None]


def test_an_unmet_condition_is_refused_with_its_clause(clerk):
    page = clerk.check("/record/applied", **application(osaka(contract="C2", max_flow=301)))
    assert page.status == 422
    assert "must be at least 600 and is 598 §4(2)" in page.text


def test_what_was_typed_for_another_tariff_is_left_out(office, clerk):
    clerk.enter(application(retail(contract="C2")) | {"max_flow": "30"})
    assert (last_event(office).record.contract, last_event(office).record.max_flow) == ("C2", None)


def test_a_bar_on_applying_stands_until_a_reason_is_given(office, clerk):
    Desk(office).on("2026-11-11").run()
    in_arrears = steam_boiler(contract="C2", date="2027-01-11")
    page = clerk.check("/record/applied", **application(in_arrears))
    assert [control["name"] for control in page.all("textarea") if "aria-invalid" in control] == ["override"]
    assert clerk.record(*in_arrears.records).json()["errors"][0]["field"] == "override"
    assert clerk.record(in_arrears.records[0] | {"override": "pays next week"}).json()["recorded"] == 1


def test_a_change_in_mid_term_ends_one_contract_and_begins_its_successor(office, clerk):
    typed = {"starts": "2027-01-11", "successor": "C2", "changes.max_flow": "35", "changes.override": "agreed"}
    page = clerk.send("/contracts/C1/change", clerk.check("/contracts/C1/change", **typed).sends | typed)
    assert page.response.url.path == "/contracts/C2"
    assert [(row.id, str(row.ends)) for row in statements.chain(office, "C2")] == [("C1", "2027-01-10"), ("C2", "None")]
    assert clerk.get("/contracts/C2").json()["terms"][0]["max_flow"] == 35


def test_an_upload_is_shown_before_it_is_recorded(office, clerk):
    start = position(office)
    preview = clerk.upload("入金.csv", "契約番号,入金日,入金額\nC1,2026/11/20,335528\n")
    assert ("−335,528" in preview.text, position(office)) == (True, start)
    assert "Recorded." in clerk.confirm(preview).text
    assert clerk.get("/contracts/C1").json()["balance"] == 706_156


def test_an_uploads_errors_are_listed_by_row_and_none_of_it_is_recorded(office, clerk):
    start = position(office)
    page = clerk.upload("入金.csv", "契約番号,入金日,入金額\nC1,2026/11/20,1\nC8,2026/13/1,2\nC9,2026/11/20,3\n")
    assert "3 C8 Day paid" in page.text
    assert "4 C9 Contract there is no such contract" in page.text
    assert (clerk.post(page.response.url.path).status_code, position(office)) == (422, start)


@pytest.mark.parametrize("contract", ["a/b", "..", "50%2F?#&", '<img src=x onerror="x">', "契約 1"])
def test_any_contract_number_has_its_own_page(office, clerk, contract):
    load(office, *steam_boiler(contract=contract).months(1).records)
    assert "335,528" in clerk.open(link("contracts", contract, "bills", "2026-11-10")).text
    assert clerk.get(link("contracts", contract)).json()["contract"] == contract
    assert link("contracts", contract) in [anchor["href"] for anchor in clerk.open("/contracts").all("a")]


def test_users_text_stays_text_on_every_page(office, clerk, approver):
    text = "\"'></textarea><b>{{ 7*7 }}</b>"
    load(office, *steam_boiler(contract=text, customer=text, address=text, note=text).months(3).records)
    Desk(office).on("2026-11-11").run()
    clerk.record(VOID | {"contract": text, "note": text})
    own = link("contracts", text)
    paths = ["/", "/contracts", own, f"{own}/bills/2026-11-10", f"{own}/whatif", "/invoices", "/audit", "/approvals/1"]
    paths += ["/accounts", link("accounts", text), link("reissue", numbers=text)]
    pages = [clerk.awaited(clerk.open(path)) for path in paths]
    pages += [clerk.check(PAYING, note=text), clerk.open(link("contracts", f"x{text}")), clerk.upload("x.csv", text)]
    assert [page.response.url for page in pages if page.all("b")] == []
    assert [page.response.url for page in pages[:-1] if text not in page.text] == []


def test_an_empty_ledger_says_how_to_begin_and_takes_its_first_application(serving, empty_office):
    clerk = Person(serving(empty_office), "clerk", "clerk")
    assert "Enter an application" in clerk.awaited(clerk.open("/")).text
    paths = ("/contracts", "/accounts", "/run", "/invoices", "/prices", "/audit", "/approvals", "/files", "/whatif")
    assert [clerk.open(path).status for path in paths] == [200] * 9
    assert "The first bill comes with the first reading" in clerk.enter(application(steam_boiler())).text
