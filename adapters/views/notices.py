"""The words of a statutory paper (ガス事業法15条の書面). The numbers in comments are the items of 施行規則13条."""

from collections.abc import Iterator, Sequence
from datetime import date

from adapters.files.documents.letter import Block, Column, Letter, Pairs, Paragraph, Table
from adapters.files.documents.parts import Letterhead, Reckoning
from adapters.files.documents.wording import THANKS, Row, day_ja, filled, month_ja, own_tariff_name, yen
from adapters.views.price_table import price_table
from adapters.views.price_table.cells import cells
from adapters.views.price_table.words import Words
from domain.contract.terms import QUANTITIES, Quantities
from domain.contract.timeline import Timeline
from domain.months import DAY, month_text
from domain.records.agreement import DiscountsChanged
from domain.records.labels import FIELD_LABELS
from domain.records.notices import NoticeIssued, Occasion
from domain.records.reference_data import Issuer
from domain.reference import Reference
from domain.tariffs.edition import Edition
from domain.tariffs.prices import BlockPrice
from projections.notices import Due

TITLES: dict[Occasion, str] = {
    "contract": "ガスご契約内容のお知らせ",
    "renewal": "ガス契約更新のお知らせ",
    "amendment": "ガス契約変更のお知らせ",
    "revision": "ガス料金改定のお知らせ",
}
_SAYS: dict[Occasion, str] = {
    "contract": "次の内容でガスのご契約を承りました。",
    "renewal": "ガスのご契約を次のとおり更新いたします。",
    "amendment": "ガスのご契約を次のとおり変更いたします。",
    "revision": "ガス料金を次のとおり改定いたします。",
}
NEEDED = ("retail_number", "address", "phone", "office_hours", "heat_value", "pressure", "gas_group", "general_terms")
"""Of the issuer."""
_RULE = (Column("項目", share=2), Column("内容", share=9), Column("約款", share=2))


def particulars(timeline: Timeline, due: Due, reference: Reference) -> tuple[tuple[str, str], ...]:
    """Returns what the paper says of this contract alone."""
    day, edition = due.since, reference.edition_near(timeline.application.tariff, due.since)
    term = next((one for one in reversed(timeline.terms) if one.starts <= day), None)
    amendments = [amendment for amendment in term.amendments if amendment.record.date <= day] if term else []
    stated = [term.agreed, *(amendment.quantities for amendment in amendments)] if term else []
    amended = due.occasion == "amendment" and amendments and amendments[-1].record.date == day
    rows = [("供給開始日", day_ja(timeline.supply_started))]
    if term:
        rows.append(("契約期間", f"{day_ja(term.starts)}から{month_ja(month_text(term.end_month))}の定例検針日まで"))
        rows += _quantities(stated[-2] if amended else stated[-1], stated[-1])
    else:
        rows.append(("契約期間", "解約のお申し出があるまで継続します。"))
    changed = due.occasion == "amendment" and any(change.date == day for change in timeline.facts.of(DiscountsChanged))
    was, now = (_discounts(timeline, edition, on) for on in (day - DAY * changed, day))
    return (*rows, ("割引", now if was == now else f"{was} → {now}"))


def _quantities(before: Quantities, after: Quantities) -> Iterator[tuple[str, str]]:
    for name in QUANTITIES:
        was, now = (_quantity(name, getattr(one, name)) for one in (before, after))
        if getattr(before, name) or getattr(after, name):
            yield FIELD_LABELS[name].ja, now if was == now else f"{was} → {now}"


def _quantity(name: str, value: int | tuple[int, ...]) -> str:
    if isinstance(value, tuple):
        return f"年間 {sum(value):,} m³（{'、'.join(f'{n}月 {one:,}' for n, one in enumerate(value, 1))}）"
    return f"{value:,} m³" + "/時" * (name == "max_flow")


def _discounts(timeline: Timeline, edition: Edition, day: date) -> str:
    names = [edition.discounts[one].name.ja for one in timeline.discounts_on(day) if one in edition.discounts]
    return "、".join(names + ["電気セット割"] * timeline.application.set_discount) or "なし"


def notice_letter(notice: NoticeIssued, reference: Reference) -> Letter:
    reference, to = reference.at(notice.position), notice.addressee
    edition = _own_part(reference.edition_near(notice.tariff, notice.since), notice.plan)
    head = Letterhead(
        title=TITLES[notice.occasion],
        number=notice.number,
        date=notice.date,
        name=to.name,
        address=to.address,
        issuer=notice.issuer,
        status="ガス事業法に基づく書面です。大切に保管してください",
    )
    plan = edition.price.plan(notice.plan)
    about = [
        ["契約番号", notice.contract],
        ["供給地点番号", to.site],
        ["ご契約種別", own_tariff_name(plan.name.ja if plan else edition.name.ja)],
        ["契約日" if notice.occasion == "contract" else "適用開始日", day_ja(notice.since)],
    ]
    blocks: list[Block] = [Paragraph(THANKS + _SAYS[notice.occasion])]
    if notice.occasion == "revision":
        blocks += _revision(
            notice, _own_part(reference.edition_near(notice.tariff, notice.since - DAY), notice.plan), edition
        )
    blocks.append(Pairs("ご契約内容", [*about, *map(list, notice.particulars)]))
    blocks.append(Pairs("ガス小売事業者", _retailer(notice.issuer)))
    if not notice.short:
        blocks += [
            *_from_the_edition(edition, reference),
            Table("供給条件", _RULE[:2], _conditions(notice.issuer), points=8),
        ]
    return Letter(head, blocks, notice.contract)


def _own_part(edition: Edition, name: str | None) -> Edition:
    """Leaves out the other plans' tables."""
    price, plan = edition.price, edition.price.plan(name)
    if not (isinstance(price, BlockPrice) and plan):
        return edition
    discounted = price.set_discount if plan.set_discount_with is not None else None
    own = {
        "plans": {name or price.implied_plan: plan},
        "tables": {one: price.tables[one] for one in (plan.table, *([discounted.table] if discounted else ()))},
        "set_discount": discounted,
        "default_plan": None,
    }
    others = {rule: None for rule in ("add_on", "deposit") if not getattr(plan, rule)}
    return edition.model_copy(update={"price": price.model_copy(update=own), **others})


def _revision(notice: NoticeIssued, before: Edition, after: Edition) -> Iterator[Block]:
    if typical := notice.typical:
        yield Reckoning(
            [
                ["お客さまの月平均のご使用量", f"{typical.usage:,} m³"],
                ["改定前の料金（月平均）", yen(typical.before)],
                ["改定後の料金（月平均）", yen(typical.after)],
                ["差額", f"{typical.after - typical.before:+,}円"],
            ],
            f"直近 {typical.months} か月のご使用量と、各月の原料費調整による試算（税込）です。",
        )
    old, new = ({cell[1:4]: f"{cell.value:,}" for cell in cells(Words(edition, "ja"))} for edition in (before, after))
    rows = [[" ".join(key[:2]), key[2], old.get(key, "―"), new.get(key, "―")] for key in old | new]
    columns = (Column("区分", share=1), Column("項目"), Column("改定前", "right"), Column("改定後", "right"))
    yield Table(
        f"新旧の料金（{'税抜' if after.tax.added else '税込'}）",
        columns,
        [row for row in rows if row[2] != row[3]] or rows,
        points=8,
    )
    rule, first = after.transition, after.transition and after.transition.first_closing
    if rule and rule.apportion:
        yield Paragraph(f"{day_ja(after.date)}をまたぐご使用期間は、日数で按分して新旧の料金で計算します。")
    else:
        yield Paragraph(f"新しい料金は、{day_ja(first or after.date)}以降の検針分から適用します。")


def _retailer(issuer: Issuer) -> list[Row]:
    return filled(  # 1 to 4
        ["名称・住所", f"{issuer.name}　{issuer.address}"],
        ["小売登録番号", issuer.retail_number],
        ["お問い合わせ", f"ご質問・苦情は {issuer.phone}（{issuer.office_hours}）"],
        ["ガスもれ時", issuer.leak_phone],
        ["媒介・取次等", issuer.intermediary or "ありません。"],
    )


def _from_the_edition(edition: Edition, reference: Reference) -> Iterator[Block]:
    """Gives 7, 9 to 11, 17, 18, 20 to 22 and 26, as the price table words them."""
    printed = price_table(edition, reference, "ja")
    for table in printed["tables"]:
        yield Table(table["title"], [_column(one) for one in table["columns"]], table["rows"], points=8)
    for section in printed["sections"]:
        rules = [[one["title"], one["text"], one["clause"]] for one in section["rules"]]
        yield Table(section["title"], _RULE, rules, points=8)


def _column(heading: str) -> Column:
    return Column(heading[1:], "right") if heading.startswith(">") else Column(heading, share=1)


def _conditions(issuer: Issuer) -> Sequence[Row]:
    """Returns the rest. Where neither the tariff nor the issuer says, it refers to the general terms."""
    terms = "供給約款の定めによります。"
    return [
        ["工事費等の負担", f"ガス管、メーターその他の設備の費用の負担は、{terms}"],  # 8
        ["その他の費用", f"上記のほかにご負担いただく費用は、{terms}"],  # 9
        ["期間限定の割引", "国の支援などによる値引きは、対象の月に限って適用し、請求書に記載します。"],  # 10
        ["計量の方法", "ガスメーターの指示数の差により、検針ごとにご使用量を算定します。"],  # 11
        ["お支払方法", "口座振替または払込みによりお支払いください。"],  # 12
        ["熱量・成分", issuer.heat_value or ""],  # 13
        ["圧力", issuer.pressure or ""],  # 14
        ["ガスグループ", f"{issuer.gas_group}（燃焼速度とウォッベ指数は、お求めに応じてお知らせします）"],  # 15
        ["お客さまの責任", "検針や点検のための立入りなど、託送供給約款が需要家に求める事項をお守りください。"],  # 16
        ["更新", f"上記に定めのない更新の取扱いは、{terms}"],  # 18
        ["変更・解約", f"{issuer.phone} へお申し出ください。期限や精算は、上記のほか{terms}"],  # 19 to 22
        ["当社からの変更等", f"当社からの契約の変更、解除と、お支払いがない場合の供給停止は、{terms}"],  # 23
        ["供給の制限", "災害のときや保安上必要なときは、供給を制限または中止することがあります。"],  # 24
        ["保安", f"ガスもれに気づいたら、直ちにお知らせください。保安に関する双方の責任は、{terms}"],  # 25
        ["使用の制限", f"ガスグループに合った機器をお使いください。そのほかの制限は、上記のほか{terms}"],  # 26
        ["供給約款", issuer.general_terms or ""],  # 27
    ]
