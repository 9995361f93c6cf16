import csv
import io
import zipfile
from datetime import date, datetime, time
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from adapters.files import sheet_output
from adapters.files.sheet_output import Sheet, save_sheet, sheet_bytes
from domain.problems import Refused

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@A1", "＝1+1", " =1+1", "\t=1+1"]


def as_csv(*cells):
    text = sheet_bytes(Sheet("t", ["列"] * len(cells), [cells]), "csv").decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text, newline="")))[1]


def as_xlsx(*cells):
    return load_workbook(io.BytesIO(sheet_bytes(Sheet("t", ["列"] * len(cells), [cells]), "xlsx"))).active[2]


def test_a_csv_has_the_mark_and_line_ends_that_japanese_excel_needs():
    sheet = Sheet("t", ["使用量（㎥）", "b", "c", "d"], [[-1200, Decimal("101.20"), date(2026, 7, 1), None]])
    assert sheet_bytes(sheet, "csv") == "\ufeff使用量（㎥）,b,c,d\r\n-1200,101.20,2026/07/01,\r\n".encode()


@pytest.mark.parametrize("name", FORMULAS)
def test_a_name_never_becomes_a_formula(name):
    assert as_csv(name) == [f"'{name}"]
    assert [(cell.data_type, cell.value) for cell in as_xlsx(name)] == [("s", name)]
    with zipfile.ZipFile(io.BytesIO(sheet_bytes(Sheet("t", [name], [[name]]), "xlsx"))) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("text", ["007", "12345678901234567", "1-2", "1E5", "００７", "MAR-1", "R8.7.1", "TRUE", "(1)"])
def test_an_id_that_excel_would_convert_stays_text(text):
    assert as_csv(text) == [f"\t{text}"]
    assert [(cell.value, cell.number_format) for cell in as_xlsx(text)] == [(text, "@")]


@pytest.mark.parametrize("text", ["C-001", "1024", "T9234567890123", "見本3丁目店", "OSAKA-GAS-000001"])
def test_other_text_is_written_bare(text):
    assert as_csv(text) == [text]


def test_figures_and_dates_are_cells_that_excel_can_add_and_sort():
    cells = as_xlsx(335_528, Decimal("101.29"), date(2026, 7, 1))
    assert [(cell.value, cell.number_format) for cell in cells] == [
        (335_528, "#,##0"),
        (101.29, "#,##0.00"),
        (datetime.combine(date(2026, 7, 1), time()), "yyyy/mm/dd"),
    ]


def test_cp932_gets_stand_ins_and_reports_what_has_none(tmp_path):
    written = save_sheet(Sheet("t", ["㎥"], [["髙﨑①か\u3099𠮷"]]), tmp_path / "a.csv", encoding="cp932")
    assert (tmp_path / "a.csv").read_bytes().decode("cp932") == "m3\r\n髙﨑①が〓\r\n"
    assert [warning("en") for warning in written.warnings] == ["CP932 lacks 𠮷 (U+20BB7); written as 〓"]


@settings(max_examples=40)
@given(
    st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]) | st.sampled_from(',"\n=0'), min_size=1),
    st.integers(-(10**13), 10**13),
)
def test_any_text_and_amount_come_back(text, amount):
    assert [cell.value for cell in as_xlsx(text, amount)] == [text, amount]
    assert as_csv(text, amount) in ([guard + text, str(amount)] for guard in ("", "'", "\t"))


def test_a_character_that_xml_forbids_does_not_spoil_the_workbook():
    assert as_xlsx("a\x0bb\uffff")[0].value == "a b "


@pytest.mark.parametrize(("name", "cause"), [("a.xlsx", "at most 2 rows"), ("a.xls", "must end in .csv or .xlsx")])
def test_a_table_that_cannot_be_written_leaves_the_old_file(tmp_path, monkeypatch, name, cause):
    monkeypatch.setattr(sheet_output, "MOST_XLSX_ROWS", 2)
    (tmp_path / name).write_text("old")
    with pytest.raises(Refused, match=cause):
        save_sheet(Sheet("t", ["a"], [[1], [2], [3]]), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
