"""The words of an explanation: its steps, roundings and readings."""

from domain.records.labels import VALUE_LABELS
from domain.text import Text

STEP_LABELS: dict[str, Text] = VALUE_LABELS | {
    "edition": Text("Edition", "適用する約款の版"),
    "share_usage": Text("This edition's share of the gas, m³", "この版で算定する使用量 (m³)"),
    "share_basic": Text("This edition's share of the basic charge", "この版で算定する基本料金"),
    "share_amount": Text("One edition's part", "版ごとの料金"),
    "days": Text("Days in the period", "料金算定期間の日数"),
    "usage": Text("Usage, m³", "使用量 (m³)"),
    "estimated_usage": Text("Usage, m³ (estimated)", "使用量 (m³、推定)"),
    "billed_earlier": Text("As the old system billed it", "旧システムの請求額"),
    "unpaid_earlier": Text("Of it, unpaid at the takeover", "うち引継ぎ時の未収額"),
    "table": Text("Price table", "適用する料金表"),
    "block": Text("Block", "料金表の区分"),
    "flow_charge": Text("Flow charge", "流量基本料金"),
    "day_charge": Text("Day charge", "昼間基本料金"),
    "night_charge": Text("Night charge", "夜間基本料金"),
    "season": Text("Season", "適用する季節"),
    "fallback": Text("The other tariff's edition for this season", "この月の料金に用いる約款の版"),
    "basic_charge": Text("Basic charge", "基本料金"),
    "supplied_days": Text("Days less those suspended", "供給中止期間を除く日数"),
    "prorated_basic": Text("Prorated basic charge", "日割計算後基本料金"),
    "fixed_discount": Text("Curtailment discount, fixed charge", "定額基本料金割引額"),
    "flow_discount": Text("Curtailment discount, flow charge", "流量基本料金割引額"),
    "day_discount": Text("Curtailment discount, day charge", "昼間基本料金割引額"),
    "night_discount": Text("Curtailment discount, night charge", "夜間基本料金割引額"),
    "discount_limit": Text("Discount, at most the basic charge", "割引額（基本料金が上限）"),
    "curtailment_discount": Text("Curtailment discount", "緊急調整割引"),
    "base_unit_price": Text("Base unit price", "基準単位料金"),
    "fuel_window": Text("Fuel price window", "平均原料価格の算定期間"),
    "fuel_average": Text("Average fuel price", "平均原料価格"),
    "fuel_cap": Text("Capped fuel price", "上限適用後の平均原料価格"),
    "fuel_gap": Text("Gap to the base price", "原料価格変動額"),
    "fuel_adjustment": Text("Fuel adjustment", "原料費調整単価"),
    "published_adjustment": Text("Fuel adjustment, as published", "原料費調整単価（公表値）"),
    "subsidy_before_tax": Text("Subsidy before tax", "政府支援の単価（税抜）"),
    "unit_price": Text("Adjusted unit price", "調整単位料金"),
    "subsidy": Text("Unit price after subsidy", "政府支援後の単位料金"),
    "volume_charge": Text("Volume charge", "従量料金"),
    "charges": Text("Basic and volume charges", "基本料金と従量料金の合計"),
    "discount": Text("Discount", "割引額"),
    "discounted": Text("After discounts", "割引後の額"),
    "tax_added": Text("Tax added", "消費税等相当額（外税）"),
    "with_tax": Text("With tax", "税込額"),
    "amount": Text("Bill", "料金"),
    "tax": Text("Tax contained", "消費税等相当額"),
    "due": Text("Due date", "支払期限日"),
    "tolerance": Text("Tolerated flow", "超過とならない流量"),
    "less_charged": Text("Less what is already charged", "確定済みの精算額との差額"),
    "pending": Text("Pending; due if the next term's flow is", "未確定。次期の契約流量が次のとき確定"),
    "flow_not_raised": Text("Due: the next term's flow is lower", "次期の契約流量が下回るため確定"),
    "ended": Text("The contract ended", "契約の終了"),
    "recalculated": Text("Recalculated, less what was charged", "再算定による差額"),
    "to_agree": Text("To be agreed, after curtailment", "緊急調整のため双方協議"),
    "amended_flow": Text("Contracted flow, as amended", "変更後の契約最大時間流量"),
    "amended_plan": Text("Annual plan as amended, m³", "変更後の契約年間使用量 (m³)"),
    "amended_take": Text("Annual take as amended, m³", "変更後の契約年間引取量 (m³)"),
    "mean_flow": Text("Mean contracted flow", "契約最大時間流量の平均"),
    "planned_volume": Text("Planned for the term, m³", "契約期間の契約使用量 (m³)"),
    "planned_at_unit_prices": Text("Each month's plan at its unit price", "契約月別使用量 × 各月の単位料金"),
    "peak_season_usage": Text("Usage in the peak season, m³", "最大需要期の実績使用量 (m³)"),
    "counted_volume": Text("Usage, or the take if that is more, m³", "実績と契約年間引取量の多いほう (m³)"),
    "general_total": Text("The term at general rates", "一般料金による額の合計"),
    "billed_in_term": Text("The term's bills, before any subsidy", "契約期間の料金の合計（政府支援前）"),
    "average_unit_price": Text("Average unit price", "平均単位料金"),
    "required_volume": Text("Volume required, m³", "必要な年間使用量 (m³)"),
    "higher": Text("The higher of the two", "高いほうの精算額"),
    "general_bill": Text("At general rates", "一般料金による額"),
    "cap": Text("Room under the cap", "上限までの額"),
    "capped": Text("Within the cap", "上限適用後の精算額"),
    "uncapped": Text("Uncapped: general rates are missing", "上限適用前（一般料金表が未登録）"),
    "actual_year": Text("Actual annual usage, m³", "実績年間使用量 (m³)"),
    "unmet_conditions": Text("Conditions not met", "満たさなかった適用条件"),
    "repriced": Text("Bills at that table", "その料金表による料金の合計"),
    "month_of_supply": Text("Month of supply", "需給開始月からの月数"),
    "remaining_months": Text("Remaining months", "残存月数"),
    "basic_difference": Text("Difference in basic charge", "基本料金の差額"),
    "days_late": Text("Days late", "延滞日数"),
    "sum": Text("Sum", "合計"),
    "agreed": Text("Agreed amount", "合意した額"),
}

ROUNDINGS: dict[str, Text] = {
    "cut_yen": Text("cut to the yen", "1円未満切り捨て"),
    "cut_100": Text("cut to 100 yen", "100円未満切り捨て"),
    "down_sen": Text("down to 0.01", "1銭未満は低いほうへ"),
    "down": Text("down to the decimals that the tariff counts", "約款の桁数未満は低いほうへ"),
    "up_sen": Text("up to 0.01", "1銭未満切り上げ"),
    "half_up_10": Text("half up to 10 yen", "10円未満四捨五入"),
    "half_up_sen": Text("half up to 0.01", "小数点以下第3位を四捨五入"),
    "cut": Text("rounded down", "小数点以下切り捨て"),
    "up": Text("rounded up", "小数点以下切り上げ"),
}

ASSUMPTIONS: dict[str, Text] = {
    "edition": Text("A period takes the edition in force when it closes.", "期間の締め日に有効な版を適用します。"),
    "periods": Text(
        "Periods run from reading to reading; the first starts on the application's date.",
        "期間は検針から検針までとし、最初の期間は供給開始日から数えます。",
    ),
    "meter": Text(
        "Usage adds up across a meter exchange or a rollover.", "メーターの取替や一周をまたぐ使用量は合算します。"
    ),
    "apportion": Text(
        "The whole period's usage picks each edition's block. Each part is cut to the yen, and then they are added.",
        "料金表の区分は期間全体の使用量で決めます。版ごとの料金の円未満を切り捨ててから合計します。",
    ),
    "meters": Text(
        "The gas of meters side by side is added up, under one basic charge.",
        "並列のメーターの使用量は合算し、基本料金は 1 契約分とします。",
    ),
    "estimates": Text(
        "A real reading below an estimate shares the gas evenly among the periods.",
        "実際の指示数が推定を下回ったときは、使用量を各期間に均等に割り振ります。",
    ),
    "proration": Text(
        "Which lengths are prorated follows the usual general terms.", "日割計算の対象は通例の一般約款に従います。"
    ),
    "suspension": Text("Only the period's own suspended days count.", "その期間に含まれる中止日数だけを数えます。"),
    "fuel_window": Text(
        "The window ends three months before the month that it prices.", "算定期間は適用月の3か月前に終わります。"
    ),
    "no_gap_step": Text("This text does not cut the gap to 100 yen.", "この約款に100円未満の切り捨てはありません。"),
    "subsidy": Text("A subsidy comes off the adjusted unit price.", "政府支援は調整単位料金から差し引きます。"),
    "due": Text(
        "Weekends, national holidays, 29 December to 3 January and the supplier's own holidays move the due date.",
        "土日、祝日、12月29日から1月3日と、事業者の休業日は支払期限日を繰り下げます。",
    ),
    "published": Text(
        "A published adjustment stands in for the formula.", "公表された調整額を算定式に代えて用います。"
    ),
    "subsidy_before_tax": Text(
        "Rounded up, so that none of the subsidy is lost.", "支援額を下回らないよう切り上げます。"
    ),
    "tax_added": Text("Tax is added last, to the whole yen.", "消費税は、円単位にした額に最後に加えます。"),
    "fallback": Text(
        "The other tariff gives the prices and the adjustment. All else follows the contract's own.",
        "料金表と原料費調整はその約款により、ほかは契約している約款によります。",
    ),
    "discount": Text(
        "A discount goes by the bill after any subsidy, and is not prorated.",
        "割引は政府支援後の料金に対して算定し、日割しません。",
    ),
    "direct_debit": Text(
        "The contract has a usable mandate on the day that the period closes.",
        "期間の締め日に使用できる振替口座がある契約が対象です。",
    ),
    "general_formula": Text(
        "General rates price each period apart, with the fuel adjustment that they name.",
        "一般料金は、指定された約款の原料費調整を用いて期間ごとに算定します。",
    ),
    "no_table_fits": Text("Where no table fits, the dearest applies.", "該当する料金表がなければ最も高い表とします。"),
    "set_discount_end": Text(
        "The discount lasts through the first reading on or after the notice.", "割引は通知後最初の検針日まで続きます。"
    ),
    "curtailment": Text(
        "The month's hours are 24 × the period's days, or 720 if it is prorated or a short first or last one.",
        "当該月の時間数は、期間の日数の24倍（日割のときと、29日以下の最初や最後の期間は720）とします。",
    ),
    "amendment": Text(
        "An amendment holds from a period's first day, and the term goes on.",
        "変更は料金算定期間の初日から適用し、契約期間は継続します。",
    ),
    "amended_year": Text(
        "The year-end goes by the mean of the cycles' flows.", "年間の精算は、各月の契約流量の平均によります。"
    ),
    "to_agree": Text(
        "A curtailment leaves the term's later settlements to agreement.", "緊急調整後のその期の精算額は協議します。"
    ),
    "overage": Text("Only a peak in the peak season is charged for.", "最大需要期の実績だけが精算の対象です。"),
    "pending": Text(
        "It lapses if the next term's flow covers the peak.", "次期の契約流量が実績以上であれば請求しません。"
    ),
    "recalculation": Text(
        "The months run are the term's, at most 12, less those remaining.",
        "月数は契約期間の月数（最大12）から残存月数を引いたものとします。",
    ),
    "short_term": Text(
        "A short term bears its months' share of a year's quantities.",
        "1年未満の契約期間では、年間の量を契約月別使用量の割合で按分します。",
    ),
    "year_end": Text(
        "Unit prices are weighted by planned usage, without any subsidy.",
        "政府支援前の単位料金を契約月別使用量で加重します。",
    ),
    "general_rates": Text(
        "General rates price each period apart, with this tariff's fuel adjustment.",
        "一般料金は、この約款の原料費調整を用いて期間ごとに算定します。",
    ),
    "first_year": Text(
        "Every period counts toward the year, the last twelve toward the peak season.",
        "年間使用量は全期間、最大需要期は直近12期間から求めます。",
    ),
    "cancellation": Text("Only the customer's fault brings this charge.", "お客さまの事由による解約だけが対象です。"),
    "mains_works": Text("Charged unless the supplier caused the end.", "当社の事由による解約でなければ申し受けます。"),
    "add_on": Text("Charged by calendar month, with tax.", "暦月ごとに税込みで申し受けます。"),
    "lateness": Text(
        "Days count from the due date, on the part paid late.",
        "支払期限日の翌日から、遅れて支払われた額について数えます。",
    ),
}

STATED_BY_AN_EDITION = frozenset(
    {"periods", "proration", "fuel_window", "no_gap_step", "no_table_fits", "tax_added", "fallback", "direct_debit"}
)
"""An edition's keys settle these. In a built-in edition we chose the keys, and in a user's own the user did."""
