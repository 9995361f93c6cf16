"""What an invoice tells beside its bill, the statutory papers, and a revision from its edition to its first bill."""

import io

import pytest
from pypdf import PdfReader

from adapters.files.documents.parts import honorific
from tests.adapters.printed import text_of
from tests.bank_files import AGENT
from tests.bureau import applied, mandate, read
from tests.editions import blocks, edition
from tests.mail_server import RETAILER
from tests.support import fact, retail, sendai
from yakkan import Refused

SPLIT = {"transition": {"clause": "附則2", "apportion": True}}
STEADY = [{"type": "unit_adjustment", "tariff": "general", "month": f"2027-0{n}", "per_m3": 0} for n in range(1, 6)]


def printed(bureau, number):
    return text_of(bureau.ledger.pdf(number))


def prices(basic, unit, day="2020-01-01", **rules):
    return edition("general", blocks([{"basic": basic, "unit": unit}]), date=day, **rules)


@pytest.fixture
def general(bureau):
    """At 900 yen and 150 a m³, it has used 20 m³ by 10 March."""
    home = applied(retail(), tariff="general", plan=None, date="2027-02-09")
    bureau.bill("2027-03-12", prices(900, 150), *STEADY, RETAILER | {"supplier": "mihon"}, home, read("2027-03-10", 20))
    return bureau


def test_an_invoice_has_what_a_meter_slip_has(bureau):
    issuer = RETAILER | {"message": "年末は休業します"}
    calendar = {"type": "reading_day", "route": "北", "date": "2027-01-12"}
    bureau.open(retail(meter="M-77", route="北")).record(issuer, calendar, mandate("2026-10-10"))
    bureau.bill("2026-11-12", read("2026-11-10", 30))
    bureau.request_debit("2026-11-27", "tokyo-area-retailer")
    dearer = {"type": "unit_adjustment", "tariff": "tokyo-area-retail", "month": "2027-01", "per_m3": 5}
    [invoice] = bureau.on("2026-11-30").bank_answers().bill("2026-12-12", read("2026-12-10", 60), dearer)
    text = printed(bureau, invoice["number"])
    wanted = [
        "M-77",
        "次回検針日2027年1月12日",
        "135.46円/m³です",
        "11月27日に4,917円",
        "055-000-9999",
        "年末は休業します",
    ]
    assert [words for words in wanted if words not in text] == []


@pytest.mark.parametrize(
    ("name", "title"),
    [("見本 太郎", "様"), ("株本 花子", "様"), ("㈱見本", "御中"), ("見本病院", "御中"), ("Mihon Co., Ltd.", "御中")],
)
def test_a_body_is_addressed_as_one(name, title):
    assert honorific(name) == title


def test_the_compact_form_is_one_a5_sheet_of_a_qualified_invoice_and_its_slip_keeps_its_size(bureau):
    bureau.open(retail()).record(applied(sendai(contract="C2")), applied(retail(contract="C3")))
    bureau.record({"type": "slip_agent", "supplier": "tokyo-area-retailer", "agent": AGENT})
    slip = fact("payment_method", "2026-10-10", contract="C3", method="slip")
    bureau.bill(
        "2026-11-12", slip, read("2026-11-10", 30), read("2026-11-10", 2500, "C2"), read("2026-11-10", 30, "C3")
    )
    pages = PdfReader(io.BytesIO(bureau.ledger.pdf(merge=True, compact=True)), strict=True).pages
    assert [round(page.mediabox.width / 72 * 25.4) for page in pages] == [148, 210, 148, 210]
    text = "".join(pages[0].extract_text().split())
    assert all(words in text for words in ("適格請求書", "T9234567890123", "10%対象（うち消費税等447円）4,917"))


@pytest.mark.parametrize(
    ("day", "usage", "amount"),
    [
        ("2027-03-31", 30, (600 + 20 * 150) + (400 + 10 * 180)),
        ("2027-03-31", 31, (600 + 20 * 150) + (400 + 11 * 180)),
        ("2027-04-09", 30, (870 + 29 * 150) + (40 + 1 * 180)),
        ("2027-03-11", 30, 1200 + 30 * 180),
        ("2027-04-10", 30, 900 + 30 * 150),
    ],
)
def test_a_period_across_a_revision_is_split_by_days(general, day, usage, amount):
    [invoice] = general.bill("2027-04-12", prices(1200, 180, day, **SPLIT), read("2027-04-09", 20 + usage))
    assert (invoice["amount"], general.ledger.verify()["faults"]) == (amount, [])


def test_both_parts_are_explained_and_only_the_first_dearer_invoice_says_why(general):
    [first] = general.bill("2027-04-12", prices(1200, 180, "2027-03-31", **SPLIT), read("2027-04-09", 50))
    steps = general.ledger.explain("C1", "2027-04-09")["steps"]
    assert [one["value"] for one in steps if one["name"] == "share_amount"] == [3600, 2200]
    text = printed(general, first["number"])
    assert ("改定前の料金（5,400円）より400円高く" in text, "150.00円×20m³+180.00円×10m³" in text) == (True, True)
    [second] = general.bill("2027-05-12", read("2027-05-10", 80))
    assert "改定" not in printed(general, second["number"])


@pytest.mark.both_databases
def test_a_revision_is_listed_until_each_customer_has_a_notice_with_their_own_bill(general):
    general.ledger.notices()
    general.record(prices(1200, 180, "2027-05-01"))
    assert (general.ledger.revision("general")["after"], len(general.tasks("notice"))) == (1200 + 20 * 180, 1)
    [notice], again = (general.ledger.notices(revision="general")["notices"] for _ in range(2))
    assert (again, general.tasks("notice"), general.ledger.verify()["faults"]) == ([], [], [])
    text = printed(general, notice["number"])
    assert all(words in text for words in ("3,900円4,800円+900円", "（円/月）9001,200", "2027年5月1日以降"))


def test_a_contract_an_amendment_and_a_renewal_each_get_one_paper_and_consent_shortens_it(bureau):
    def papers():
        listed, made = bureau.tasks("notice"), bureau.ledger.notices()["notices"]
        assert (len(listed), bureau.tasks("notice")) == (len(made), [])
        return [(one["occasion"], printed(bureau, one["number"])) for one in made]

    bureau.open(sendai()).record(fact("short_forms_agreed", "2026-10-11"))
    assert papers() == []
    bureau.record(RETAILER | {"supplier": "sendai-city"})
    [(occasion, text)] = papers()
    wanted = ["A0000", "平日9時", "45MJ", "2.5kPa", "13A", "契約期間2026年10月11日から2027年10月", "単位料金", "保安"]
    assert (occasion, [words for words in wanted if words not in text]) == ("contract", [])
    bureau.bill("2026-11-12", read("2026-11-10", 2500), fact("amended", "2026-11-11", max_flow=45))
    [(occasion, text)] = papers()
    assert (occasion, "40m³/時→45m³/時" in text, "保安" in text) == ("amendment", True, False)
    bureau.record(fact("short_forms_agreed", "2026-11-12", withdrawn=True), fact("renewed", "2027-10-11"))
    [(occasion, text)] = papers()
    assert (occasion, "2027年10月11日から2028年10月" in text, "保安" in text) == ("renewal", True, True)
    assert (bureau.ledger.verify()["faults"], bureau.copy()) == ([], list(bureau.ledger.statements()))


def test_a_paper_waits_for_the_issuers_details_or_is_handed_over_in_another_way(bureau):
    bureau.open(retail()).record(RETAILER | {"pressure": None})
    made = bureau.ledger.notices()
    assert (made["notices"], "lowest pressure" in made["warnings"][0]["message"]) == ([], True)
    assert bureau.record(fact("notice_given", "2026-10-10", occasion="contract")).tasks("notice") == []
    with pytest.raises(Refused, match="has not been revised"):
        bureau.ledger.notices(revision="tokyo-area-retail")


def test_a_paper_whose_subject_is_corrected_or_voided_does_not_go_out_and_is_due_again(bureau):
    void = fact("voided", "2026-10-10", record="applied", note="誤り")
    bureau.open(retail(customer="誤 名")).record(RETAILER).ledger.notices()
    assert len(bureau.record(void, applied(retail(customer="正 名"))).tasks("notice")) == 1
    bureau.ledger.notices()
    text = text_of(bureau.ledger.pdf(merge=True, notices=True))
    assert ("正名" in text, "誤名" in text) == (True, False)
    with pytest.raises(Refused, match="no such documents"):
        bureau.record(void).ledger.pdf(merge=True, notices=True)
