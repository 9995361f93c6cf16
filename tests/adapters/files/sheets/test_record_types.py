import pytest

from adapters.files.editions import built_in_editions
from domain.text import Text
from tests.adapters.files.sheets.support import HEADER, READING, as_csv

APPLICATION = {
    "契約番号": "007",
    "供給開始日": "2026/7/1",
    "約款": "蒸気ボイラーパッケージ契約",
    "お客さま名": "見本工業",
    "供給地点特定番号": "0012",
    "指示数": "0",
}
YEAR = list(range(1001, 1013))


@pytest.fixture
def apply(read):
    def one(options=None, **cells):
        row = APPLICATION | cells
        return read(as_csv([row, row.values()]), **options or {})

    return one


@pytest.mark.parametrize(
    ("text", "record_type"),
    [
        ("contract,customer,date,index\n007,見本,2026-07-01,1", "meter_read"),
        ("契約番号,日付,最大時間流量\n007,2026-07-01,30", "peak_recorded"),
        ("契約番号,入金日,入金額,備考\n007,2026-07-01,30,振込", "payment_received"),
        ("contract,payment date,amount\n007,2026-07-01,30", "payment_received"),
        ("契約番号,解約日,解約理由,指示数\n007,2026-07-01,お客様都合,5", "cancelled"),
        ("契約番号,変更日,お客さま名\n007,2026-07-01,見本", "name_changed"),
        ("算定期間の最終月,LNG(円/t)\n2026年7月,84750", "fuel_prices"),
    ],
)
def test_the_columns_give_the_type(read, text, record_type):
    assert read(text).records[0]["type"] == record_type


@pytest.mark.parametrize(
    "text",
    [
        "contract,date\n007,2026-07-01",
        "contract,date,amount,note\n007,2026-07-01,30,返金",
        "契約番号,日付,お客さま名,ご入金\n007,2026-07-01,見本,30",
    ],
)
def test_columns_that_leave_a_doubt_need_the_type_stated(read, text):
    assert read(text).refused(1, "--type")


def test_an_application_that_lacks_a_column_is_not_taken_for_a_reading(read):
    text = "contract,date,tariff,customer,index\n007,2026-07-01,sendai-seasonal,見本,0"
    assert read(text).refused(1, "applied needs a column for site")


@pytest.mark.parametrize("stated", ["reading_corrected", "検針の訂正"])
def test_a_stated_type_outranks_the_columns(read, stated):
    assert read(f"{HEADER}\n007,2026-07-01,1234", record_type=stated).records[0]["type"] == "reading_corrected"


def test_a_type_column_mixes_records(read):
    text = "記録種別,契約番号,検針日,入金日,指示数,金額\n"
    text += "検針,007,2026-07-01,,1234,\npayment_received,007,,2026-07-02,,500\n"
    payment = {"type": "payment_received", "contract": "007", "date": "2026-07-02", "amount": 500}
    assert (read(text).records, read(text).warnings) == ([READING, payment], [])
    assert read(text, record_type="meter_read").refused(3, "--type")
    assert read(text + ",008,2026-07-01,,5,").refused(4, "type", "required")


def test_tariffs_plans_and_choices_have_japanese_names(apply):
    (record,) = apply(
        約款="ガス主契約料金表", プラン="おトクガスプラン", 電気セット割="あり", 使用機器="乾燥炉、溶解炉"
    ).records
    assert (record["tariff"], record["plan"], record["set_discount"]) == ("tokyo-area-retail", "otoku", True)
    assert record["equipment"] == ["drying_furnace", "melting_furnace"]


def test_a_name_that_two_tariffs_share_is_refused(apply):
    assert apply(約款="輸送向け圧縮天然ガス用Ｂ契約").refused(2, "tariff", "bushu-cng-b, osaka-cng-b")
    assert apply(約款="輸送向け圧縮天然ガス用Ｂ契約(大阪ガス)").records[0]["tariff"] == "osaka-cng-b"


def test_the_ledgers_own_editions_lend_their_names(apply):
    own = built_in_editions()[0].edition.model_copy(update={"tariff": "own", "name": Text("Own", "見本契約")})
    assert apply(約款="見本契約").refused(2, "tariff", "must be one of")
    assert apply({"editions": [own]}, 約款="見本契約").records[0]["tariff"] == "own"


@pytest.mark.parametrize("heading", ["{}月", "契約月別使用量 {}月(㎥)", "monthly_usage.{}"])
def test_months_go_by_their_headings_so_april_may_come_first(apply, heading):
    cells = {heading.format(month): 1000 + month for month in [*range(4, 13), 1, 2, 3]}
    assert apply(**cells).records[0]["monthly_usage"] == YEAR
    assert apply(**cells | {heading.format(5): ""}).refused(2, "monthly_usage", "month 5")


@pytest.mark.parametrize(
    "cell",
    [",".join(map(str, YEAR)), " ".join(f"{n:,}" for n in YEAR), "、".join(map(str, YEAR)), str(YEAR)],
)
def test_the_twelve_months_may_share_a_cell(apply, cell):
    assert apply(契約月別使用量=cell).records[0]["monthly_usage"] == YEAR


@pytest.mark.parametrize("cell", ["36000", ",".join(["3,000"] * 6)])
def test_a_cell_without_twelve_clear_figures_is_refused(apply, cell):
    assert apply(契約月別使用量=cell).refused(2, "monthly_usage")


def test_an_object_has_a_column_for_each_part(apply, read):
    (applied,) = apply(**{"本支管工事 日付": "2026/6/1", "工事費負担額（税抜）": "¥500,000"}).records
    assert applied["mains_works"] == {"date": "2026-06-01", "cost": 500_000}
    header = [
        "契約番号",
        "解約日",
        "解約理由",
        "解約後",
        "successor.max_flow",
        *(f"新契約 {n}月" for n in range(1, 13)),
    ]
    (cancelled,) = read(as_csv([header, ["007", "2026/7/1", "建替", "同じ約款で再契約", 40, *YEAR]])).records
    assert cancelled["successor"] == {"max_flow": 40, "monthly_usage": YEAR}


@pytest.mark.parametrize("repeated", ["大阪ガス,2026/7/1", ","])
def test_a_list_of_objects_has_a_row_for_each(read, repeated):
    header = "事業者,日付,使用量の上限,基本料金,基準単位料金"
    found = read(f"{header}\n大阪ガス,2026/7/1,20,759,175.81\n{repeated},なし,1364.81,144.52\n仙台市,2026/7/1,,1,2\n")
    blocks = [{"up_to": 20, "basic": "759", "unit": "175.81"}, {"basic": "1364.81", "unit": "144.52"}]
    assert found.records[0] == {
        "type": "general_rates",
        "supplier": "osaka-gas",
        "date": "2026-07-01",
        "blocks": blocks,
    }
    assert found.rows == [2, 4]


def test_bank_details_keep_their_zeros(read):
    header = "契約番号,日付,銀行コード,支店コード,口座種別,口座番号,口座名義"
    (record,) = read(f"{header}\n007,2026/7/1,０００１,001,普通,0012345,ｶ)ﾐﾎﾝ".encode("cp932")).records
    wanted = {"type": "bank_account", "bank_code": "0001", "account_type": "ordinary", "account_number": "0012345"}
    assert record.items() >= wanted.items()


def test_an_edition_is_json_in_one_cell(read):
    published = built_in_editions()[0]
    assert read(as_csv([["type", "edition"], ["edition", published.edition.model_dump_json()]])).parsed == [published]
