"""A dispute, for a person to read."""

from adapters.cli.display.contracts import results
from adapters.cli.display.terminal import heading, label, line, signed, table
from adapters.cli.speech import tr
from adapters.views import Json


def show_dispute(findings: Json) -> None:
    heading(f"{findings['contract']}  {findings['date']}  {label(findings['kind'])}")
    if findings["documents"]:
        table(
            "Number,Kind,Issued,>For this item,>Computed at",
            "番号,種類,発行日,>この項目の額,>算定時の位置",
            ([d["number"], label(d["kind"]), d["date"], d["amount"], d["position"]] for d in findings["documents"]),
        )
    elif findings["issued"] is not None:
        line(
            f"The earlier system billed {findings['issued']:,} yen.",
            f"以前のシステムが {findings['issued']:,} 円を請求しています。",
        )
    else:
        line("It has not been invoiced.", "まだ請求されていません。")
    line("")
    table(
        "Step,Clause,>As issued,>As known now, ,Working now",
        "項目,条項,>発行時,>現在, ,現在の計算",
        (
            [
                s["label"],
                s["clause"],
                results.value(s["result_then"]),
                results.value(s["result_now"]),
                "≠" * s["changed"],
                s["working_now"],
            ]
            for s in findings["steps"]
        ),
    )
    if findings["kind"] != "bill" and not findings["blocked"]:
        _standing(findings["charges"])
    if findings["blocked"]:
        line(tr("Now blocked: ", "現在は算定不能: ") + findings["blocked"], style="yellow")
    if findings["parts"]:
        heading("What made the difference", "差額の原因")
        table(
            ">Yen,>#,Record,Date,Details,Recorded (JST),By",
            ">差額,>位置,記録,日付,内容,記録日時,記録者",
            (row for part in findings["parts"] for row in _rows(part)),
        )
    if findings["difference"] is not None:
        issued, now, difference = findings["issued"], findings["now"], signed(findings["difference"])
        heading(
            f"Issued {issued:,}; now {now:,}; difference {difference} yen",
            f"発行時 {issued:,} 円、現在 {now:,} 円、差額 {difference} 円",
        )


def _standing(charges: list[Json]) -> None:
    heading("As it stands", "現在の状態")
    if not charges:
        line("On the facts known now, it does not arise.", "現在の記録では、この請求は発生しません。")
        return
    table(
        "Charge,Clause,Status,>Computed,>Amount",
        "内容,条項,状態,>算定額,>金額",
        (
            [
                charge["description"] or label(charge["kind"]),
                charge["clause"],
                label(charge["status"]),
                charge["computed"],
                0 if charge["status"] == "waived" else charge["amount"],
            ]
            for charge in charges
        ),
    )


def _rows(part: Json) -> list[list[object]]:
    amount = signed(part["difference"])
    if not part["events"]:
        return [[amount, None, tr("Another version of the software", "ソフトウェアの版の違い")]]
    return [
        [
            amount if e is part["events"][-1] else None,
            e["position"],
            results.record_name(e["record"]),
            e["date"],
            results.details(e["record"]),
            results.local_time(e["recorded_at"]),
            results.author(e),
        ]
        for e in part["events"]
    ]
