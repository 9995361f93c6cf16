"""A contract's life in real Chromium. Its figures are those of `tests.support.steam_boiler`."""

import threading
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from adapters.usecases.auditing import dossier_check
from adapters.web import server
from adapters.web.access import users
from adapters.web.site import Site
from tests.adapters.desk import ISSUER, SUPPLIER, Desk
from tests.adapters.printed import text_of
from tests.adapters.web import chromium
from tests.adapters.web.support import LIMIT, PASSWORD, load, position
from tests.bank_files import AGENT, notice, till
from tests.mail_server import RETAILER
from tests.support import NEUTRAL_FUEL, fuel_prices, retail, steam_boiler

PATIENCE = 30_000
"""Milliseconds. Other tests may be keeping the machine busy."""


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium.installed())


@pytest.fixture
def signed_in(browser, empty_office):
    """Opens a window for a new user. The test fails if any window logs an error or asks another host."""
    listener, running = server.listen("127.0.0.1", 0), server.server_for(empty_office)
    thread, address = threading.Thread(target=running.run, args=([listener],)), server.address_of(listener)
    contexts, errors = [], []
    thread.start()

    def open_window(role, locale="en-GB", **options):
        users.add(empty_office, role, role, PASSWORD)
        contexts.append(browser.new_context(base_url=address, locale=locale, **options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", errors.append)
        page.on("request", lambda request: request.url.startswith(address) or errors.append(request.url))
        page.goto("/")
        page.locator("#name").fill(role)
        page.locator("#password").fill(PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_url("/")
        return page

    def on(day):
        running.config.app.state.site = Site(Desk(empty_office).on(day).office)

    open_window.on = on
    yield open_window
    for context in contexts:
        context.close()
    running.should_exit = True
    thread.join()
    assert errors == []


def press(page, name):
    page.get_by_role("button", name=name).click()


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name, exact=True).first.click()


def fill(page, fields):
    for label, value in fields.items():
        page.get_by_role("main").get_by_label(label).first.fill(value)


def shows(page, text):
    expect(page.get_by_role("main")).to_contain_text(text, use_inner_text=True)


def apply(page):
    follow(page, "New application")
    expect(page.get_by_label("Contracted flow")).to_be_hidden()
    page.get_by_label("Tariff").select_option("yamanashi-steam-boiler")
    conditions = page.locator("#conditions")
    expect(conditions).to_contain_text("Waits for: Contracted flow")
    fill(page, {"Contract required": "C1", "First day of supply": "2026-10-11", "Customer required": "見本商事"})
    fill(page, {"Supply point": "site-1", "Index": "0", "Contracted flow": "30"})
    page.get_by_label("Jan", exact=True).evaluate(
        """input => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", Array(12).fill("3,000").join("\\t"));
            input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }"""
    )
    expect(conditions.get_by_text("Not met")).to_have_count(2)
    page.get_by_label("Drying furnace").check()
    page.get_by_label("Accepts curtailment").check()
    expect(conditions.get_by_text("Not met")).to_have_count(0)
    expect(conditions).not_to_contain_text("Waits for")
    press(page, "Check it")
    press(page, "Record it")
    shows(page, "Recorded.")


def read_the_meter(page, office):
    follow(page, "Meter reading")
    fill(page, {"Reading day required": "2026-11-10", "Index": "300"})
    press(page, "Check it")
    expect(page.locator("#preview")).to_be_focused()
    fill(page, {"Index": "３，０００"})
    expect(page.locator("#preview")).to_have_count(0)
    press(page, "Check it")
    shows(page, "+335,528")
    start = position(office)
    page.get_by_role("button", name="Record it").dblclick()
    shows(page, "Recorded.")
    assert position(office) == start + 1

    follow(page, "Upload")
    readings = "契約番号,検針日,指示数\r\nC1,2026/12/10,6000\r\nC1,2027/1/10,9000\r\n".encode("cp932")
    page.get_by_label("File required").set_input_files({"name": "検針.csv", "mimeType": "text/csv", "buffer": readings})
    press(page, "Check it")
    shows(page, "+706,156")
    press(page, "Record it")
    shows(page, "Recorded.")


def run(page, documents, amount):
    follow(page, "Monthly run")
    press(page, "Rehearse the run")
    shows(page, amount)
    press(page, "Issue them")
    shows(page, f"Documents issued: {documents}.")


def dispute(page):
    follow(page, "2027-01-10")
    shows(page, "Credit note")
    shows(page, "Then 370,628 yen → now 257,638 yen")
    slider = page.get_by_role("slider")
    slider.press("Home")
    shows(page, "this bill was not known yet")
    slider.press("End")
    shows(page, "Then 257,638 yen → now 257,638 yen")
    with page.expect_download() as dossier:
        page.get_by_role("link", name="Download the dossier").click()
    assert dossier_check.verify_dossier(Path(dossier.value.path())).faults == []
    with page.expect_download() as pdf:
        page.get_by_role("link", name="PDF").first.click()
    assert Path(pdf.value.path()).read_bytes().startswith(b"%PDF")


def test_a_contract_goes_from_application_to_cancellation(signed_in, empty_office):
    load(empty_office, ISSUER, *fuel_prices(NEUTRAL_FUEL["yamanashi-steam-boiler"]))
    page = signed_in("clerk")
    apply(page)
    read_the_meter(page, empty_office)
    run(page, 3, "1,041,684")

    follow(page, "2027-01-10")
    follow(page, "Correct the reading")
    fill(page, {"Index": "8000"})
    press(page, "Check it")
    press(page, "Record it")
    shows(page, "Recorded.")
    run(page, 1, "−112,990")  # 1,000 m³ at January's 112.99 yen.
    dispute(page)

    follow(page, "C1")
    page.goto(page.get_by_role("main").get_by_role("link", name="What-if").get_attribute("href"))
    page.get_by_text("Another flow, plan or tariff").click()
    fill(page, {"Contracted flow": "40"})
    press(page, "Price it")
    expect(page.locator("#result + dl")).to_contain_text(
        "+116,064"
    )  # Twelve months of 967.27 × 10, each cut to the yen.
    expect(page.get_by_role("img", name="before and after")).to_be_visible()

    follow(page, "Overview")
    page.get_by_text("Record…").click()
    follow(page, "Cancellation")
    fill(page, {"Day supply ends": "2027-01-10"})
    page.get_by_label("Reason").select_option("customer_request")
    press(page, "Check it")
    shows(page, "+284,922")  # Nine remaining months of 31,658.10.
    press(page, "Record it")
    shows(page, "Ends 2027-01-10")

    second = signed_in("approver", "ja-JP")
    page.locator("#charges").get_by_role("link").first.click()
    follow(page, "Waiver")
    fill(page, {"Note": "工場の閉鎖"})
    press(page, "Check it")
    press(page, "Ask for approval")
    shows(page, "Sent for approval")

    second.reload()
    follow(second, "承認待ちの申請が 1 件あります")
    follow(second, "#1 免除")
    shows(second, "−284,922")
    press(second, "承認して記録する")
    shows(second, "承認済み")
    second.keyboard.press("/")
    second.keyboard.type("ｃ１")
    second.keyboard.press("Enter")
    second.wait_for_url("/contracts?*")
    follow(second, "C1")
    shows(second, "clerk (画面) 承認 approver")


def confirm(page, fields):
    fill(page, fields)
    press(page, "内容を確認")
    press(page, "この内容で記録する")
    shows(page, "記録しました。")


def step(page, done, link):
    follow(page, "ホーム")
    shows(page, f"{done} / 5 済み")
    follow(page, link)


def test_an_office_goes_in_japanese_from_an_empty_ledger_to_a_closed_month(signed_in):
    """One person, and no terminal. The month is `tests.support.retail`'s 4,917 yen."""
    signed_in.on("2026-11-20")
    page, price = signed_in("admin", "ja-JP"), str(NEUTRAL_FUEL["tokyo-area-retail"])
    step(page, 0, "発行者を登録")
    page.locator("[name=supplier]").select_option("tokyo-area-retailer")
    confirm(page, {"名称": "見本ガス株式会社", "登録番号": "T9234567890123"})

    step(page, 1, "申込みを入力")
    page.locator("[name=tariff]").select_option("tokyo-area-retail")
    page.locator("[name=plan]").select_option("otoku")
    confirm(page, {"供給開始日": "2026-10-10", "お客さま名": "見本花子", "供給地点": "1001", "指示数": "0"})

    step(page, 2, "口座振替を設定")
    collector = page.locator("[id='f-collectors.tokyo-area-retailer']")
    collector.locator("summary").click()
    bank = {"code": "12345", "name": "ミホンガス", "bank_code": "9999", "branch_code": "001", "account_number": "1"}
    for name, value in (bank | {"bank_name": "ミホン", "branch_name": "ホンテン"}).items():
        collector.locator(f"[name$='.{name}']").fill(value)
    collector.locator("select").select_option("ordinary")
    press(page, "変更を記録する")
    shows(page, "記録しました。")
    step(page, 3, "上限を設定")
    page.locator("[name='figures.approval_limit']").fill("100,000")
    press(page, "変更を記録する")
    shows(page, "記録しました。")

    follow(page, "契約")
    follow(page, "C-0001")
    follow(page, "検針")
    confirm(page, {"検針日": "2026-11-10", "指示数": "30"})
    step(page, 4, "原料価格を入力")
    confirm(page, {"LNG": price, "LPG": price})
    follow(page, "ホーム")
    expect(page.locator("#checklist")).to_have_count(0)

    follow(page, "月次請求へ")
    press(page, "発行内容を確認")
    press(page, "全件を CSV で作成")
    with page.expect_download() as rehearsal:
        page.get_by_role("link", name="ダウンロード").click()
    assert "C-0001,見本花子,発行予定,請求書,2026/11/10,ガス料金,4917," in Path(rehearsal.value.path()).read_text(
        "utf-8"
    )
    press(page, "この内容で発行する")
    shows(page, "1 件を発行しました。")

    follow(page, "C-0001")
    follow(page, "入金")
    confirm(page, {"入金日": "2026-11-20", "金額": "4917"})
    signed_in.on("2026-12-01")
    follow(page, "月次締め")
    press(page, "金額を確認")
    press(page, "この内容で締める")
    # Brought forward, sales, the tax in them at 10/110, receipts, write-offs, and carried forward.
    expect(page.locator("tr", has_text="2026-11").locator("td")).to_have_text(
        ["2026-11", "0", "4,917", "447", "4,917", "0", "0"]
    )


def test_a_record_needs_no_javascript(signed_in, office):
    page = signed_in("clerk", java_script_enabled=False)
    page.goto("/record/payment_received?contract=C1")
    fill(page, {"Day paid": "2026-11-20", "Amount": "335528"})
    page.keyboard.press("Enter")
    press(page, "Record it")
    shows(page, "706,156")


def is_stopped(page, signed_in, office, *said):
    """The clerk is told, can only ask, and records nothing. The approver is told the same."""
    start = position(office)
    press(page, "Check it")
    for text in (*said, "This waits for an approver"):
        expect(page.locator("#preview")).to_contain_text(text)
    expect(page.get_by_role("button", name="Record it")).to_have_count(0)
    press(page, "Ask for approval")
    shows(page, "Sent for approval")
    second = signed_in("approver")
    second.goto("/approvals/1")
    for text in said:
        expect(second.locator("#preview")).to_contain_text(text)
    fill(second, {"Reason": "確認してください"})
    press(second, "Reject")
    shows(second, "Rejected")
    assert position(office) == start


def test_a_fuel_price_with_a_digit_missing_is_stopped(signed_in, office):
    Desk(office).load(LIMIT).on("2027-01-16").run()
    price, page = str(NEUTRAL_FUEL["yamanashi-steam-boiler"]), signed_in("clerk")
    page.goto("/record/fuel_prices?window_end=2026-08")
    fill(page, {"LNG": price[:-1]})
    page.locator("[name=corrects]").check()
    is_stopped(page, signed_in, office, "is far from", "lowers what is owed by", "prices already billed")


def test_ticking_unavoidable_is_stopped(signed_in, office):
    load(office, LIMIT)
    page = signed_in("clerk")
    page.goto("/record/cancelled?contract=C1")
    fill(page, {"Day supply ends": "2027-01-10"})
    page.get_by_label("Reason").first.select_option("customer_request")
    page.locator("[name=unavoidable]").check()
    is_stopped(page, signed_in, office, "lowers what is owed by 284,922 yen")  # Nine remaining months of 31,658.10.


def test_credits_are_cleared_by_keyboard(shared, signed_in):
    page, content = signed_in("clerk"), notice(("ｱ", 335_528), ("ｲ", 7), ("ｳ", 335_528))
    page.goto("/bank/statements")
    page.locator("#f-file").set_input_files({"name": "bank.txt", "mimeType": "text/plain", "buffer": content})
    press(page, "Check it")
    press(page, "Record it")
    for payer, keys in [
        ("ア", ["2", "Enter"]),
        ("イ", ["ArrowDown", "Space", "Enter"]),
        ("イ", ["Tab"] * 4 + ["Enter", "Tab", "Enter"]),  # Enter in the note does nothing.
    ]:
        page.wait_for_load_state()
        expect(page.locator(".credit:focus-within h2")).to_contain_text(payer)
        with page.expect_navigation():
            for key in keys:
                page.keyboard.press(key)
    expect(page.locator("tr", has_text="20261120-1")).to_contain_text("C2")
    expect(page.locator("tr", has_text="20261120-2")).to_contain_text("Not a customer's")
    expect(page.locator("tr", has_text="20261120-3")).to_contain_text("C1")


def test_a_slip_goes_in_japanese_from_its_invoice_to_its_payout(shared, signed_in):
    page = signed_in("admin", locale="ja-JP")
    follow(page, "設定")
    for name, value in AGENT.items():
        page.locator(f"[name='slip_agents.{SUPPLIER}.{name}']").evaluate("one => one.closest('details').open = true")
        page.locator(f"[name='slip_agents.{SUPPLIER}.{name}']").fill(value)
    press(page, "変更を記録する")
    shared.load(steam_boiler(contract="S", site="site-S", customer="例示工業", date="2026-12-11").records[0])
    page.goto("/record/payment_method?contract=S")
    fill(page, {"適用開始日": "2026-12-11"})
    page.get_by_label("支払方法").select_option("slip")
    press(page, "内容を確認")
    press(page, "この内容で記録する")
    shows(page, "記録しました。")
    [invoice] = [one for one in shared.add("meter_read", "2027-01-10", "S", index=1000).run() if one.contract == "S"]
    assert "払込取扱票" in text_of(page.request.get(f"/api/invoices/{invoice.number}/pdf").body())

    def upload(address, content):
        page.goto(address)
        page.locator("#f-file").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": content})
        press(page, "内容を確認")
        press(page, "この内容で記録する")

    upload("/uploads", till(("02", invoice.barcode, "20270116", 0)))
    page.goto(f"/invoices?q={invoice.number}")
    expect(page.locator("tr", has_text=invoice.number)).to_contain_text("入金済み")
    upload(
        "/bank/statements", f"年月日,お預入れ,お取り扱い内容\n2027/1/16,{invoice.amount - 66},ミホンシュウノウ".encode()
    )
    page.get_by_text("収納代行・カード会社からの送金").click()
    page.get_by_label("収納手数料").fill("66")
    press(page, "払込票の送金")
    expect(page.locator("tr", has_text="20270116-1")).to_contain_text("66")
    shows(page, "未消込の入金はありません。")


def test_new_prices_go_from_their_form_to_a_mailed_notice(signed_in, empty_office, inbox):
    account = {"type": "account", "account": "C1", "date": "2026-10-10", "name": "見本", "email": "a@example.com"}
    load(empty_office, *retail().months(3).journal(), RETAILER, account | {"delivery": "email"})
    page = signed_in("clerk", "ja-JP")
    page.get_by_role("link", name="料金改定").click()
    page.locator("#tokyo-area-retail").get_by_role("link", name="新しい料金を入力").click()
    page.get_by_label("実施日 必須").fill("2027-04-01")
    page.locator('input[value="130.46"]').first.fill("１３１．４６")
    page.get_by_role("button", name="お客さまへの影響を確認").click()
    expect(page.get_by_role("row").filter(has_text="C1")).to_contain_text("4,9174,947+30")
    page.get_by_role("button", name="この料金で登録する").click()
    for button in ("改定のお知らせを作成", "書面を作成する", "メール送信へ", "送信する"):
        page.get_by_role("button", name=button).click()
    expect(page.get_by_text("1 件を送信しました")).to_be_visible()
    assert all(words in inbox.pdf(0) for words in ("ガス料金改定のお知らせ", "4,917円4,947円", "130.46131.46"))
    page.goto("/accounts/C1")
    expect(page.locator("#deliveries")).to_contain_text("a@example.com")
