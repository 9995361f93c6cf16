"""Any input gives records or a refusal. Seeded; YAKKAN_FUZZ=20 tries twenty times as much."""

import json
import os
import re
from contextlib import suppress
from importlib.resources import files
from random import Random

import pytest

from adapters.files.assignments import parse_assignments
from adapters.files.bank.fixed_width import bank_text
from adapters.files.bank.statements import read_statement
from adapters.files.bank.zengin_result import parse_result
from adapters.files.editions import parse_edition, parse_toml
from adapters.files.reading import read_file
from adapters.files.settings import parse_settings
from domain.problems import Refused
from domain.records.base import Record
from domain.records.catalog import RECORD_TYPES
from domain.records.parsing import parse_record
from projections.whatif.scenario import parse_scenario
from tests.bank_files import movements, notice
from tests.support import ROOT

ROUNDS = 150 * int(os.environ.get("YAKKAN_FUZZ", "1"))
EXAMPLES = ROOT / "examples"
EDITIONS = sorted(files("domain.tariffs").joinpath("editions").iterdir(), key=lambda file: file.name)
_ODD = r"""
0 -1 -0.0 1.5 1e30 1e999999999 1e-999999999 0e999999999 nan inf -inf NaN Infinity 0xff true null [] {} [[]] [{}]
"" "nan" "1e999999999" "\u0000" "\ud800" "0000-00" "9999-12" "2027-02-30" "9999-12-31" "１２" "²" "=1" "{0}" ¥ ,
0001-01-01 9999-12-31 2027-02-02T00:00:00Z 12:00:00 2027/13/1 R0.1.1 [nan] [1,"a"] {a=1} {"a":1} {rule=[]} {"rule":{}}
"""
VALUES = [*_ODD.split(), "9" * 150, "9" * 5000, "0." + "0" * 150 + "1"]
SCRAPS = [
    b"\x00",
    b"\xff",
    b"\r",
    b"\n",
    b"\xef\xbb\xbf",
    b"\x1b$B",
    b"\x81",
    b"\x1a",
    *(bytes([c]) for c in b"\"'\\[]{}.,=#\t"),
]
_VALUE = re.compile(rb'"[^"\n]*"|\[[^][\n]*\]|\{[^{}\n]*\}|[\w./-]+')


def damaged(samples):
    """Mostly with a value replaced, since damage to the syntax seldom gets past the parser."""
    chance = Random(0)
    for _ in range(ROUNDS):
        content = chance.choice(samples)
        for _ in range(chance.choice([1, 1, 1, 2, 5])):
            start = chance.randrange(len(content) + 1)
            end = start + chance.choice([0, 1, 20])
            new = chance.choice([*SCRAPS, b"", content[start:end] * 2])
            if chance.random() < 0.8 and (value := _VALUE.search(content, start)):
                (start, end), new = value.span(), chance.choice(VALUES).encode()
            content = content[:start] + new + content[end:]
        yield content


def records():
    """One of each type in the worked cases."""
    lines = (line for path in sorted((ROOT / "tests/cases").glob("*.jsonl")) for line in path.read_bytes().splitlines())
    return list({data["type"]: data for data in map(json.loads, lines) if data.get("type") in RECORD_TYPES}.values())


def stores(record):
    """What was accepted can be stored, and reads back as it was."""
    assert type(record).model_validate_json(record.journal_line()) == record


def read(path, content):
    path.write_bytes(content)
    with suppress(Refused):
        for _, item in read_file(path).items:
            assert isinstance(item, Record | Refused)
            if isinstance(item, Record):
                stores(item)


def test_journals(tmp_path):
    for content in damaged([json.dumps(data).encode() for data in records()] * 2):
        read(tmp_path / "a.jsonl", content)


def test_tables(tmp_path):
    for content in damaged([path.read_bytes() for path in sorted(EXAMPLES.glob("month/*.csv"))]):
        read(tmp_path / "a.csv", content)


def test_editions():
    for content in damaged([re.sub(rb"(?m)^#.*\n", b"", file.read_bytes()) for file in EDITIONS if file.is_file()]):
        with suppress(Refused):
            stores(parse_edition(content, "a.toml"))


@pytest.mark.parametrize(
    ("pattern", "parse"),
    [
        ("month/office.toml", parse_settings),
        ("month/bank-result.txt", parse_result),
        ("scenarios/*.toml", lambda content, name: parse_scenario(parse_toml(content, name), "C1")),
    ],
    ids=["settings", "bank results", "scenarios"],
)
def test_other_files(pattern, parse):
    for content in damaged([path.read_bytes() for path in sorted(EXAMPLES.glob(pattern))]):
        with suppress(Refused):
            parse(content, "a")


def test_typed_fields():
    chance, samples = Random(0), records()
    for _ in range(ROUNDS):
        data = chance.choice(samples)
        model = RECORD_TYPES[data["type"]]
        name = chance.choice([*model.model_fields]) + chance.choice(["", "", "", ".a", "."])
        with suppress(Refused):
            stores(parse_record(data | parse_assignments(model, [f"{name}={chance.choice(VALUES)}"])))


def test_bank_statements():
    table = '年月日,お預入れ,お取り扱い内容,残高\n2026/11/20,"5,713",振込 ﾐﾎﾝ,9000\n'.encode("cp932")
    for content in damaged([notice(("ﾐﾎﾝ", 5713), cancelled=[("ﾐﾎﾝ", 1)]), movements(("ﾐﾎﾝ", 5713)), table, table]):
        with suppress(Refused):
            found = read_statement(bank_text(content, "a"), "a", [])
            assert all(one.place.line for download in found for one in download.movements)
