"""What people call the parts of the chart of accounts."""

from domain.text import Text

CHART_LABELS: dict[str, Text] = {
    "receivable": Text("Receivables", "売掛金"),
    "sales": Text("Gas sales", "ガス料金の売上"),
    "settlements": Text("Settlements", "精算額の売上"),
    "late_interest": Text("Late interest", "延滞利息"),
    "other_income": Text("Other income", "その他の売上"),
    "deposits": Text("Deposits", "保証金"),
    "bank": Text("Bank", "預金"),
    "debits": Text("Direct debits, if not the bank", "口座振替の入金（預金と別のとき）"),
    "cash": Text("Cash", "現金"),
    "slips": Text("Slips with the agent", "収納代行の未収（払込票）"),
    "cards": Text("Cards with the agent", "カード会社の未収"),
    "bad_debts": Text("Bad debts", "貸倒れ"),
    "recoveries": Text("Recovered debts", "貸倒れ後の回収"),
    "transfers": Text("Credit between contracts", "契約間の振替"),
    "suspense": Text("Unmatched credits", "未消込の入金"),
    "fees": Text("Transfer fees borne, and agents' fees", "当方負担の振込手数料・収納手数料"),
    "accrued": Text("Gas not yet read", "未検針分の未収"),
    "accrue": Text("Accrue unread gas at each close", "締めのときに未検針分を見積計上する"),
    "receivable_by_contract": Text("A sub-account for each contract", "売掛金の補助科目を契約番号にする"),
    "tax_method": Text("Books are kept", "消費税の経理方式"),
}
