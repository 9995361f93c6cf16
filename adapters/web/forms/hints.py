"""Units and help for records' fields. A field without any is still asked for."""

from domain.text import Text

YEN, M3, FLOW, PER_M3 = Text("yen", "円"), Text("m³", "m³"), Text("m³/h", "m³/h"), Text("yen/m³", "円/m³")

UNITS: dict[str, Text] = {
    **dict.fromkeys(("amount", "cost", "unpaid", "above", "basic", "monthly_basic", "yen", "credit"), YEN),
    **dict.fromkeys(("index", "old_index", "new_index", "monthly_usage", "take_or_pay", "annual_below", "up_to"), M3),
    **dict.fromkeys(("day_volume", "night_volume"), M3),
    **dict.fromkeys(("max_flow", "flow", "average_reduction", "meter_capacity"), FLOW),
    **dict.fromkeys(("unit", "unit_price", "per_m3"), PER_M3),
    **dict.fromkeys(("lng", "lpg", "propane", "butane"), Text("yen/t", "円/t")),
}

HINTS: dict[str, Text] = {
    "applied.index": Text("The meter's index as supply begins.", "供給開始時のメーターの指示数です。"),
    **dict.fromkeys(
        ("meter_read.meter", "reading_corrected.meter", "meter_exchanged.meter"),
        Text("Needed only where the contract has several.", "メーターが複数ある契約でだけ必要です。"),
    ),
    "meter_expiry": Text("The year and month on the meter's seal.", "メーターの証印にある年月です。"),
    "override": Text("The log keeps it, under your name.", "記入した理由は、あなたの名前とともに記録に残ります。"),
    "fuel_prices.subsidy": Text(
        "For the bills that these prices go into, three months on. 0 says that there is none.",
        "この価格を使う検針月（3か月後）の支援単価です。支援がなければ 0 と入力します。",
    ),
    "setting.yen": Text(
        "Blank for the default. Raising the approval limit needs an approver.",
        "空欄にすると既定に戻します。承認の上限の引上げには承認が必要です。",
    ),
    "discounts_changed.discounts": Text(
        "All that the contract has from this day. None ends them.",
        "この日からの割引をすべて選びます。選ばなければ終了です。",
    ),
    "unit_adjustment.per_m3": Text(
        "Before any subsidy: add back one that the notice has deducted. "
        "Before tax if the tariff's prices are. Negative for a reduction.",
        "政府支援を引く前の額です。お知らせの額が値引き後なら足し戻します。"
        "料金表が税抜なら税抜で、値下げはマイナスで入力します。",
    ),
    "issuer.prefix": Text(
        "Letters: AB gives AB-000001. Blank keeps the present one. Issued numbers stay.",
        "英字で入力します。AB なら AB-000001 です。空欄なら今のままで、発行済みの番号は変わりません。",
    ),
    "general_rates.formula": Text(
        "Needed if the supplier's tariffs are not all adjusted alike.",
        "事業者の約款で原料費調整が異なるときに指定します。",
    ),
    "applied.end_month": Text("Blank for the usual year.", "空欄なら通常の1年です。"),
    "applied.account": Text("Blank if the contract is its own account.", "空欄なら契約ごとの請求です。"),
    "account.date": Text("These details hold from this day.", "この日からこの内容になります。"),
    "account.address": Text("Blank for each contract's own address.", "空欄なら各契約の住所へ送ります。"),
    "account.payer_names": Text("As the bank spells them, one a line.", "通帳の表記で、1行に1つ入力します。"),
    "account.combined": Text("For all its contracts with one supplier.", "請求書と口座振替を事業者ごとにまとめます。"),
    "account.corrects": Text(
        "Only to go back to details that were replaced on that day.", "同じ日の変更を元に戻すときだけ選びます。"
    ),
    "account_changed.date": Text("For bills that close from this day on.", "この日以降に締める料金が対象です。"),
    **dict.fromkeys(
        ("payment_received.contract", "written_off.contract"),
        Text("Not needed with an invoice number.", "請求書番号を入力すれば省略できます。"),
    ),
    "meter_digits": Text("With it, a lower index is a rollover.", "入力すると、指示数の減少を一周とみなします。"),
    "meter_read.month": Text("Only if it is not the reading day's month.", "検針日の月と異なる場合だけ入力します。"),
    "reading_corrected.index": Text("The right index.", "正しい指示数です。"),
    "cancelled.index": Text(
        "Blank on a reading day, or for a notice that waits for its final reading.",
        "検針日の解約や、最終検針を待つ予告では空欄にします。",
    ),
    "successor": Text("Only if another contract follows.", "再契約や他の約款への変更の場合に入力します。"),
    "payment_received.bill": Text("Blank for the oldest unpaid bill.", "空欄なら最も古い未収の料金に充てます。"),
    "payment_received.reference": Text(
        "Tells two equal payments of one day apart.", "同じ日に同額の入金が2件あるときの区別に使います。"
    ),
    "waived.date": Text("That of the charge, or of the term's end.", "精算額の日付、または契約期間の最終日です。"),
    "settlement_agreed.date": Text("That of the charge.", "精算額の日付です。"),
    "due_deferred.date": Text("The bill's closing date.", "料金の締め日です。"),
    "payment_promised.until": Text(
        "No letter goes for this contract through this day. The due date stays.",
        "この日まで、この契約の督促を見合わせます。支払期限は変わりません。",
    ),
    "bill_released.date": Text("The bill's closing date.", "料金の締め日です。"),
    "bill_released.note": Text(
        "What was checked. To release a debit note of a bill that was released before, write a new note.",
        "確認した内容です。解除済みの料金の追加請求を解除するときは、前回と異なる内容を記入します。",
    ),
    "voided.date": Text("That of the record to void.", "取り消す記録の日付です。"),
    "charged.note": Text("The invoice prints this.", "請求書に印字されます。"),
    "blocks": Text("Leave the last block's limit blank.", "最後の区分は上限を空欄にします。"),
    "subsidy.tariffs": Text("None ticked means all.", "選ばなければすべての約款が対象です。"),
}
