import pytest

PAYMENT = {"type": "payment_received", "date": "2026-07-01", "amount": 1000, "invoice": "OSAKA-GAS-000001"}
ABOUT_THE_PAYER = ",請求先番号,請求先名,フリガナ,電話番号,メールアドレス", ",A1,見本,ミホン,055-000-0000,a@example.com"


def test_an_invoices_number_stands_for_its_contract(read):
    found = read("請求書番号,入金日,入金額\nＯＳＡＫＡ－ＧＡＳ－０００００１,2026/7/1,1000\n合計,,1000\n")
    assert found.records == [PAYMENT | {"contract": "(by invoice)"}]


def test_beside_a_contract_either_may_be_blank_but_not_both(read):
    header = "契約番号,請求書番号,入金日,入金額\n"
    found = read(f"{header}007,OSAKA-GAS-000001,2026/7/1,1000\n,OSAKA-GAS-000001,2026/7/1,1000\n007,,2026/7/1,5\n")
    assert [(one["contract"], "invoice" in one) for one in found.records] == [
        ("007", True),
        ("(by invoice)", True),
        ("007", False),
    ]
    assert read(f"{header},,2026/7/1,1000\n").refused(2, "contract")


def test_a_sheet_of_accounts_keeps_ids_and_names_whole(read):
    found = read('請求先番号,請求先名,適用開始日,振込人名義,合計請求\n００７,見本,R8.7.1,"ミホン・タロウ、A,B/C",○\n')
    details = {"account": "007", "date": "2026-07-01", "name": "見本", "combined": True}
    assert found.records == [{"type": "account", **details, "payer_names": ["ミホン・タロウ", "A,B/C"]}]
    assert read("請求先番号,請求先名\nA1,見本\n").refused(1, "account needs a column for date")


@pytest.mark.parametrize(
    ("header", "row", "record_type"),
    [
        ("契約番号,日付,指示数", "C1,2026/7/1,5", "meter_read"),
        ("契約番号,日付,最大時間流量", "C1,2026/7/1,5", "peak_recorded"),
        ("契約番号,入金日,金額", "C1,2026/7/1,5", "payment_received"),
        ("請求書番号,入金日,金額", "X-1,2026/7/1,5", "payment_received"),
        ("契約番号,日付,種類,金額,請求書番号", "C1,2026/7/1,overage,5,X-1", "settlement_agreed"),
        ("電気セット割の終了\n契約番号,日付", "C1,2026/7/1", "set_discount_ended"),
    ],
)
def test_telling_who_pays_does_not_change_a_sheets_type(read, header, row, record_type):
    found = read(f"{header}{ABOUT_THE_PAYER[0]}\n{row}{ABOUT_THE_PAYER[1]}\n")
    assert [record["type"] for record in found.records] == [record_type]


def test_a_contract_and_an_account_alone_are_a_change_of_account(read):
    assert read("契約番号,変更日,請求先番号\nC1,2026/7/1,A1\n").records[0]["type"] == "account_changed"
