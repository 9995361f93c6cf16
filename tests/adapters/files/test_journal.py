"""Journals and editions, as editors save them."""

import json
import os

import pytest

from adapters.files import journal
from tests.adapters.files.sheets.support import READING, Read
from tests.support import ROOT

LINE = json.dumps({**READING, "note": "見本"}, ensure_ascii=False)
EDITION = (ROOT / "examples" / "tokyo-gas-general.toml").read_text("utf-8")
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_journal_may_be_in_any_unicode_with_any_line_end(tmp_path, encoding, end):
    found = Read(tmp_path, end.join(["", LINE, " ", LINE]).encode(encoding), "journal.txt")
    assert (found.records, found.rows) == ([json.loads(LINE)] * 2, [2, 4])


def test_a_decimal_is_read_exactly(tmp_path):
    found = Read(tmp_path, '{"type":"fuel_prices","window_end":"2026-07","lng":123456789.123456}', "a.jsonl")
    assert found.records[0]["lng"] == "123456789.123456"


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (LINE.encode("cp932"), "save the journal as UTF-8"),
        (LINE[:-5].encode(), "is not JSON"),
        (b'{"index":1,"index":2}', "index: is given twice"),
        (b"[" * 5000, "too deep"),
        (b"9" * (journal.LONGEST_LINE + 1), "200,000 characters"),
    ],
    ids=["encoding", "cut short", "repeat", "nesting", "length"],
)
def test_a_bad_line_is_named(tmp_path, second, cause):
    assert Read(tmp_path, LINE.encode() + b"\n" + second, "a.jsonl").refused(2, cause)


@pytest.mark.parametrize("text", [f"[{LINE}]", f"[\n{LINE},\n{LINE}\n]", json.dumps(READING, indent=2)])
def test_json_that_is_not_json_lines_is_refused_once(tmp_path, text):
    assert Read(tmp_path, text, "a.json").refused(1, "not JSON Lines")


def test_an_empty_journal_draws_a_warning(tmp_path):
    assert Read(tmp_path, "\n", "a.jsonl").warnings == ["a.jsonl: has no records"]


def test_a_journal_past_the_limit_is_refused_unread(cli, tmp_path):
    with (tmp_path / "a.jsonl").open("wb") as file:
        file.truncate(journal.LARGEST_JOURNAL + 1)
    assert cli("import", "a.jsonl").err == "error: a.jsonl: is larger than 20 GB; split it\n"


def test_a_pipe_is_refused_rather_than_taken_for_empty(cli, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert cli("import", "pipe").err == "error: pipe: is not a regular file\n"


@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp932", "\r")])
def test_an_edition_may_be_in_any_encoding_with_any_line_end(tmp_path, encoding, end):
    saved = Read(tmp_path, EDITION.replace("\n", end).encode(encoding), "a.toml")
    assert saved.records == Read(tmp_path, EDITION, "a.toml").records
