"""What people write in sheets besides the names and labels of `domain.records.labels`."""

from adapters.files import typed

_INDEX_WORDS = ("指針", "指針値", "指示値", "検針値", "メーター指針", "メータ指針", "メーター指示数")
HEADINGS: dict[str, tuple[str, ...]] = {
    "type": ("記録", "レコード種別"),
    "contract": (
        "契約No",
        "契約ID",
        "契約コード",
        "お客さま番号",
        "お客様番号",
        "ご契約番号",
        "契約者番号",
        "contract id",
        "contract no",
        "contract number",
    ),
    "date": ("年月日", "日にち"),
    "note": ("メモ", "摘要", "特記事項", "コメント", "notes", "remarks"),
    "reference": ("ref", "整理番号", "伝票番号"),
    "method": ("お支払方法", "支払い方法", "お支払い方法", "入金方法", "収納方法", "支払区分", "入金区分"),
    "tariff": ("約款名", "契約種別", "料金メニュー"),
    "customer": (
        *("お客様名", "顧客名", "氏名", "契約者名", "名義", "需要家名", "使用者名", "お名前", "名前", "得意先名"),
        *("お客様氏名", "お客さま氏名", "ご契約者名", "契約者", "ご契約名義", "customer name"),
    ),
    "customer_kana": ("ふりがな", "カナ", "お客さま名カナ", "お客様名カナ"),
    "site": ("供給地点番号", "供給地点", "地点番号"),
    "index": (*_INDEX_WORDS, "メータ指示数", "検針指針", "指針数"),
    "address": ("所在地", "ご住所", "使用場所", "ご使用場所", "需要場所", "供給先住所", "設置場所"),
    "max_flow": ("契約最大使用量", "契約流量"),
    "monthly_usage": ("月別使用量",),
    "plan": ("プラン", "プラン名"),
    "reason": ("理由",),
    "flow": ("実績最大時間流量", "最大流量", "最大使用量", "peak"),
    "month": ("年月", "対象月"),
    "bank_code": ("銀行コード",),
    "branch_code": ("店番",),
    "account_type": ("口座種別", "預金種別"),
    "holder": ("口座名義人",),
    "invoice": ("請求書No", "請求番号", "請求No", "請求書ナンバー", "invoice no"),
    "account": ("請求先コード", "請求先ID", "請求先No", "account id", "account no"),
    "email": ("メール", "Eメール"),
    "estimated": ("推定検針",),
    "phone": ("電話", "TEL", "連絡先電話番号", "お電話番号"),
    "meter": ("メータ番号", "メーターNo", "メータNo", "計器番号", "meter no"),
    "meter_expiry": ("検満", "検満年月", "検定満期年月", "検定有効期限", "検定有効期間"),
    "route": ("ルート", "検針地区", "検針区", "検針コース"),
    "route_order": ("順路", "検針順路", "検針順番"),
    "credit": ("過入金", "前受金", "前受金額", "過払金", "過払額", "預り金"),
    "unpaid": ("未収金", "未収金額", "未入金額", "未払額", "未納額", "未収残高"),
    "due": ("支払期限", "お支払期限", "支払期日", "納期限"),
    "override": ("特例承諾の理由", "Reason to accept despite a bar"),
}
CUSTOMER_NUMBERS = tuple(
    who + number
    for who in ("需要家", "顧客", "お客様", "お客さま", "お客", "使用者", "得意先", "customer ")
    for number in ("番号", "No", "コード", "CD", "ID", "number")
)
"""They name the contract, unless another column does."""
FOR_INFORMATION = (
    *(
        "No",
        "番",
        "連番",
        "通番",
        "項番",
        "行番号",
        "順",
        "順番",
        "地区",
        "担当",
        "担当者",
        "検針員",
        "検針者",
        "印",
        "確認印",
    ),
    *(
        "前回検針日",
        "前月検針日",
        "検針日前回",
        "前回日付",
        "previous date",
        "previous reading date",
        "last reading date",
    ),
    *("検針予定日", "planned reading day"),
)
"""Headings of columns that help a person and record nothing, as do a customer's name and address on most sheets."""
_CHANGED_ON = ("変更日", "変更年月日", "異動日")
_INDEXES = (*_INDEX_WORDS, "指示数", "検針", "index", "reading")


def _qualified(whens: tuple[str, ...], whats: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(both for when in whens for what in whats for both in (when + what, what + when))


OWN_HEADINGS: dict[tuple[str, str], tuple[str, ...]] = {
    ("name_changed", "date"): (*_CHANGED_ON, "名義変更日"),
    ("name_changed", "customer"): _qualified(("新", "変更後"), ("名義", "お客様名", "お客さま名", "氏名", "契約者名")),
    ("address_changed", "address"): _qualified(("新", "変更後"), ("住所",)),
    ("address_changed", "date"): (*_CHANGED_ON, "住所変更日"),
    ("account_changed", "date"): _CHANGED_ON,
    ("applied", "date"): ("開始日", "需給開始日", "使用開始日", "start date"),
    ("applied", "index"): _qualified(("開始", "開始時", "開栓時", "初回"), ("指示数", "指針")),
    ("account", "date"): ("適用日", "登録日"),
    ("account", "name"): ("請求先名称",),
    ("account", "kana"): ("ふりがな", "カナ", "請求先名カナ"),
    ("account", "address"): ("送付先", "送付先住所", "請求先住所"),
    ("old_invoice", "number"): ("請求番号", "請求書No", "請求No", "調定番号"),
    ("old_invoice", "amount"): ("請求金額", "ご請求額", "ガス料金", "料金", "調定額"),
    ("old_invoice", "date"): ("検針年月日", "今回検針日", "締め日"),
    ("old_reading", "date"): ("検針年月日", "今回検針日"),
    ("old_reading", "usage"): ("ガス使用量", "ご使用量", "実績使用量"),
    ("reading_day", "date"): ("検針日", "予定日"),
    ("details_changed", "date"): _CHANGED_ON,
    ("meter_read", "date"): (
        "検針年月日",
        "reading date",
        "検針実施日",
        *_qualified(("今回", "当月", "今月"), ("検針日", "日付")),
    ),
    ("meter_read", "index"): ("reading", "meter reading", *_qualified(("今回", "当月", "今月", "current"), _INDEXES)),
    ("meter_read", "previous_index"): _qualified(("前回", "前月", "先月", "previous", "last"), _INDEXES),
    ("meter_read", "usage"): (
        "ガス使用量",
        "ご使用量",
        "差引使用量",
        *_qualified(("今回", "当月", "今月"), ("使用量",)),
    ),
    ("meter_read", "reading_kind"): ("検針種別", "検針種類", "検針方法区分", "reading type"),
    ("peak_recorded", "date"): ("発生日",),
    ("payment_received", "date"): (
        "入金年月日",
        "支払日",
        "振込日",
        "振替日",
        "収納日",
        "領収日",
        "受領日",
        "集金日",
        "ご入金日",
        "payment date",
    ),
    ("payment_received", "amount"): (
        "入金金額",
        "支払額",
        "振込額",
        "振込金額",
        "支払金額",
        "収納額",
        "収納金額",
        "領収額",
        "領収金額",
        "受領額",
        "集金額",
        "ご入金額",
        "入金",
        "収入",
        "収入金額",
    ),
}
HOURLY_HEADINGS: dict[str, tuple[str, ...]] = {
    "contract": ("contract", "契約番号", *HEADINGS["contract"]),
    "date": ("date", "datetime", "timestamp", "日付", "年月日", "日時", "計測日", "計測日時", "測定日", "測定日時"),
    "time": ("time", "hour", "時刻", "時", "時間", "時間帯", "計測時刻", "測定時刻"),
    "flow": ("flow", "usage", "volume", "流量", "時間流量", "使用量", "時間使用量", "ガス使用量"),
}
READING_KINDS: dict[tuple[str, ...], tuple[str, ...]] = {
    (): ("通常", "定例", "定期", "実", "実測", "実績", "普通", "一般", "regular", "actual", "normal"),
    ("estimated",): ("推定", "認定", "推計", "見込", "見込み", "不在推定", "不在認定", "estimated", "estimate"),
    ("final",): ("最終", "閉栓", "解約", "廃止", "final"),
}
"""By the flags that they set."""
VALUES: dict[str, tuple[str, ...]] = {
    "customer_request": ("お客様都合", "お客さまの都合", "お客さまの申し出", "顧客都合"),
    "customer_breach": ("お客様の契約違反",),
    "customer_insolvency": ("倒産", "破産"),
    "supplier_request": ("事業者都合", "本市都合"),
    "expiry": ("期間満了", "満了"),
    "rebuilding": ("建替え", "建て替え"),
    "gas_ends": ("廃止", "閉栓"),
    "general": ("一般料金",),
    "other_retailer": ("他社切替",),
    "steam_boiler": ("蒸気ボイラ",),
    "meter": ("メーター",),
    "load_meter": ("負荷計",),
    "ordinary": ("普通預金",),
    "current": ("当座預金",),
    "transfer": ("銀行振込", "振込み", "お振込", "振り込み"),
    "debit": ("口振", "振替", "引落", "引き落とし", "口座引落", "自動振替"),
    "slip": ("払込", "払込み", "払込書", "納付書", "コンビニ", "コンビニ払い", "コンビニ収納"),
    "cash": ("窓口", "窓口現金", "集金"),
    "card": ("クレジット", "クレジットカード", "カード払い", "クレカ"),
    "yamanashi-steam-boiler": ("蒸気ボイラーパッケージ",),
    "sendai-city": ("仙台市",),
}

REMARKS_IN_HEADINGS = (
    *("税込", "税込み", "必須", "任意", "required", "optional", "西暦", "和暦", "yyyymmdd", "yyyymm"),
    *("?", "?/h"),  # What Excel makes of ㎥ when it saves CP932.
)
"""With units, what a heading may add. Anything else, such as 千円 or 前回, makes it another column."""

UNITS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(["index", "old_index", "new_index", "monthly_usage", "take_or_pay", "up_to"], typed.VOLUME),
    **dict.fromkeys(["day_volume", "night_volume", "previous_index", "usage"], typed.VOLUME),
    **dict.fromkeys(["flow", "max_flow", "meter_capacity", "average_reduction"], typed.FLOW),
    **dict.fromkeys(
        ["amount", "fee", "yen", "unpaid", "credit", "above", "basic", "unit", "unit_price", "per_m3"], typed.YEN
    ),
    **dict.fromkeys(["lng", "lpg", "propane", "butane", "monthly_basic"], typed.YEN),
    **dict.fromkeys(["boiler_kw", "other_equipment_kw"], typed.POWER),
    "cost": (*typed.YEN, "税抜"),
    "hours": typed.HOURS,
}
"""A number that is not listed takes any known unit."""

_CODES = (
    "contract",
    "site",
    "replaces",
    "reference",
    "target",
    "phone",
    "number",
    "account",
    "invoice",
    "meter",
    "new_meter",
    "route",
)


def is_code(field: str) -> bool:
    """Tells whether a text is an id, whose digits matter, rather than words."""
    return field in _CODES or field.endswith(("_code", "_number"))
