import json
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.files.sheets.meters.load_meter import read_hourly
from domain.problems import Refused
from domain.records.parsing import parse_record
from tests.adapters.files.sheets.support import HEADER, Read, as_csv, as_xlsx, repacked
from tests.support import CASES

WIDE = str.maketrans("0123456789,/", "０１２３４５６７８９，／")
NUMBERS = [str, "{:,}".format, lambda n: f"{n:,}".translate(WIDE)]
DATES = [
    str,
    "{:%Y%m%d}".format,
    "{0.year}/{0.month}/{0.day}".format,
    "{0.year}年{0.month}月{0.day}日".format,
    lambda day: f"R{day.year - 2018}.{day.month}.{day.day}",
]
words = st.text("見本ガス工業 ,;\"'aZ09", max_size=12).map(lambda text: f"見本の{text}社")
payments = st.fixed_dictionaries(
    {
        "contract": st.from_regex(r"[0-9A-D][0-9A-D-]{0,18}", fullmatch=True),
        "date": st.dates(date(2019, 5, 1), date(2098, 12, 31)),
        "amount": st.integers(1, 10**13 - 1),
        "supplier_delay": st.booleans(),
        "note": st.lists(words, min_size=1, max_size=2).map("\n".join),
    }
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("sheets")


@given(st.lists(payments, min_size=1, max_size=4), st.data())
def test_records_survive_any_way_of_saving_them(folder, records, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    form = pick("xlsx", "utf-8", "utf-8-sig", "cp932", "euc_jp", "utf-16")
    fields = data.draw(st.permutations(list(records[0])))
    labels = {"contract": "契約番号", "date": "入金日", "amount": "入金額（円）", "note": "備考"}
    spell = {"date": pick(*DATES), "amount": pick(*NUMBERS), "supplier_delay": lambda yes: "はい" if yes else ""}
    spell = pick(spell, {})
    rows = [[pick(name, labels.get(name, name)) for name in fields]]
    rows += [[spell.get(name, lambda value: value)(record[name]) for name in fields] for record in records]
    tells = {"入金日", "入金額（円）"} & set(rows[0])
    rows = [["入金一覧"], []] * (pick(0, 1) if tells else 1) + rows
    options = {"delimiter": pick(",", "\t", ";"), "lineterminator": "\r\n"}
    content = as_xlsx(rows) if form == "xlsx" else as_csv(rows, **options).encode(form)
    found = Read(folder, content)
    assert (found.problems, found.warnings) == ([], [])
    assert found.parsed == [parse_record({"type": "payment_received", **record}) for record in records]


def _flat(data, prefix=""):
    for name, value in data.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{name}.")
        elif name == "monthly_usage":
            yield from ((f"{prefix}{name}.{month}", figure) for month, figure in enumerate(value, 1))
        else:
            yield prefix + name, json.dumps(value) if isinstance(value, list) else value


@pytest.mark.parametrize("journal", ["lifecycle", "bills", "general-rates", "published"])
def test_the_worked_cases_read_the_same_from_one_mixed_table(read, journal):
    records = [json.loads(line) for line in (CASES / f"{journal}.jsonl").read_text("utf-8").splitlines()]
    rows = [dict(_flat(record)) for record in records]
    header = list({name: None for row in rows for name in row})
    found = read(as_csv([header, *([row.get(name) for name in header] for row in rows)]))
    assert (found.problems, found.warnings) == ([], [])
    assert found.parsed == [parse_record(record) for record in records]


def _damaged(content, edits):
    content = bytearray(content)
    for at, length, insert in edits:
        at = int(at * len(content))
        content[at : at + length] = insert
    return bytes(content)


ROWS = [[*HEADER.split(","), "備考"], ["007", date(2026, 7, 1), 1234, "見本,工場"], ["008", "R8.7.1", "1,234m3"]]
BOOK = as_xlsx(ROWS)
JOURNAL = '{"type":"meter_read","contract":"007","date":"2026-07-01","index":1234,"note":"見本"}\n'
damage = st.lists(
    st.tuples(
        st.floats(0, 1), st.sampled_from([0, 1, 1, 5, 10**6]), st.binary(max_size=3) | st.sampled_from([b"9", b'"'])
    ),
    min_size=1,
    max_size=3,
)


@settings(max_examples=300)
@given(st.sampled_from(["utf-8", "cp932", "euc_jp", "utf-16", "xlsx", "sheet1.xml", "styles.xml", "jsonl"]), damage)
def test_a_damaged_file_gives_records_or_says_why_not(folder, form, edits):
    if form.endswith(".xml"):
        content = repacked(BOOK, form, lambda xml: _damaged(xml, edits))
    else:
        whole = {"xlsx": BOOK, "jsonl": JOURNAL.encode()}.get(form) or as_csv(ROWS).encode(form)
        content = _damaged(whole, edits)
    found = Read(folder, content)
    assert found.parsed or found.problems or found.warnings
    if form == "xlsx" and not found.problems:  # The archive's checksums leave no room for a misreading.
        assert [record.index for record in found.parsed] == [1234, 1234]


@given(damage)
def test_a_damaged_hourly_file_gives_hours_or_is_refused(folder, edits):
    path = folder / "hours.csv"
    path.write_bytes(_damaged("日付,時刻,使用量\n2026/7/1,23:00,5.5\n2026/7/1,24:00,7\n".encode("cp932"), edits))
    with suppress(Refused):
        (series,), _ = read_hourly(path, contract="C1")
        assert 1 <= len(series.samples) <= 2
