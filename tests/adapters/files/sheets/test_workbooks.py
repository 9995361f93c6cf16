import io
import zipfile
from datetime import date, datetime

import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from adapters.files.sheets.grids import grid
from tests.adapters.files.sheets.support import HEADER, READING, as_xlsx, repacked

HEAD, ROW = HEADER.split(","), ["007", date(2026, 7, 1), 1234]
SHEET = "sheet1.xml"


@pytest.fixture
def book(read):
    return lambda rows, change=None, **options: read(as_xlsx(rows, change), "book.xlsx", **options)


def formatted(cell, number_format):
    return lambda sheet: setattr(sheet[cell], "number_format", number_format)


@pytest.mark.parametrize("day", [date(2026, 7, 1), datetime.fromisoformat("2026-07-01 09:30"), 20260701, "R8.7.1"])
def test_a_date_may_be_a_date_cell_a_number_or_text(book, day):
    found = book([["検針表"], [], [None, *HEAD], [None, "007", day, 1234]])
    assert (found.records, found.rows, found.warnings) == ([READING], [4], [])


def test_a_workbook_may_count_days_from_1904(book):
    def change(sheet):
        sheet.parent.epoch, sheet["B2"].number_format = MAC_EPOCH, "yyyy/m/d"

    assert book([HEAD, ["007", 46204 - 1462, 1234]], change).records == [READING]


def test_japanese_excels_own_era_format_is_a_date(read):
    content = as_xlsx([HEAD, ["007", 46204, 1234]], formatted("B2", "mm-dd-yy"))
    content = repacked(content, "styles.xml", lambda xml: xml.replace(b'numFmtId="14"', b'numFmtId="58"'))
    assert read(content, "book.xlsx").records == [READING]


def test_a_bare_day_count_is_refused(book):
    assert book([HEAD, ["007", 46204, 1234]]).refused(2, "date format")


def test_a_number_formatted_with_zeros_is_the_id_that_it_shows(book):
    found = book([HEAD, [7, *ROW[1:]]], formatted("A2", "000"))
    assert (found.records, found.warnings) == ([READING], [])


def test_a_bare_number_as_an_id_draws_a_warning(book):
    found = book([HEAD, [7, *ROW[1:]]])
    assert found.records == [{**READING, "contract": "7"}]
    assert "leading zeros" in found.warnings[0]


@pytest.mark.parametrize(
    ("value", "number_format", "cause"),
    [
        (1.23e16, "General", "15 digits"),
        (12345678901234567, "0", "15 digits"),
        (7, '"C-"000', "turned into a number"),
        (1.1, "General", "turned into a number"),
        (date(2026, 1, 2), "m-d", "turned into a number or date"),
    ],
)
def test_an_id_that_excel_changed_is_refused(book, value, number_format, cause):
    assert book([HEAD, [value, *ROW[1:]]], formatted("A2", number_format)).refused(2, "contract", cause)


def test_binary_noise_is_not_part_of_a_number(book):
    assert book([["month", "per_m3"], [date(2026, 7, 1), 0.1 + 0.2]]).records[0]["per_m3"] == "0.3"


def test_a_month_that_excel_took_for_a_decimal_is_refused(book):
    assert book([["month", "per_m3"], [2026.10, 8]]).refused(2, "month", "turned into a number")


def test_a_formula_counts_by_its_saved_result(read):
    unsaved = as_xlsx([HEAD, ["007", ROW[1], "=1000+234"]])

    def with_result(value):
        return read(repacked(unsaved, SHEET, lambda xml: xml.replace(b"<v />", b"<v>%d</v>" % value)), "book.xlsx")

    assert with_result(1234).records == [READING]
    assert with_result(0).refused(2, "index", "never calculated")
    assert read(unsaved, "book.xlsx").refused(2, "index", "never calculated")


def test_an_optional_cell_with_an_error_is_not_taken_for_empty(book):
    assert book([[*HEAD, "推定"], [*ROW, "#REF!"]]).refused(2, "estimated", "#REF!")


def test_a_totals_row_may_hold_a_formula(book):
    assert book([HEAD, ROW, ["合計", None, "=SUM(C2:C2)"]]).records == [READING]


def test_hidden_rows_are_read_with_a_warning(book):
    found = book([HEAD, ROW], lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True))
    assert found.records == [READING]
    assert found.warnings == ["book.xlsx:2: hidden rows are read too; this is the first"]


def test_rows_share_a_merged_date_but_not_a_merged_figure(book):
    rows = [HEAD, ROW, ["008", None, 5], ["009", None, 6]]
    found = book(rows[:3], lambda sheet: sheet.merge_cells("B2:B3"))
    assert found.records == [READING, {**READING, "contract": "008", "index": 5}]
    assert book(rows, lambda sheet: sheet.merge_cells("B2:B3")).refused(4, "date", "required")
    assert book([HEAD, ROW, ["008", ROW[1]]], lambda sheet: sheet.merge_cells("C2:C3")).refused(3, "index", "merged")


def test_a_wrong_stated_size_drops_no_row(read):
    content = repacked(as_xlsx([HEAD, ROW, ROW]), SHEET, lambda xml: xml.replace(b"A1:C3", b"A1:B2"))
    assert read(content, "book.xlsx").records == [READING] * 2


def second_sheet(*rows, state="visible"):
    def change(first):
        sheet = first.parent.create_sheet("二枚目")
        sheet.sheet_state = state
        for row in rows:
            sheet.append(row)

    return change


def test_a_sheet_that_is_not_read_is_named(book):
    cover = book([["表紙"]], second_sheet(HEAD, ROW))
    assert (cover.records, cover.warnings) == (
        [READING],
        ["book.xlsx: sheet 'Sheet' is not read: it has no known header"],
    )
    hidden = book([HEAD, ROW], second_sheet(HEAD, ROW, state="hidden"))
    assert (hidden.records, hidden.warnings) == ([READING], ["book.xlsx: sheet '二枚目' is not read: it is hidden"])


def test_of_several_tables_the_user_chooses(book):
    change = second_sheet(HEAD, ["008", *ROW[1:]])
    assert book([HEAD, ROW], change).refused(0, "'Sheet', '二枚目'", "--sheet")
    assert book([HEAD, ROW], change, sheet="二枚目").records == [{**READING, "contract": "008"}]
    assert book([HEAD, ROW], change, sheet="三枚目").refused(0, "no such sheet")


def test_a_workbook_that_lost_a_sheet_is_refused(read):
    content = repacked(as_xlsx([HEAD, ROW], second_sheet(HEAD, ROW)), "sheet2.xml", lambda xml: None)
    assert read(content, "book.xlsx").refused(0, "damaged")


def test_a_sheets_name_tells_types_with_the_same_columns_apart(book):
    found = book([HEAD, ROW], lambda sheet: setattr(sheet, "title", "検針の訂正"))
    assert found.records == [{**READING, "type": "reading_corrected"}]


def test_content_counts_for_more_than_the_name(read):
    assert read(as_xlsx([HEAD, ROW]), "book.csv").records == [READING]
    assert read(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "book.xls").refused(0, ".xls", "save it as .xlsx")


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unopened(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "")
        archive.infolist()[0].file_size = grid.LARGEST_UNPACKED + 1
    assert read(file.getvalue(), "book.xlsx").refused(0, "unpacks to more than 200 MB")


def test_a_row_past_the_limit_is_refused(book):
    assert book([HEAD, [*ROW, *["x" * 30_000] * 4]]).refused(2, "100,000 characters")


def test_xml_entities_are_not_expanded(read):
    def with_entity(xml):
        return b'<!DOCTYPE x [<!ENTITY a "1234">]>' + xml.replace(b"1234", b"&a;")

    assert read(repacked(as_xlsx([HEAD, ROW]), SHEET, with_entity), "book.xlsx").refused(0, "damaged")
