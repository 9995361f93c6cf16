"""Sheets as offices lay them out."""

import pytest
from openpyxl.styles import Font

from adapters.files.editions import built_in_editions
from tests.adapters.files.sheets.support import HEADER, READING, as_xlsx, repacked

ROW = "007,2026/7/1,1234"
PAYMENT = {"type": "payment_received", "contract": "007", "date": "2026-07-01", "amount": 1234}
GENERIC = f"お客様番号,日付,金額\n{ROW}\n"


@pytest.mark.parametrize("title", ["返金一覧", "請求一覧", "7月 入金予定", "未収金残高"])
def test_a_title_that_denies_payments_refuses_them_unless_the_type_is_stated(read, title):
    assert read(f"{title}\n{GENERIC}").refused(2, title, "not payment_received")
    stated = read(f"{title}\n{GENERIC}", record_type="payment_received")
    assert stated.records == [PAYMENT]
    assert title in stated.warnings[0]


def test_a_files_name_and_a_sections_heading_are_titles_too(read):
    assert read(GENERIC, name="返金一覧.csv").refused(1, "返金一覧")
    assert read(f"入金一覧\n{GENERIC}【返金分】\n008,2026/7/2,500\n").refused(4, "返金分")


@pytest.mark.parametrize(
    ("sheet", "taken", "title"),
    [
        (GENERIC, "payment_received", "入金一覧"),
        ("お客様番号,お客様名,日付\n007,見本,2026/7/1\n", "name_changed", "名義変更届"),
    ],
)
def test_a_type_that_rests_on_generic_headings_needs_a_title_or_to_be_stated(read, sheet, taken, title):
    assert read(sheet).refused(1, f"may be {taken}", "--type")
    assert read(sheet, record_type=taken).records[0]["type"] == taken
    titled = read(f"{title}\n{sheet}")
    assert (titled.records[0]["type"], titled.warnings) == (taken, [])


@pytest.mark.parametrize(
    "sheet",
    [
        f"入金一覧（単位：千円）\n契約番号,入金日,入金額\n{ROW}\n",
        f"契約番号,入金日,入金額（千円）\n{ROW}\n",
        f"契約番号,入金日,入金額\n{ROW}\n※金額の単位は千円\n",
    ],
)
def test_figures_in_thousands_are_refused(read, sheet):
    [(_, problem)] = read(sheet).problems
    assert "千円" in problem


def test_a_struck_out_row_is_skipped_with_a_word(read):
    def strike(sheet):
        for cell in sheet[2]:
            cell.font = Font(strike=True)

    rows = [["契約番号", "入金日", "入金額"], ["007", "2026/7/1", 12340], ["007", "2026/7/1", 1234]]
    found = read(as_xlsx(rows, strike), name="sheet.xlsx")
    assert (found.records, found.warnings) == ([PAYMENT], ["sheet.xlsx:2: skipped: it is struck out"])


@pytest.mark.parametrize("mark", ["〃", "同上"])
def test_a_ditto_is_the_cell_above_but_never_a_figure(read, mark):
    names = read(f"契約番号,変更日,お客さま名\n007,2026/7/1,見本商事\n008,{mark},{mark}\n").records
    assert (names[1]["date"], names[1]["customer"]) == ("2026-07-01", "見本商事")
    assert read(f"契約番号,入金日,入金額\n{ROW}\n008,2026/7/1,{mark}\n").refused(3, "amount")


@pytest.mark.parametrize(
    "header",
    [
        "需要家番号,検針日,当月指針",
        "顧客番号,検針日,今回指針値",
        "お客様No.,検針日,メーター指針",
        "お客様コード,検針日,指針（今回）",
    ],
)
def test_the_usual_headings(read, header):
    assert read(f"{header}\n{ROW}\n").records == [READING]


def test_a_header_of_two_rows_merged_or_not(read):
    def merge(sheet):
        for span in ("A1:A2", "B1:B2", "C1:D1"):
            sheet.merge_cells(span)

    rows = [["お客様番号", "検針日", "指針"], [None, None, "前回", "今回"], ["007", "2026/7/1", 1000, 1234]]
    both = [READING | {"previous_index": 1000}]
    assert read(as_xlsx(rows, merge), name="sheet.xlsx").records == both
    assert read("お客様番号,検針日,指針,\n,,前回,今回\n007,2026/7/1,1000,1234\n").records == both


def test_a_forms_sections_subtotals_spare_rows_and_footer_are_no_records(read):
    lines = [
        f"No.,{HEADER},使用量",
        "【北地区】",
        f"1,{ROW},234",
        "北地区 小計,,,,234",
        "2,,,,0",
        "3,,,,0",
        "1 / 1 ページ",
    ]
    assert read("\n".join(lines)).records == [READING | {"usage": 234}]


def test_a_figure_without_its_contract_is_not_taken_for_a_caption(read):
    assert read(f"{HEADER}\n{ROW}\n,,999\n").problems[0][0] == 3


def test_a_record_with_no_id_and_no_date_is_not_taken_for_a_caption(read):
    found = read("type,contract,date,index,setting\nmeter_read,007,2026/7/1,1234\nsetting,,,,approval_limit\n")
    assert [one["type"] for one in found.records] == ["meter_read", "setting"]


def test_a_meter_that_was_not_read_is_skipped_but_a_usage_alone_is_refused(read):
    found = read(f"{HEADER}\n{ROW}\n008,2026/7/1,不在\n009,,\n")
    assert (found.records, found.warnings) == ([READING], ["sheet.csv:3: skipped 2 rows with no reading: 3, 4"])
    assert read(f"{HEADER},使用量\n008,2026/7/1,,30\n").refused(2, "index")


@pytest.mark.parametrize(
    "sheet",
    [
        "指針一覧\n契約番号,2026/6/10,2026/7/10,2026/8/10\n007,1000,1234,\n",
        "2026年度 指針\n契約番号,検針日,6月,7月,8月\n007,10,1000,1234,\n",
    ],
)
def test_a_column_for_each_month(read, sheet):
    assert read(sheet).records == [READING | {"date": "2026-06-10", "index": 1000}, READING | {"date": "2026-07-10"}]


def test_months_are_refused_if_they_hold_usage_or_tell_no_day(read):
    assert read("使用量一覧\n契約番号,2026/6/10,2026/7/10\n007,30,34\n").refused(2)
    unnamed = "契約番号,2026/6/10,2026/7/10\n007,30,34\n"
    assert read(unnamed).refused(1, "--type")
    assert len(read(unnamed, record_type="meter_read").records) == 2
    assert read("指針一覧\n契約番号,2026年6月,2026年7月\n007,1000,1234\n").refused(2, "on which day")


def test_a_line_break_in_an_address(read):
    [moved] = read('契約番号,変更日,住所\n007,2026/7/1,"見本町1-1\n見本ビル2階"\n').records
    assert moved["address"] == "見本町1-1 見本ビル2階"


def test_strict_open_xml(read):
    def strict(part):
        for usual, name in (
            (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
            (b"officeDocument/2006/relationships", b"officeDocument/relationships"),
        ):
            part = part.replace(b"schemas.openxmlformats.org/" + usual, b"purl.oclc.org/ooxml/" + name)
        return part

    book = repacked(as_xlsx([HEADER.split(","), ["007", "2026/7/1", 1234]]), "", strict)
    assert read(book, name="sheet.xlsx").records == [READING]


@pytest.mark.parametrize(
    ("kind", "flags"), [("通常", {}), ("推定", {"estimated": True}), ("最終検針", {"final": True})]
)
def test_the_kind_of_reading_and_the_peak_beside_it(read, kind, flags):
    peak = {"type": "peak_recorded", "contract": "007", "date": "2026-06-30", "flow": 31}
    assert read(f"{HEADER},検針区分,最大時間流量\n{ROW},{kind},31\n").records == [READING | flags, peak]


def test_an_unknown_kind_of_reading_is_refused(read):
    assert read(f"{HEADER},検針区分\n{ROW},その他\n").refused(2, "推定")


def test_a_plan_that_two_tariffs_name_alike_is_that_of_the_rows_tariff(read):
    retail = next(one.edition for one in built_in_editions() if one.edition.tariff == "tokyo-area-retail")
    data = retail.model_dump_json().replace('tokyo-area-retail"', 'twin"').replace('"otoku"', '"cheap"')
    editions = [retail, type(retail).model_validate_json(data)]
    rows = "契約番号,開始日,プラン,約款,お客さま名,供給地点,指示数\nR1,2026/7/1,おトクガス,{},見本商店,0012,0\n"
    plans = [read(rows.format(one.tariff), editions=editions).records[0]["plan"] for one in editions]
    assert plans == ["otoku", "cheap"]


@pytest.mark.parametrize("subtotal", ["〃,〃,小計,1234,", "007,2026/7/1,合　計,1234,", "〃,〃,〃,1234,小計"])
def test_a_subtotal_under_its_customers_id_and_date_is_no_payment(read, subtotal):
    found = read(f"契約番号,入金日,氏名,入金額,摘要\n007,2026/7/1,見本会計,1234,\n{subtotal}\n")
    assert (found.records, found.warnings) == ([PAYMENT], ["sheet.csv:3: skipped: a totals row"])


@pytest.mark.parametrize("heading", ["結果", "備考"])
@pytest.mark.parametrize(
    "word",
    [
        "資金不足",
        "返金",
        "取消済",
        "重複のため取消",
        "7/2入金取消（誤り）",
        "振替不能",
        "不渡り",
        "入金なし",
        "振込予定 7/30",
    ],
)
def test_a_status_or_a_note_that_denies_a_payment_refuses_it_unless_it_is_overruled(read, heading, word):
    sheet = f"契約番号,入金日,入金額,{heading},override\n{ROW},振替済,\n008,2026/7/1,800,{word},"
    assert all(read(sheet + no_reason).refused(3, word, "override") for no_reason in ("", "-", "なし", "×"))
    assert read(sheet + "通帳で確認済み").records[1]["override"] == "通帳で確認済み"


@pytest.mark.parametrize("status", ["未", "NG", "保留"])
def test_a_column_for_the_status_denies_with_less(read, status):
    assert read(f"契約番号,入金日,入金額,状態\n{ROW},{status}\n").refused(2, "status")


@pytest.mark.parametrize("words", ["未納分", "資金不足のため再振込", "取消分の再入金"])
def test_a_note_that_only_speaks_of_an_earlier_failure_is_a_payments(read, words):
    assert read(f"契約番号,入金日,入金額,備考\n{ROW},{words}\n").records == [PAYMENT | {"note": words}]


def test_an_estimate_that_only_the_note_tells_is_refused(read):
    assert read(f"{HEADER},備考\n{ROW},不在のため推定\n").refused(2, "検針区分")
    assert read(f"{HEADER},備考,検針区分\n{ROW},不在のため推定,推定\n").records[0]["estimated"]
    assert (
        read(f"{HEADER},お客様名,前回検針区分,備考\n{ROW},見込商店,推定,前回は推定。今回は推定ではない\n").records[0][
            "index"
        ]
        == 1234
    )


@pytest.mark.parametrize("amount", ["￥1,234-", "¥1,234.-", "金1,234円也"])
def test_a_sum_as_a_receipt_closes_it_but_a_bare_trailing_minus_is_in_doubt(read, amount):
    assert read(f'契約番号,振替日,入金額\n007,R8.7.1（祝）,"{amount}"\n').records == [PAYMENT]
    assert read("契約番号,入金日,入金額\n007,2026/7/1,1234-\n").refused(2, "amount")


def test_a_cash_books_receipts_are_payments_and_no_release_of_a_held_bill(read):
    found = read("現金出納帳\n日付,契約番号,摘要,入金,出金,残高\n2026/7/1,007,ガス代,1234,,55000\n")
    assert found.records == [PAYMENT | {"note": "ガス代"}]
    assert read("日付,契約番号,摘要\n2026/7/1,007,訪問\n").refused(1, "may be bill_released")


@pytest.mark.parametrize(
    "row", ["2,007,見本 計,2026/7/1,1234", "2,007,見本様小計,2026/7/1,1234", "記入例,008,見本,2026/7/1,5"]
)
def test_a_customers_subtotal_and_a_forms_example_are_skipped(read, row):
    found = read(f"No,契約番号,氏名,入金日,入金額\n1,007,見本設計,2026/7/1,1234\n{row}\n")
    assert found.records == [PAYMENT]
    assert found.warnings[0].startswith("sheet.csv:3: skipped")


@pytest.mark.parametrize(
    ("title", "sheet"),
    [
        ("閉栓一覧", f"{HEADER}\n{ROW}"),
        ("メーター取替一覧", f"契約番号,検針日,今回指針\n{ROW}"),
        ("入金一覧（税抜）", GENERIC),
        ("口座名義変更一覧", "契約番号,変更日,名義\n007,2026/7/1,ミホン"),
    ],
)
def test_a_title_that_names_another_event_refuses_the_sheet(read, title, sheet):
    assert read(f"{title}\n{sheet}").refused(2, title)


@pytest.mark.parametrize("header", ["契約番号,変更日,旧名義,新名義", "契約番号,変更日,お客様名,\n,,変更前,変更後"])
def test_of_two_names_the_new_one_is_the_holders(read, header):
    assert read(f"名義変更届\n{header}\n007,2026/7/1,見本一郎,見本花子\n").records[0]["customer"] == "見本花子"


@pytest.mark.parametrize(
    ("sheet", "word"),
    [
        ("契約番号,入金日,入金額,摘要\n007,2026/7/1,1234,{}", "前月繰越"),
        ("契約番号,入金日,入金額,摘要\n007,2026/7/1,1234,{}", "12月分請求"),
        ("契約番号,変更日,お客様名,備考\n007,2026/7/1,見本,{}", "取下げ"),
        ("契約番号,変更日,お客様名\n007,2026/7/1,{}", "見本一郎→見本花子"),
        ("契約番号,変更日,お客様名\n007,2026/7/1,{}", "変更なし"),
        (f"{HEADER},状態\n{ROW},{{}}", "取消"),
        (f"{HEADER},備考\n{ROW},{{}}", "閉栓"),
    ],
)
def test_words_that_cast_doubt_on_a_row_refuse_it(read, sheet, word):
    assert read(sheet.format(word)).refused(2, word)
