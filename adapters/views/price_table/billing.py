"""In words: what moves a bill, which days it covers, and how it is paid."""

from calendar import month_abbr
from collections.abc import Iterator
from datetime import date

from adapters.views.price_table.words import Sentence, Words, percent, plain
from domain.reference import Reference
from domain.tariffs.rules import Discount, Fallback, FuelAdjustment


def pricing(w: Words, reference: Reference) -> Iterator[Sentence]:
    edition, rate = w.edition, w.edition.tax.percent
    if edition.fallback:
        yield _fallback(w, edition.fallback, reference)
    if edition.fuel:
        yield from _fuel(w, edition.fuel)
    else:
        en = "The base unit price moves by the adjustment as published by the supplier each month."
        yield w.say("fuel", edition.adjustment_clause, w(en, "事業者が毎月公表する調整額を基準単位料金に加えます。"))
    if not edition.subsidised:
        yield w.say("subsidised", None, w("The government's subsidy does not apply.", "値引きの対象外です。"))
    yield w.say("rounding", edition.rounding.clause, w("A bill is cut to the yen.", "料金の1円未満は切り捨てます。"))
    yield from (_discount(w, discount) for discount in edition.discounts.values())
    added = w(f"Prices are before tax; {rate}% is added.", f"表示は税抜です。消費税等相当額（{rate}%）を加算します。")
    included = w(f"Prices include tax at {rate}%.", f"表示は消費税等相当額（{rate}%）を含みます。")
    yield w.say("tax", edition.tax.clause, added if edition.tax.added else included)


def _fallback(w: Words, rule: Fallback, reference: Reference) -> Sentence:
    other = reference.edition_on(rule.tariff, w.edition.date) or reference.edition_on(rule.tariff, date.max)
    name = other.name(w.language) if other else rule.tariff
    if other and len(other.price.plans) > 1 and (plan := other.price.plan(rule.plan)):
        name += w(f" ({plan.name.en})", f"（{plan.name.ja}）")
    en = f"The bills of {w.months(rule.months)} take the prices and the adjustment of “{name}”."
    ja = f"{w.months(rule.months)}の検針分には、「{name}」の料金と原料費調整を適用します。"
    return w.say("fallback", rule.clause, w(en, ja))


def _fuel(w: Words, rule: FuelAdjustment) -> Iterator[Sentence]:
    tax = "" if w.edition.tax.added else f" × {plain(w.edition.tax.factor)}"
    base, step, places = f"{rule.base_price:,}", f"{rule.per_100_yen}", min(rule.decimals, w.edition.price.decimals)
    yield w.say(
        "fuel",
        rule.clause,
        w(
            f"For each 100 yen/t that the average fuel price is above or below {base} yen/t, "
            f"the unit price moves by {step} yen{tax}.",
            f"平均原料価格と基準平均原料価格 {base} 円/t の差 100 円につき、単位料金を {step} 円{tax} 増減します。",
        ),
        rule.gap_step == 100 and w("The gap is cut to 100 yen.", "差の100円未満は切り捨てます。"),
        w(f"The result is cut to {places} decimals.", f"調整後は小数点第{places + 1}位以下を切り捨てます。"),
    )
    title = w("Average fuel price", "平均原料価格")
    formula = " + ".join(f"{w.label(fuel)} × {weight}" for fuel, weight in rule.weights.items())
    yield w.say(
        "fuel",
        rule.average_clause,
        w(f"{formula}, to the nearest 10 yen.", f"{formula}（10円未満四捨五入）。"),
        rule.cap is not None and w(f"At most {rule.cap:,} yen/t.", f"上限は {rule.cap:,} 円/t です。"),
        title=title,
    )
    if caps := w.listed(f"{month}: {cap:,}" for month, cap in rule.monthly_caps.items()):
        text = w(f"Caps by bill month, in yen/t: {caps}.", f"検針月ごとの上限（円/t）は {caps} です。")
        yield w.say("fuel", rule.monthly_caps_clause or rule.average_clause, text, title=title)
    by_day = rule.window_by == "last_day"
    month = w("the month of the period's last day", "算定期間の末日の月") if by_day else w("the bill's month", "検針月")
    en, ja = (
        f"Import prices of five to three months before {month}.",
        f"{month}の5か月前から3か月前の輸入価格を使います。",
    )
    yield w.say("fuel", rule.window_clause, w(en, ja), title=title)


def _discount(w: Words, rule: Discount) -> Sentence:
    if rule.percent:
        size, up = plain(rule.percent), rule.rounding == "up"
        en = f"{size}% off the bill, rounded {rule.rounding} to the yen."
        amount = w(en, f"料金の {size}% を割り引きます（1円未満{'切り上げ' if up else '切り捨て'}）。")
    else:
        amount = w(f"{rule.yen:,} yen off each bill.", f"1か月につき {rule.yen:,} 円を割り引きます。")
    others = w.listed(w.edition.discounts[name].name(w.language) for name in rule.instead_of)
    return w.say(
        "discounts",
        rule.clause,
        w("On request.", "お申込みにより、") if rule.by == "option" else w("For direct debit.", "口座振替の場合、"),
        amount,
        rule.cap and w(f"At most {rule.cap:,} yen a bill.", f"上限は1か月 {rule.cap:,} 円です。"),
        rule.needs_usage and w("None at 0 m³.", "使用量が 0 m³ の月は割り引きません。"),
        rule.months and w(f"It lasts {rule.months} months.", f"期間は {rule.months} か月です。"),
        others and w(f"It replaces {others}.", f"{others}に代えて適用します。"),
        title=rule.name(w.language),
    )


def periods(w: Words) -> Iterator[Sentence]:
    edition, rule = w.edition, w.edition.proration
    closes = w("From the day after a reading through the next reading.", "前回の検針日の翌日から今回の検針日までです。")
    opens = w("From a reading through the day before the next.", "前回の検針日から今回の検針日の前日までです。")
    yield w.say("periods", edition.periods.clause, closes if edition.periods.reading_day == "closes" else opens)
    cases, regular = [w("a first period", "使用開始時")], rule.usual_regular
    if reasons := w.listed(map(w.label, rule.last_for)):
        cases.append(w(f"a last period ({reasons})", f"解約時（{reasons}）"))
    if rule.reading_day_changed:
        cases.append(w("a changed reading day", "検針日の変更時"))
    usual = f"{rule.usual.shortest}{w('–', '～')}{rule.usual.longest}"
    others = regular and f"{regular.shortest}{w('–', '～')}{regular.longest}"
    yield w.say(
        "proration",
        rule.clause,
        w(
            f"Outside {usual} days, the basic charge is × days ÷ 30 for {w.listed(cases)}.",
            f"{w.listed(cases)}の期間が {usual} 日でないときは、基本料金を 日数 ÷ 30 で日割りします。",
        ),
        others and w(f"So it is for any other outside {others} days.", f"通常の期間は {others} 日でないときです。"),
        rule.to_yen and w("The share is cut to the yen.", "日割額の1円未満は切り捨てます。"),
    )
    if edition.suspension:
        en = "Days of suspended supply bear no basic charge, unless the stop lasts one night."
        ja = "供給を中止した日数分の基本料金はいただきません（翌日までに再開した場合を除きます）。"
        yield w.say("suspension", edition.suspension.clause, w(en, ja))
    if edition.cut_off:
        en = "A cut-off ends the period, and reconnection begins another."
        yield w.say("cut_off", edition.cut_off.clause, w(en, "供給停止で算定期間を区切り、再開から次の期間とします。"))
    if (change := edition.transition) and change.apportion:
        en = f"A period across {edition.date} is split by days, with its gas, between this edition and the one before."
        ja = f"{edition.date} をまたぐ期間は、日数で按分し、その前日までの分を旧版で算定します。"
        yield w.say("transition", change.clause, w(en, ja))
    elif change:
        first, until = change.first_closing, change.continuing_until
        en = f"Through {until}, so does a first bill that began before {edition.date}."
        ja = f"{edition.date} より前から続く期間で、{until} までに締める最初の料金も同様です。"
        before = w(
            f"Bills closing before {first} take the edition before.", f"{first} より前に締める料金は旧版によります。"
        )
        yield w.say("transition", change.clause, before, until and w(en, ja))


def payment(w: Words) -> Iterator[Sentence]:
    edition, days = w.edition, w.edition.due.days
    en = f"{days} days after the bill closes, or the next day that is no holiday."
    own = [(int(day[:2]), int(day[3:])) for day in edition.due.holidays or ()]
    yield w.say(
        "due",
        edition.due.clause,
        w(en, f"締め日の翌日から {days} 日目（休日の場合はその後の最初の営業日）です。"),
        bool(own)
        and w(
            f"Also holidays: {', '.join(f'{day} {month_abbr[month]}' for month, day in own)}.",
            f"{'、'.join(f'{month}月{day}日' for month, day in own)}も休日とします。",
        ),
    )
    if edition.due.at_once_clause:
        en = "Cancellation for breach or insolvency makes open debts payable at once."
        ja = "契約違反や倒産などによる解約では、未払いの料金を直ちにお支払いいただきます。"
        yield w.say("due", edition.due.at_once_clause, w(en, ja))
    if late := edition.lateness:
        rate, grace = percent(late.rate), late.grace_days
        interest = w(
            f"Interest of {rate} a day, on the bill less tax.", f"税抜の料金に1日あたり {rate} の延滞利息がかかります。"
        )
        surcharge = w(f"A surcharge of {rate} of the bill, once.", f"期限後は料金の {rate} を加算します（遅収料金）。")
        free = grace and w(f"None if paid within {grace} days.", f"期限後 {grace} 日以内のお支払いにはかかりません。")
        charge = interest if late.rule == "interest" else surcharge
        yield w.say("lateness", late.clause, charge, free, w.tax_class(late.tax_class))
    if slip := edition.slip_fee:
        since = slip.since and w(f"From the bills of {slip.since}.", f"{slip.since} 検針分からです。")
        text = w("A payment slip may bear a fee.", "払込書の発行には手数料がかかることがあります。")
        yield w.say("slip_fee", w.listed(filter(None, [slip.clause, slip.since_clause])), text, since)
    if pack := edition.add_on:
        en = f"{pack.monthly:,} yen a month, from month {pack.from_month} of supply."
        ja = f"供給開始の月から数えて {pack.from_month} か月目から、月額 {pack.monthly:,} 円です。"
        yield w.say("add_on", pack.clause, w(en, ja), _for_plans(w, "add_on"), w.tax_class(pack.tax_class))
    if edition.deposit:
        text = w("A deposit may be asked for.", "保証金をお預かりすることがあります。")
        yield w.say("deposit", edition.deposit.clause, text, _for_plans(w, "deposit"))


def _for_plans(w: Words, having: str) -> str:
    plans = w.plans(having=having)
    return plans and w(f"Plans: {plans}.", f"対象は{plans}です。")
