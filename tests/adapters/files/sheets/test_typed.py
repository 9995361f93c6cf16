from datetime import date
from decimal import Decimal

import pytest

from adapters.files import typed
from domain.problems import Refused


@pytest.mark.parametrize(
    "text",
    [
        "1234",
        "１２３４",
        "1,234",
        "１，２３４",
        "¥1,234",
        "￥1,234",
        "\\1,234",
        "1,234円",
        "1234㎥",
        "1234 m³",
        "1234.0",
        " 1234　",
    ],
)
def test_a_number_may_have_wide_digits_separators_and_a_unit(text):
    assert typed.parse_integer(text) == 1234


@pytest.mark.parametrize("text", ["-1,234", "▲1,234", "△1234", "−1234", "-¥1,234"])
def test_a_bookkeepers_minus_is_a_minus(text):
    assert typed.parse_integer(text) == -1234


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1.234", "ambiguous"),
        ("1.000", "ambiguous"),
        ("12.5", "whole number"),
        ("1,23", "must be a number"),
        ("0,125", "must be a number"),
        ("1.234,5", "must be a number"),
        ("12 34", "must be a number"),
        ("1.23E+16", "lost digits"),
        ("12千円", "unit"),
        ("3万", "unit"),
        ("12%", "unit"),
        ("10²", "must be a number"),
        ("①", "must be a number"),
    ],
)
def test_a_doubtful_whole_number_is_refused(text, cause):
    with pytest.raises(Refused, match=cause):
        typed.parse_integer(text)


def test_a_decimal_is_read_exactly():
    assert typed.parse_decimal("1,003.20円") == Decimal("1003.20")
    assert typed.parse_decimal("1.234") == Decimal("1.234")


@pytest.mark.parametrize(
    "text",
    [
        *("2026-07-01", "2026/7/1", "2026.7.1", "20260701", "2026年7月1日", "２０２６／０７／０１", "2026年 7月 1日"),
        *("令和8年7月1日", "令和８年７月１日（水）", "R8.7.1", "r08/07/01", "Ｒ８．７．１", "2026/7/1 0:00"),
        *("2026-07-01T09:30:00+09:00", "1-Jul-2026", "July 1, 2026"),
    ],
)
def test_a_date_may_be_western_or_of_an_era(text):
    assert typed.parse_date(text) == date(2026, 7, 1)


def test_an_era_starts_with_its_first_year():
    assert typed.parse_date("令和元年5月1日") == date(2019, 5, 1)
    assert typed.parse_date("H31.4.30") == date(2019, 4, 30)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/04/2027", "ambiguous"),
        ("26/7/1", "ambiguous"),
        ("8.7.1", "ambiguous"),
        ("2026/7/1 24:00", "ambiguous"),
        ("7月1日", "must be a date"),
        ("2026-07-01T20:00:00Z", "must be a date"),
        ("46204", "day count"),
        ("2026/2/30", "not in the calendar"),
        ("R1.4.30", "not in the calendar"),
    ],
)
def test_a_doubtful_date_is_refused(text, cause):
    with pytest.raises(Refused, match=cause):
        typed.parse_date(text)


@pytest.mark.parametrize(
    "text", ["2026-07", "2026/7", "202607", "2026年7月分", "令和8年7月", "R8.7", "Jul-26", "2026/7/1", "2026/7/31"]
)
def test_a_month_may_be_what_excel_made_of_it(text):
    assert typed.parse_year_month(text) == "2026-07"


def test_a_day_in_mid_month_is_no_month():
    with pytest.raises(Refused, match="must be a month"):
        typed.parse_year_month("2026/7/15")


def test_yes_and_no_may_be_japanese():
    assert all(map(typed.parse_flag, ["はい", "有", "あり", "○", "TRUE", "Yes", "１"]))
    assert not any(map(typed.parse_flag, ["いいえ", "無", "なし", "×", "FALSE", "no", "0"]))
    with pytest.raises(Refused, match="yes or no"):
        typed.parse_flag("たぶん")


def test_an_id_keeps_its_zeros_and_case_in_plain_width():
    assert [typed.parse_code(text) for text in ["007", "Ｃ－００１a", "甲府（１）"]] == ["007", "C-001a", "甲府（１）"]
