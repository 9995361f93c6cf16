"""A list of accounts, and one account."""

from collections.abc import Iterable, Sequence

from adapters.cli.display.terminal import grid, heading, label, line, table
from adapters.cli.speech import language, tr
from adapters.views import Json
from domain.records.labels import RECORD_LABELS, field_label


def show_accounts(accounts: Iterable[Json]) -> None:
    table(
        "Account,Name,>Contracts,>Balance,>Overdue",
        "請求先番号,請求先名,>契約数,>未収残高,>支払遅延",
        (
            [account["account"], account["name"], len(account["contracts"]), account["balance"], account["overdue"]]
            for account in accounts
        ),
    )


def show_account(account: Json) -> None:
    heading(f"{account['account']}  {account['name']}")
    details = account | {"payer_names": " / ".join(account["payer_names"])}
    details["combined"] = account["combined"] and tr("yes", "はい")
    for name in ("kana", "address", "phone", "email", "payer_names", "combined"):
        if details[name]:
            line(f"{field_label('account', name)(language())}: {details[name]}")
    balance, overdue = account["balance"], account["overdue"]
    line(f"Balance {balance:,} yen, {overdue:,} overdue", f"未収残高 {balance:,} 円（うち支払遅延 {overdue:,} 円）")
    if earlier := account["earlier"]:
        line(f"Earlier payers still owe {earlier:,} yen on its contracts", f"ほかに以前の請求先の未収 {earlier:,} 円")
    _section(
        tr("Contracts", "契約"),
        tr(
            "Contract,Customer,From,To,Cut off,>Balance,>Overdue",
            "契約番号,お客さま,開始,終了,供給停止,>未収残高,>支払遅延",
        ),
        [
            [c["contract"], c["customer"], c["starts"], c["ends"], c["cut_off"], c["balance"], c["overdue"]]
            for c in account["contracts"]
        ],
    )
    _section(
        tr("Open invoices", "未入金の請求書"),
        tr("Number,Contract,Due,>Amount,>Open,Status", "番号,契約番号,支払期限,>金額,>未入金,状態"),
        [
            [d["number"], d["contract"], d["due"], d["amount"], d["open"], label(d["status"])]
            for d in account["open_invoices"]
        ],
    )
    _section(
        tr("Payments and credit moves", "入金と振替"),
        tr("Date,Record,Contract,>Amount,For", "日付,記録,契約番号,>金額,対象"),
        [
            [
                p["date"],
                RECORD_LABELS[p["type"]](language()),
                p["contract"],
                p["amount"],
                p.get("invoice", p.get("other")),
            ]
            for p in account["payments"]
        ],
    )
    _section(
        tr("Covering statements", "合計請求書"),
        tr("Number,Issued,>Amount,>To pay", "番号,発行日,>金額,>ご請求額"),
        [[one["number"], one["date"], one["amount"], one["to_pay"]] for one in account["coverings"]],
    )
    _section(
        tr("Reminders and stop notices", "督促状・供給停止予告"),
        tr("Number,Letter,Issued,Pay by,>Amount", "番号,種類,発行日,お支払期限,>金額"),
        [[one["number"], label(one["stage"]), one["date"], one["pay_by"], one["amount"]] for one in account["letters"]],
    )
    _section(
        tr("Call notes", "応対記録"),
        tr("Position,Day,By,What was said,Promised by,Contract", "位置,応対日,記録者,応対内容,支払約束の期日,契約番号"),
        [
            [str(n["position"]), n["date"], n["recorded_by"], " ".join(n["note"].split()), n["until"], n["contract"]]
            for n in account["notes"]
        ],
    )


def _section(title: str, columns: str, rows: Sequence[Sequence[object]]) -> None:
    if rows:
        heading(title)
        grid(columns.split(","), rows)
