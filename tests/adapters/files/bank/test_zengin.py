import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters.files.bank import fixed_width
from adapters.files.bank.zengin import request_file
from adapters.files.bank.zengin_result import parse_result
from adapters.files.settings import parse_settings
from domain.kana import bank_kana
from domain.problems import Refused
from domain.records.parsing import parse_record
from tests.adapters.desk import ACCOUNT, SETTINGS, SETTINGS_TOML, SUPPLIER, answered

COLLECTOR = SETTINGS.collectors[SUPPLIER]
CAUSES = {
    "0": None,
    "1": "no_funds",
    "2": "no_account",
    "3": "stopped_by_payer",
    "4": "no_mandate",
    "8": "stopped_by_collector",
    "9": "other",
}


def debit(amount=335_528, **fields):
    request = {"type": "debit_requested", "contract": "C1", "date": "2026-11-27", "supplier": SUPPLIER, "batch": 1}
    line = {"collector_code": "12345", "customer_number": "42", "mandate": "first_debit", **ACCOUNT}
    return parse_record({**request, **line, "invoices": [{"number": "N", "amount": amount}], **fields})


RESULT = answered(request_file(COLLECTOR, [debit(), debit(4917, customer_number="43"), debit(1)]), "010")


def read(content):
    return [(answer.debit, answer.failure) for group in parse_result(content, "result.txt") for answer in group.answers]


def test_a_request_has_every_field_at_its_published_position():
    lines = [
        "1" + "91" + "0" + "0000012345" + "ﾐﾎﾝｶﾞｽ(ｶ".ljust(40) + "1127" + "9999" + "ﾐﾎﾝ".ljust(15) + "001"
        + "ﾎﾝﾃﾝ".ljust(15) + "2" + "0000001" + " " * 17,
        "2" + "0999" + " " * 15 + "012" + " " * 15 + " " * 4 + "1" + "0034567" + "ｶ)ﾐﾎﾝｼﾖｳｼﾞ".ljust(30)
        + "0000335528" + "1" + "00000000000000000042" + "0" + " " * 8,
        "8" + "000001" + "000000335528" + "0" * 36 + " " * 65,
        "9" + " " * 119,
    ]  # fmt: skip
    assert request_file(COLLECTOR, [debit()]) == "".join(line + "\r\n" for line in lines).encode("shift_jis")


@pytest.mark.parametrize(
    ("typed", "spelt"),
    [
        ("やまだ　はなこ", "ﾔﾏﾀﾞ ﾊﾅｺ"),
        ("カ）パーキングショップ", "ｶ)ﾊﾟ-ｷﾝｸﾞｼﾖﾂﾌﾟ"),
        ("ｷｬｯｼｭｰ ｦ", "ｷﾔﾂｼﾕ- ｵ"),
        ("ヴィラ・ａｂｃ１", "ｳﾞｲﾗ.ABC1"),
        ("カ゛ス", "ｶﾞｽ"),
    ],
)
def test_a_name_is_spelt_as_banks_spell_it(typed, spelt):
    assert bank_kana(typed) == spelt


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("holder", "見本ショウジ", "not '見本'"),
        ("bank_code", "999", "4 digits, with its leading zeros"),
        ("branch_code", "1a2", "3 digits"),
        ("account_number", "12345678", "at most 7 digits"),
    ],
)
def test_bank_details_that_no_bank_would_take_are_refused_as_they_are_recorded(field, value, cause):
    with pytest.raises(Refused, match=f"{field}: .*{cause}"):
        parse_record({"type": "bank_account", "contract": "C1", "date": "2026-11-01", **ACCOUNT, field: value})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"9999"', "9999", "bank_code: must be text, in quotes"),
        ("ミホンガス", "見本ガス", "name: a bank takes only kana"),
        ("branch_name", "branch", "branch: is not a known field"),
    ],
)
def test_a_mistake_in_the_settings_is_named_with_its_key(old, new, message):
    with pytest.raises(Refused, match=f"office.toml: collectors.{SUPPLIER}.{message}"):
        parse_settings(SETTINGS_TOML.replace(old, new).encode(), "office.toml")


def test_a_total_past_twelve_digits_is_refused_rather_than_cut():
    with pytest.raises(Refused, match="12 digits"):
        request_file(COLLECTOR, [debit(9_999_999_999)] * 101)


def digits(count):
    return st.text("0123456789", min_size=count, max_size=count)


NAMES = st.text("アァガパヴーんゃテスｶﾞｯAz９ ()-.・", max_size=45).map("ミ{}".format)
LINES = st.fixed_dictionaries(
    {
        "amount": st.integers(1, 10**10 - 1),
        "bank_code": digits(4),
        "branch_code": digits(3),
        "account_number": digits(7),
        "customer_number": digits(20),
        "account_type": st.sampled_from(["ordinary", "current", "tax_reserve", "other"]),
        **dict.fromkeys(["holder", "bank_name", "branch_name"], NAMES),
    }
)


@given(st.lists(st.tuples(LINES, st.sampled_from(sorted(CAUSES))), min_size=1, max_size=6))
def test_whatever_is_requested_comes_back_from_the_bank_the_same(lines):
    request = request_file(COLLECTOR, [debit(**fields) for fields, _ in lines])
    assert {len(record) for record in request.splitlines()} == {120}
    assert set(request) <= {*b"\r\n ()-.0123456789", *range(0x41, 0x5B), *range(0xB1, 0xE0)}
    answers = read(answered(request, "".join(code for _, code in lines)))
    for (back, failure), (fields, code) in zip(answers, lines, strict=True):
        names = ("amount", "bank_code", "branch_code", "account_number", "customer_number")
        assert [getattr(back, name) for name in names] == [fields[name] for name in names]
        assert (back.collector, back.day, failure) == ("0000012345", "1127", CAUSES[code])


SAVED = {
    "lf": RESULT.replace(b"\r\n", b"\n"),
    "cr": RESULT.replace(b"\r\n", b"\r"),
    "no line ends": RESULT.replace(b"\r\n", b""),
    "only a last line end": RESULT.replace(b"\r\n", b"") + b"\r\n",
    "end-of-file mark": RESULT + b"\x1a",
    "blank lines": b"\r\n" + RESULT.replace(b"\r\n", b"\r\n\r\n"),
    "trimmed": b"\n".join(line.rstrip() for line in RESULT.splitlines()),
    **{name: RESULT.decode("cp932").encode(name) for name in ("utf-8", "utf-8-sig", "utf-16")},
}


@pytest.mark.parametrize("form", SAVED)
def test_a_result_reads_the_same_however_it_was_saved(form):
    assert [(back.amount, failure) for back, failure in read(SAVED[form])] == [
        (335_528, None),
        (4917, "no_funds"),
        (1, None),
    ]


def test_several_results_may_stand_in_one_file():
    assert read(RESULT[:-122] + RESULT) == read(RESULT + RESULT) == read(RESULT) * 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "result.txt: is empty or cut short"),
        (RESULT[:-122], "cut short"),
        (RESULT[122:], "result.txt:1: a Zengin file has a record of type 1 here"),
        (RESULT[:122] + RESULT[244:], "result.txt:4: count: the trailer says 3, but the lines make 2"),
        (RESULT.replace(b"191", b"121", 1), "not 91"),
        (RESULT.replace(b"0000004917", b"00000049l7", 1), "result.txt:3: amount: must be digits"),
        (RESULT.replace(b"431 ", b"430 "), "collected_count: the trailer says 2, but the lines make 3"),
        ("契約番号,入金額\n".encode("cp932"), "cannot be in a Zengin file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_result_is_refused_with_its_line_and_cause(content, message):
    with pytest.raises(Refused, match=message):
        read(content)


def test_a_result_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(fixed_width, "LARGEST_RESULT", 500)
    with pytest.raises(Refused, match="over 500 bytes"):
        read(RESULT)


def test_random_damage_is_refused_or_leaves_the_money_as_it_was():
    chance, refused = random.Random(6), 0
    for _ in range(3000):
        content = bytearray(chance.choice([RESULT, *SAVED.values()]))
        at = chance.randrange(len(content))
        content[at : at + chance.choice([0, 1, 1, 5, 200])] = chance.choice(
            [chance.randbytes(1), b"", b"0", b"7", b"\n"]
        )
        try:
            money = [(back.amount, failure is None) for back, failure in read(bytes(content))]
        except Refused as refusal:
            money, refused = None, refused + str(refusal).startswith("result.txt")
        assert set(money or ()) <= {(335_528, True), (4917, False), (1, True)}  # A line with an odd code is left out.
    assert refused > 1500
