"""The tables of prices, and how a contract comes to one."""

from collections.abc import Iterator
from string import ascii_uppercase

from adapters.views.price_table.words import Sentence, Table, Words, plain
from domain.tariffs.prices import Band, BlockPrice, TableChoice, TwoPartPrice


def tables(w: Words) -> Iterator[Table]:
    price = w.edition.price
    tax = w("before tax", "税抜") if w.edition.tax.added else w("tax included", "税込")
    if isinstance(price, BlockPrice):
        yield from _blocks(w, price, tax)
    else:
        yield _rates(w, price, tax)
        if price.choices:
            rows = [[_choice(w, choice), w.table(choice.table), choice.clause] for choice in price.choices]
            rows.append([w("Otherwise", "上記以外"), w.table(price.default_table or ""), ""])
            title = w("Which table applies: the first that fits", "適用する料金表（上から順に判定）")
            yield Table(title, "", w("Contract,Table,Clause", "契約の内容,料金表,条項").split(","), rows)
    if price.default_plan or any(plan.name(w.language) != w.table(plan.table) for plan in price.plans.values()):
        marks = {price.default_plan: w(" (unless another is named)", "（指定がないとき）")}
        rows = [
            [plan.name(w.language) + marks.get(name, ""), w.table(plan.table)] for name, plan in price.plans.items()
        ]
        yield Table(w("Plans", "プラン"), price.plan_clause or "", w("Plan,Table", "プラン,料金表").split(","), rows)


def _blocks(w: Words, price: BlockPrice, tax: str) -> Iterator[Table]:
    columns = w(
        "Block,Usage in a month,>Basic charge (yen/month),>Base unit price (yen/m³)",
        "区分,1か月の使用量,>基本料金（円/月）,>基準単位料金（円/m³）",
    )
    for name, season, blocks in price.all_blocks():
        floors = [None, *(block.up_to for block in blocks)]
        rows = [
            [letter, volumes(w, over, block.up_to), w.price(block.basic), w.price(block.unit)]
            for letter, over, block in zip(ascii_uppercase, floors, blocks, strict=False)
        ]
        title = w(f"{w.table(name)} ({w.season(season)}, {tax})", f"{w.table(name)}（{w.season(season)}、{tax}）")
        yield Table(title, price.table_clause, columns.split(","), rows)


def volumes(w: Words, over: int | None, up_to: int | None) -> str:
    if over is None:
        return w("Any", "すべて") if up_to is None else w(f"0 to {up_to:,} m³", f"0 m³から{up_to:,} m³まで")
    if up_to is None:
        return w(f"Over {over:,} m³", f"{over:,} m³を超える場合")
    return w(f"Over {over:,} to {up_to:,} m³", f"{over:,} m³を超え{up_to:,} m³まで")


def rate_titles(w: Words, price: TwoPartPrice) -> dict[str, str]:
    parts = {
        "fixed": w("Fixed (yen/month)", "定額基本料金（円/月）"),
        "flow_rate": price.flow_rate is not None and w("Flow (yen per m³/h)", "流量基本料金（円/m³/h）"),
        "day_rate": price.day_rate is not None and w("Day (yen/m³)", "昼間基本料金（円/m³）"),
        "night_rate": price.night_rate is not None and w("Night (yen/m³)", "夜間基本料金（円/m³）"),
        "unit": w("Base unit price (yen/m³)", "基準単位料金（円/m³）"),
    }
    return {name: title for name, title in parts.items() if title}


def _rates(w: Words, price: TwoPartPrice, tax: str) -> Table:
    used = {name: f">{title}" for name, title in rate_titles(w, price).items()}
    rows = [
        [w.table(table), w.season(season), *(w.price(getattr(rates, name)) for name in used)]
        for (table, season), rates in price.all_rates.items()
    ]
    columns = [w("Table", "料金表"), w("Months", "検針月"), *used.values()]
    return Table(w(f"Prices ({tax})", f"料金表（{tax}）"), price.unit_clause, columns, rows)


def _choice(w: Words, choice: TableChoice) -> str:
    kw = choice.other_equipment_kw
    parts = [
        _band(w, w("annual usage ÷ flow", "最大時間流量倍率"), choice.flow_multiple, w("", "倍")),
        _band(w, w("load factor", "年間負荷率"), choice.load_factor, "%"),
        w.label(choice.equipment) if choice.equipment else "",
        w(f"other equipment of {plain(kw)} kW or more", f"その他の機器 {plain(kw)} kW以上") if kw else "",
    ]
    return w.listed(filter(None, parts)) or w("Any", "すべて")


def _band(w: Words, name: str, band: Band, unit: str) -> str:
    sides = [w(f"at least {band.at_least:,}{unit}", f"{band.at_least:,}{unit}以上")] if band.at_least else []
    sides += [w(f"below {band.below:,}{unit}", f"{band.below:,}{unit}未満")] if band.below is not None else []
    return f"{name} {w(' and ', '').join(sides)}" if sides else ""


def sentences(w: Words) -> Iterator[Sentence]:
    price = w.edition.price
    cut = price.truncate_parts and w(
        "Each part is first cut to the yen.", "それぞれ1円未満を切り捨ててから合計します。"
    )
    if isinstance(price, BlockPrice):
        en = "The month's usage picks one block. The bill is its basic charge, plus its unit price × all the usage."
        ja = "1か月の使用量で区分が決まり、その基本料金に、単位料金 × 使用量を加えます。"
        yield w.say("price", price.clause, w(en, ja), cut)
        yield from _set_discount(w, price)
        return
    yield w.say("price", price.clause, w("Basic charge + volume charge.", "基本料金と従量料金の合計です。"), cut)
    parts = [
        w("the fixed charge", "定額基本料金"),
        price.flow_rate is not None and w("flow rate × contracted flow", "流量基本料金 × 契約最大時間流量"),
        price.day_rate is not None and w("day rate × contracted day volume", "昼間基本料金 × 契約昼間使用量"),
        price.night_rate is not None and w("night rate × contracted night volume", "夜間基本料金 × 契約夜間使用量"),
    ]
    basic = " + ".join(part for part in parts if part) + w(".", "。")
    yield w.say("price", price.basic_clause, basic, title=w("Basic charge", "基本料金"))
    volume = w("Unit price × usage.", "単位料金 × 使用量。")
    yield w.say("price", price.volume_clause, volume, title=w("Volume charge", "従量料金"))


def _set_discount(w: Words, price: BlockPrice) -> Iterator[Sentence]:
    if rule := price.set_discount:
        title, table = w("Set discount", "電気セット割"), w.table(rule.table)
        plans = w.listed(
            plan.name(w.language) + (w(f" (with {name})", f"（{name}）") if name else "")
            for plan in price.plans.values()
            if (name := plan.set_discount_with) is not None
        )
        en = f"With an electricity plan, these plans are priced by “{table}”: {plans}."
        ja = f"電気とあわせてご契約の場合、次のプランに{table}を適用します: {plans}。"
        yield w.say("price", rule.clause, w(en, ja), title=title)
        ends = w("It ends with the electricity contract.", "電気の契約が終わると、割引も終了します。")
        yield w.say("price", rule.end_clause, ends, title=title)
    if plans := w.plans(having="with_electricity"):
        en = f"Sold only with electricity, and with no cancellation fee of their own: {plans}."
        ja = f"{plans}は電気とのセット専用で、ガスの解約手数料はかかりません。"
        yield w.say("price", price.plan_clause, w(en, ja), title=w("Set plans", "セットプラン"))
