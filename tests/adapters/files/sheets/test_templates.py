import csv
import io

import openpyxl
import pytest

from adapters.files.sheets.examples import MARK
from adapters.files.sheets.template import template
from domain.records.catalog import RECORD_TYPES

TYPES = [name for name in RECORD_TYPES if name != "edition"]


@pytest.mark.parametrize("record_type", TYPES)
@pytest.mark.parametrize(("form", "language"), [("csv", "en"), ("csv", "ja"), ("xlsx", "ja")])
def test_an_untouched_template_records_nothing_and_says_so(read, record_type, form, language):
    found = read(template(record_type, form, language), f"sheet.{form}")
    assert found.records == []
    assert found.warnings[0] == f"sheet.{form}:2: skipped: the template's example"


@pytest.mark.parametrize("record_type", TYPES)
@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_filled_template_is_read_as_its_own_type(read, record_type, language):
    found = read(template(record_type, "csv", language).decode().replace(MARK(language), "見本"))
    assert ([record["type"] for record in found.records], found.warnings) == ([record_type], [])


def test_an_example_typed_over_is_neither_recorded_nor_dropped(read):
    text = template("fuel_prices", "csv", "ja").decode().replace("84750", "90000")
    assert read(text).refused(2, "note", "example")


def test_id_columns_are_text_and_fixed_values_are_offered():
    sheet = openpyxl.load_workbook(io.BytesIO(template("applied", "xlsx", "ja"))).active
    letters = {cell.value: cell.column_letter for cell in sheet[1]}
    for heading in ("契約番号（必須）", "供給地点特定番号（必須）", "前契約番号"):
        assert sheet.column_dimensions[letters[heading]].number_format == "@"
    (tariffs,) = [rule for rule in sheet.data_validations.dataValidation if f"{letters['約款（必須）']}9" in rule.sqref]
    assert "業務用季節別契約" in tariffs.formula1


def test_the_command_writes_the_form_that_the_name_asks_for(cli, tmp_path):
    assert cli("template", "検針", "--json").json == [{"file": "meter_read.xlsx"}]
    assert openpyxl.load_workbook(tmp_path / "meter_read.xlsx").active["A1"].value == "Contract (required)"
    assert cli("template", "payment_received", "--out", "p.csv").code == 0
    assert next(csv.reader((tmp_path / "p.csv").read_text("utf-8-sig").splitlines()))[2] == "Amount (required)"
    assert cli("template", "meter_read", "--out", "p.pdf").code == 2
    assert "TOML" in cli("template", "edition").err


def test_a_sheet_that_may_hold_work_is_not_replaced_unasked(cli, tmp_path):
    (mine := tmp_path / "meter_read.xlsx").write_text("a morning's work")
    assert (cli("template", "meter_read").code, mine.read_text()) == (1, "a morning's work")
    assert (cli("template", "meter_read", "--force").code, mine.read_bytes()[:2]) == (0, b"PK")
