"""In words: who may have the tariff, and for how long."""

from collections.abc import Iterator

from adapters.views.price_table.words import Sentence, Words, plain
from domain.tariffs.rules import Bound, Condition, Measure, TermRule
from domain.text import Text

_MEASURES: dict[Measure, tuple[Text, Text]] = {
    "annual_usage": (Text("annual usage", "契約年間使用量"), Text(" m³", " m³")),
    "monthly_average": (Text("monthly average", "契約月平均使用量"), Text(" m³", " m³")),
    "max_flow": (Text("contracted flow", "契約最大時間流量"), Text(" m³/h", " m³/h")),
    "meter_capacity": (Text("meter capacity", "ガスメーターの能力"), Text(" m³/h", " m³/h")),
    "load_factor": (Text("load factor", "契約年間負荷率"), Text("%", "%")),
    "flow_multiple": (Text("annual usage", "契約年間使用量の契約最大時間流量に対する倍率"), Text(" × the flow", " 倍")),
    "take_percent": (
        Text("contracted take", "契約年間引取量の契約年間使用量に対する割合"),
        Text("% of annual usage", "%"),
    ),
}
_FLAGS = {
    "accepts_curtailment": Text("Accepts curtailment in an emergency.", "緊急時の供給の調整を承諾すること。"),
    "dedicated_meter": Text("Has a dedicated meter.", "専用のガスメーターを設置すること。"),
    "medium_pressure": Text("Is supplied at medium pressure or more.", "中圧以上で供給を受けること。"),
}


def sentences(w: Words) -> Iterator[Sentence]:
    edition, bars = w.edition, w.edition.bars
    settled = w("The first year's actual figures are held to it.", "初年度は実績でも判定します。")
    for condition in edition.conditions:
        yield w.say("conditions", condition.clause, _condition(w, condition), condition.settled and settled)
    if bars.site_taken:
        en, ja = "The site must have no other contract.", "同じ需要場所で他の契約と重ねては契約できません。"
        yield w.say("bars", bars.site_taken, w(en, ja))
    if bars.within_a_year:
        en = "An application within a year of leaving may be declined."
        yield w.say("bars", bars.within_a_year, w(en, "解約や変更から1年未満のお申込みは、お断りすることがあります。"))
    if bars.arrears:
        en = "An application from a customer in arrears may be declined."
        yield w.say("bars", bars.arrears, w(en, "期限を過ぎた未払いがあるときは、お断りすることがあります。"))
    if edition.term:
        yield from _term(w, edition.term)
    if edition.curtailment:
        en = "When supply is curtailed, the basic charge is reduced by the share of flow and time."
        ja = "供給を調整したときは、その量と時間に応じて基本料金を割り引きます。"
        yield w.say("curtailment", edition.curtailment.clause, w(en, ja))


def _condition(w: Words, condition: Condition) -> str:
    if condition.flag:
        return _FLAGS[condition.flag](w.language)
    if condition.any_of:
        return w(", or ", "、または").join(_bound(w, bound) for bound in condition.any_of) + w(".", "であること。")
    names, kw = w.listed(map(w.label, condition.equipment)), condition.boiler_kw
    several = len(condition.equipment) > 1
    size = w(f" (a boiler of {plain(kw)} kW or more)", f"（ボイラーは {plain(kw)} kW以上）") if kw else ""
    return w(f"Uses{' one of' * several}: {names}{size}.", f"{names}{'のいずれか' * several}を使用すること{size}。")


def _bound(w: Words, bound: Bound) -> str:
    name, unit = (text(w.language) for text in _MEASURES[bound.measure])
    if bound.below is None:
        least = plain(bound.at_least or 0)
        return w(f"{name} of at least {least}{unit}", f"{name}が {least}{unit}以上")
    return w(f"{name} below {plain(bound.below)}{unit}", f"{name}が {plain(bound.below)}{unit}未満")


def _term(w: Words, rule: TermRule) -> Iterator[Sentence]:
    peak = w.months(rule.peak_season)
    yield w.say(
        "term",
        rule.clause,
        w(
            f"Twelve months, then renewed. The peak season is {peak}.",
            f"12か月ごとに更新します。最大需要期は{peak}です。",
        ),
        rule.new_supply_extra_month
        and w("A new supply's first term has one more month.", "新たに使用を始める場合、初回は1か月長くなります。"),
        not rule.fixed and w("The first term's end may be agreed.", "初回の満了月は申込みの際に定められます。"),
        rule.whole_monthly_average
        and w("The monthly average is cut to a whole m³.", "月平均使用量の 1 m³ 未満は切り捨てます。"),
    )
    if rule.plan_follows_usage:
        said = w("A renewal plans for the last term's usage.", "更新後の契約使用量は前年の実績によります。")
        yield w.say("term", rule.plan_clause or rule.clause, said)
    for notice, en, ja in (
        (
            rule.renewal_notice,
            "Other quantities are asked for {} before the term ends.",
            "契約量の変更は満了の{}前までにお申し出ください。",
        ),
        (
            rule.switching_notice,
            "A move to another retailer is notified {} ahead.",
            "他社への切替は{}前までにお知らせください。",
        ),
    ):
        if notice:
            spans = ((notice.months, " months", "か月"), (notice.days, " days", "日"))
            ahead = w(
                " and ".join(f"{n}{unit}" for n, unit, _ in spans if n),
                "".join(f"{n}{unit}" for n, _, unit in spans if n),
            )
            yield w.say("term", notice.clause, w(en, ja).format(ahead))
    if rule.repeats_clause:
        said = w("Settlements that repeat are a ground for cancelling.", "精算を繰り返す場合は解約することがあります。")
        yield w.say("term", rule.repeats_clause, said)
    if meter := rule.load_meter:
        en = f"With a load meter, the next term's flow is the measured peak, and at least {meter.least_flow} m³/h."
        ja = f"負荷計測器がある場合、次期の契約最大時間流量は実績の最大値（{meter.least_flow} m³/h以上）とします。"
        yield w.say("term", meter.clause, w(en, ja))
