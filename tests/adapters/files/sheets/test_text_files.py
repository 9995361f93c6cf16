import pytest

from adapters.files.sheets.grids import grid
from tests.adapters.files.sheets.support import HEADER, READING

NAMES = "契約番号,変更日,お客さま名\n007,2026-07-01,{}\n"
ASCII_NAMES = "name change\ncontract,date,customer\n007,2026-07-01,{}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16", "euc_jp", "iso2022_jp"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", [",", "\t", ";"])
def test_encoding_line_end_and_delimiter_do_not_matter(read, encoding, end, delimiter):
    text = f"{HEADER},備考\n007,2026-07-01,1234,見本の工場".replace(",", delimiter).replace("\n", end)
    found = read(text.encode(encoding))
    assert (found.records, found.warnings) == ([{**READING, "note": "見本の工場"}], [])


@pytest.mark.parametrize("form", [NAMES, ASCII_NAMES])
@pytest.mark.parametrize("name", ["髙見本　﨑①", "ｶ)ﾐﾎﾝ ＡＢＣ", "見本ABC表"])
def test_a_name_in_cp932_is_stored_as_typed(read, form, name):
    assert read(form.format(name).encode("cp932")).records[0]["customer"] == name


def test_utf_16_without_its_mark_needs_the_encoding_named(read):
    content = NAMES.format("見本").encode("utf-16-le")
    assert read(content).refused(0, "--encoding")
    assert read(content, encoding="utf-16-le").records[0]["customer"] == "見本"


def test_bytes_that_read_in_two_encodings_need_the_encoding_named(read):
    content = ASCII_NAMES.format("ﾐﾎﾝﾔ").encode("cp932")
    assert read(content).refused(0, "unclear", "--encoding")
    assert read(content, encoding="sjis").records[0]["customer"] == "ﾐﾎﾝﾔ"
    assert read(content, encoding="rot13").refused(0, "cannot be read as 'rot13'")


def test_a_western_code_page_needs_the_encoding_named(read):
    content = ASCII_NAMES.format("Café").encode("cp1252")
    assert read(content).refused(0, "--encoding")
    assert read(content, encoding="cp1252").records[0]["customer"] == "Café"


def test_mixed_encodings_are_refused(read):
    assert read(NAMES.format("見本").encode() + "008,2026-07-01,見本".encode("cp932")).refused(0, "damaged")


def test_a_character_already_lost_is_not_stored_silently(read):
    assert read(NAMES.format("\ufffd本")).refused(2, "customer", "lost")
    assert read(NAMES.format("?本")).refused(2, "customer", "lost in saving")


@pytest.mark.parametrize(
    "header",
    [
        "contract,date,index",
        " CONTRACT , Date ,Index (m³)",
        "契約 番号,　検針日　,指示数（㎥）",
        "ＣＯＮＴＲＡＣＴ,Reading day,index_m3",
        "契約番号 (contract),検針日(YYYY/MM/DD),今回指示数[m3]",
        "契約番号,検針日,指示数（?）",
        "お客様番号※必須,日付,指針",
    ],
)
def test_a_heading_may_be_in_either_language_with_spaces_or_a_unit(read, header):
    found = read(f"{header}\n007,2026-07-01,1234\n")
    assert (found.records, found.warnings) == ([READING], [])


def test_columns_may_stand_in_any_order(read):
    assert read('指示数,契約番号,検針日\n"1,234㎥",００７,R8.7.1\n').records == [READING]


@pytest.mark.parametrize("heading", ["入金額（千円）", "入金額(税抜)", "入金額(㎥)", "入金額(前月)"])
def test_a_heading_that_changes_the_meaning_is_another_column(read, heading):
    assert read(f"契約番号,入金日,{heading}\n007,2026-07-01,12\n").refused(1, "needs a column for amount", heading)


def test_yen_in_the_index_column_is_refused(read):
    assert read(f"{HEADER}\n007,2026-07-01,1234円\n").refused(2, "index", "unit", "column C")


def test_titles_and_empty_rows_are_passed_over_and_rows_keep_their_numbers(read):
    found = read(f"sep=,\n7月 検針表,,\n日付,2026/7/2\n\n{HEADER}\n,,\n007,2026-07-01,1234\n{HEADER}\n \n\x1a")
    assert (found.records, found.rows, found.warnings) == ([READING], [7], [])


def test_a_row_of_units_is_passed_over_unless_it_scales_the_figures(read):
    text = "契約番号,入金日,入金額\n,,（{}）\n007,2026-07-01,12\n"
    assert read(text.format("円")).records[0]["amount"] == 12
    assert read(text.format("千円")).refused(2, "amount", "千円")


def test_two_columns_of_notes_are_both_kept(read):
    assert read(f"{HEADER},備考,メモ\n007,2026-07-01,1234,甲,乙\n").records == [{**READING, "note": "甲\n乙"}]


def test_a_record_above_the_header_is_not_dropped_silently(read):
    found = read(f"008,2026-07-01,99\n{HEADER}\n007,2026-07-01,1234\n")
    assert found.warnings == ["sheet.csv:1: not read: it stands above the header"]


def test_an_extra_column_draws_one_warning(read):
    found = read(f"{HEADER},天候,気温\n" + "007,2026-07-01,1234,晴,28\n" * 2)
    assert found.records == [READING] * 2
    assert [warning.split("'")[1] for warning in found.warnings] == ["天候", "気温"]


@pytest.mark.parametrize(
    "total", ["合計,,1234", ",合　計,1234", "Total,,1234", "7月 小計,1件,1234", "計,,", "Grand total:,,1"]
)
def test_a_totals_row_is_skipped_with_a_word(read, total):
    found = read(f"{HEADER}\n007,2026-07-01,1234\n{total}\n")
    assert (found.records, found.warnings) == ([READING], ["sheet.csv:3: skipped: a totals row"])


def test_a_real_row_is_never_taken_for_totals(read):
    assert read(f"{HEADER}\nTOTAL,2026-07-01,1234\n").records == [{**READING, "contract": "TOTAL"}]
    assert read(f"{HEADER},備考\n007,,1234,合計\n").refused(2, "date", "required")
    assert [row for row, _ in read(f"{HEADER}\n,,1234\n").problems] == [2, 2]


@pytest.mark.parametrize(
    "text",
    [f"{HEADER}\n007,2026-07-01,1,234", f"{HEADER},備考\n007,2026-07-01,1,234,", f"{HEADER},,\n007,2026-07-01,1,234,"],
)
def test_a_number_cut_by_a_bare_comma_is_refused(read, text):
    assert read(text).refused(2, "more cells than the header")


def test_an_open_quotation_mark_does_not_swallow_rows(read):
    assert read(f'{HEADER},備考\n007,2026-07-01,1234,"a\n008,2026-07-01,1,b\n').refused(2, "quotation mark")


def test_two_columns_for_one_field_must_agree(read):
    assert read(f"{HEADER},index\n007,2026-07-01,1234,1234\n").records == [READING]
    assert read(f"{HEADER},index\n007,2026-07-01,1234,1000\n").refused(2, "index", "two columns")


def test_an_id_that_excel_rounded_is_refused(read):
    text = "contract,date,tariff,customer,site,index\n007,2026-07-01,sendai-seasonal,見本,{},0\n"
    assert read(text.format("1.23E+16")).refused(2, "007", "site", "1.23E+16", "lost digits")
    assert read(text.format('="00123"')).records[0]["site"] == "00123"


def test_every_bad_cell_is_named_with_its_row(read):
    found = read(f"{HEADER}\n007,03/04/2027,#N/A\n008,2026-07-01,-1\n")
    assert [(row, text.split(": ")[:2]) for row, text in found.problems] == [
        (2, ["007", "meter_read.date"]),
        (2, ["007", "meter_read.index"]),
        (3, ["008", "meter_read.index"]),
    ]


def test_a_decimal_that_europe_would_read_otherwise_is_refused_in_a_semicolon_file(read):
    assert read("window_end;lng\n2026-07;84,750\n").refused(2, "decimal mark")
    assert read("window_end;lng\n2026-07;84750\n").records[0]["lng"] == "84750"


@pytest.mark.parametrize("text", ["", "007,2026-07-01,1234\n", "contract|date|index\n", "<html><table></table></html>"])
def test_a_file_without_a_header_is_refused(read, text):
    assert read(text).refused(0, "no header")


def test_a_header_alone_draws_a_warning(read):
    assert read(HEADER).warnings == ["sheet.csv:1: there are no records under the header"]


def test_a_row_past_the_limit_is_refused(read):
    assert read(f"{HEADER}\n007{',1' * grid.MOST_COLUMNS}").refused(2, "1,000 columns")
    assert read(f"{HEADER}\n007,{'9' * grid.LONGEST_ROW}").refused(2, "100,000 characters")
    assert read(f'{HEADER}\n007,"' + "9\n" * grid.LONGEST_ROW).refused(2, "100,000 characters")


def test_more_lines_than_the_limit_are_refused_even_if_empty(read):
    assert read("\n" * (grid.MOST_LINES + 1)).refused(0, "5,000,000 lines")


def test_a_file_past_the_limit_is_refused_unread(cli, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(grid.LARGEST_FILE + 1)
    ran = cli("import", "big.csv")
    assert (ran.code, ran.err) == (1, "error: big.csv: is larger than 100 MB; split it\n")
