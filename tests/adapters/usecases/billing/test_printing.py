import io
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader
from stdnum.jp import cn

from adapters.files.documents import press
from adapters.store import log
from adapters.usecases.billing import printing
from domain.problems import Refused
from domain.records.parsing import parse_record
from tests.adapters.desk import FIRST, ISSUER, SECOND
from tests.support import run_yakkan, steam_boiler

MM = 72 / 25.4


def pages(desk, number=FIRST):
    return PdfReader(io.BytesIO(printing.pdf(desk.office, number).content)).pages


def text(desk, number=FIRST):
    """Without spaces, which depend on the extractor."""
    return "".join("".join(page.extract_text() for page in pages(desk, number)).split())


def missing(page, *phrases):
    return [phrase for phrase in phrases if phrase not in page]


def test_an_invoice_has_all_that_a_qualified_invoice_needs(invoiced):
    issuer, supply = ("見本ガス株式会社", "登録番号T9234567890123"), "2026/10/11～2026/11/10ガス料金（2026年11月分）"
    assert missing(text(invoiced), "適格請求書", *issuer, supply, "10%対象335,52830,502", "見本商事御中") == []


def test_an_invoice_shows_its_readings_breakdown_and_due_date(invoiced):
    readings = ("今回指示数3,000", "前回指示数0", "ご使用量3,000m³", "ご使用日数31日")
    parts = ("基本料金31,658.10円", "101.29円×3,000m³303,870.00円", "端数処理−0.10円")
    rest = ("お支払期限日2026年12月10日", "蒸気ボイラーパッケージ契約", "見本銀行本店普通0000001", "月別ご使用量")
    assert missing(text(invoiced), *readings, *parts, *rest) == []
    assert len(pages(invoiced)) == 1


def test_untaxed_items_stand_apart_and_tax_is_rounded_once(invoiced):
    invoiced.on("2026-12-29").add("payment_received", "2026-12-28", amount=335_528)
    invoiced.add("charged", "2026-12-01", amount=109, note="甲").add("charged", "2026-12-02", amount=108, note="乙")
    invoiced.add("charged", "2026-12-03", amount=5000, note="賠償", tax_class="outside").run()
    assert missing(text(invoiced, SECOND), "10%対象21719", "非課税1,504―", "不課税5,000―", "合計6,721") == []


def test_a_credit_note_names_the_supply_the_refund_and_the_invoice(invoiced):
    invoiced.on("2026-11-20").add("reading_corrected", "2026-11-10", index=2000).run()
    page = text(invoiced, SECOND)
    refund = ("適格返還請求書", "返還日2026年11月20日", "返還金額（税込）101,290円", "10%対象−101,290−9,208")
    assert missing(page, *refund, "2026/10/11～2026/11/10", f"訂正元{FIRST}", "検針の訂正（2026年11月10日）") == []
    assert "お振込先" not in page


def test_a_debit_note_asks_for_the_difference_and_its_unpaid_invoice(invoiced):
    invoiced.on("2026-11-18").add("reading_corrected", "2026-11-10", index=4000).run()
    asked = ("追加ご請求書", "差引ご請求金額436,818円", "335,528円101,290円0円436,818円")
    own = ("今回分の支払期限2026年12月18日", "10%対象101,2909,208", "ガス料金（税込）436,818円")
    assert missing(text(invoiced, SECOND), *asked, *own) == []


def test_an_earlier_releases_invoice_without_an_issuer_prints_and_says_that_it_is_not_qualified(desk, monkeypatch):
    monkeypatch.setattr("adapters.usecases.billing.monthly_run.VERSION", "0.3.0")
    desk.load(*steam_boiler().months(1).journal()).run()
    desk.load(ISSUER)
    assert "この書類は適格請求書ではありません" in text(desk)
    assert "T9234567890123" not in text(desk)
    assert "is not a qualified invoice" in printing.pdf(desk.office, FIRST).warnings[0]("en")


def test_the_same_invoice_is_the_same_bytes_whatever_happened_since(invoiced, location, tmp_path):
    first = printing.pdf(invoiced.office, FIRST).content
    invoiced.load(ISSUER | {"name": "新見本ガス", "corrects": True}).add(
        "address_changed", "2026-11-01", address="別の町"
    )
    invoiced.add("reading_corrected", "2026-11-10", index=2000).run()
    ran = run_yakkan("--db", location, "pdf", "--out", tmp_path / "pdf", env={"TZ": "America/Lima"}, language="ja")
    assert ran.returncode == 0, ran.stderr
    assert (tmp_path / "pdf" / f"{FIRST}.pdf").read_bytes() == first


def test_several_threads_may_print_at_once(invoiced):
    with ThreadPoolExecutor(4) as pool:
        assert len({one.content for one in pool.map(printing.pdf, [invoiced.office] * 4, [FIRST] * 4)}) == 1


def test_the_font_is_embedded(invoiced):
    (font,) = pages(invoiced)[0]["/Resources"]["/Font"].values()
    assert "/FontFile3" in font["/DescendantFonts"][0]["/FontDescriptor"]


def test_rare_kanji_print_and_a_character_that_the_font_lacks_is_reported(desk):
    desk.load(*steam_boiler(customer="𠮷髙﨑葛\U000e0100🍣\u202e店").given(ISSUER).months(1).journal()).run()
    (warning,) = printing.pdf(desk.office, FIRST).warnings
    assert warning("en") == f"{FIRST}: C1: the font lacks U+202E, 🍣 (U+1F363); printed as 〓"
    assert missing(text(desk), "𠮷髙﨑葛", "〓〓店様") == []


def test_a_name_is_never_markup(desk):
    name = '#panic("x")*見本*$a$\\]<b>@c//--'
    desk.load(ISSUER, *steam_boiler(customer=name).months(1).journal()).run()
    assert name in text(desk)


@pytest.mark.parametrize(
    ("name", "address"), [("宛" * 4, "〒400-0000 宛"), ("宛" * 200, "宛" * 200), ("W" * 200, None)]
)
def test_the_addressee_lies_within_the_envelopes_window(desk, name, address):
    desk.load(ISSUER, *steam_boiler(customer=name, address=address).months(1).journal()).run()
    page, starts = pages(desk)[0], []

    def note(operator, operands, matrix, text_matrix):
        if operator in (b"Tj", b"TJ"):
            starts.append((matrix[4] / MM, 297 - matrix[5] / MM))

    assert page.extract_text(visitor_operand_before=note).count(name[0]) >= len(name)
    near = [(x, y) for x, y in starts if x < 115 and y < 62]
    assert near
    assert all(24.9 <= x <= 99 and 18 <= y <= 49.1 for x, y in near)


def test_many_lines_run_on_to_another_page_under_the_same_heading(desk):
    story = steam_boiler().months(1)
    for n in range(45):
        story.add("charged", "2026-11-01", amount=1000, note=f"工事{n:02}番")
    desk.load(ISSUER, *story.journal()).run()
    assert all("取引年月日" in page.extract_text() for page in pages(desk)[:2])
    assert missing(text(desk), *(f"工事{n:02}番" for n in range(45)), "合計380,528") == []


@pytest.mark.parametrize(
    ("choice", "numbers"),
    [
        ([], [FIRST, SECOND]),
        ([SECOND], [SECOND]),
        (["--contract", "C1", FIRST], [FIRST, SECOND]),
        (["--since", "2026-12-01"], [SECOND]),
        (["--contract", "C1", "--until", "2026-11-30"], [FIRST]),
    ],
)
def test_documents_are_chosen_by_number_contract_or_day_of_issue(invoiced, cli, location, tmp_path, choice, numbers):
    invoiced.on("2026-12-16").add("meter_read", "2026-12-10", index=6000).run()
    assert cli("--db", location, "pdf", "--out", "pdf", "--json", *choice).json[0]["written"] == len(numbers)
    assert sorted(path.stem for path in (tmp_path / "pdf").iterdir()) == numbers


def test_one_unknown_number_stops_all_printing(invoiced, cli, location, tmp_path):
    ran = cli("--db", location, "pdf", "--out", "pdf", FIRST, "X-1")
    assert (ran.code, "there is no invoice X-1" in ran.err, (tmp_path / "pdf").exists()) == (1, True, False)


def test_without_the_extra_the_message_says_what_to_install(invoiced, monkeypatch):
    press._press.cache_clear()
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(Refused, match=r"pip install .\.\[pdf\]"):
        printing.pdf(invoiced.office, FIRST)


@given(st.text("0123456789", min_size=12, max_size=12))
def test_a_registration_number_passes_exactly_when_stdnum_says_so(body):
    def passes(number):
        try:
            return bool(parse_record(ISSUER | {"registration_number": f"T{number}"}))
        except Refused:
            return False

    numbers = [f"{digit}{body}" for digit in range(10)]
    assert list(filter(passes, numbers)) == list(filter(cn.is_valid, numbers)) != []


def test_workers_print_the_same_bytes_as_one_process(invoiced, monkeypatch):
    invoiced.load(*steam_boiler(contract="C2").months(1).records).run()
    alone = list(printing.pdfs(invoiced.office))
    monkeypatch.setattr(log, "PARTITION_SIZE", 1)
    assert list(printing.pdfs(replace(invoiced.office, jobs=2))) == alone
    assert [one.number for one in alone] == [FIRST, SECOND]
