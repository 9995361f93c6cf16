"""Statements, explanations and events, for a person to read."""

import json
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from adapters.cli.display.terminal import heading, label, line, table
from adapters.cli.speech import language, say, tr
from adapters.usecases.office import JAPAN
from adapters.views import Json
from domain.records.labels import RECORD_LABELS


def statement(shown: Json) -> None:
    bills = shown["bills"]
    heading("  ".join(filter(None, [shown["contract"], bills and bills[-1]["customer"], shown["tariff"]])))
    if bills:
        estimate = tr(" (est.)", "（推定）")
        table(
            "Closed,>Days,>Usage m³,>Unit price,>Amount,>Tax in it,Due",
            "締め日,>日数,>使用量 m³,>単位料金,>料金,>内消費税,支払期限",
            (
                [
                    b["date"],
                    b["days"],
                    f"{b['usage']:,}{estimate * b['estimated']}",
                    b["unit_price"],
                    b["amount"],
                    b["tax"],
                    b["due"],
                ]
                for b in bills
            ),
        )
    if shown["charges"]:
        line("")
        table(
            "Date,Charge,Status,>Amount,>Computed,Clause",
            "日付,精算額など,状態,>金額,>算定額,条項",
            (
                [
                    c["date"],
                    c["description"] or label(c["kind"]),
                    label(c["status"]),
                    c["amount"],
                    c["computed"] if c["computed"] != c["amount"] else None,
                    c["clause"],
                ]
                for c in shown["charges"]
            ),
        )
    if shown["terms"]:
        line("")
        waived = tr(" (waived)", "（免除）")
        table(
            "Term from,Through,>Flow,>Planned m³,>Used m³,>Next floor",
            "契約期間,終了月,>契約流量,>契約量 m³,>実績 m³,>次期の下限",
            (
                [
                    t["starts"],
                    t["end_month"],
                    t["max_flow"],
                    t["annual_plan"],
                    t["usage"],
                    t["next_floor"] and f"{t['next_floor']}{waived * t['floor_waived']}",
                ]
                for t in shown["terms"]
            ),
        )
    for blocked in shown["blocked"]:
        line(tr("Blocked ", "算定不能 ") + f"{blocked['date']}: {blocked['reason']}", style="yellow")
    for warning in shown["warnings"]:
        line(
            tr("Warning: ", "警告: ") + f"{warning['message']} [{warning['clause'] or warning['record']}]",
            style="yellow",
        )
    if shown["cut_off"]:
        line(f"Cut off on {shown['cut_off']}", f"{shown['cut_off']} から供給停止中", style="yellow")
    total, balance = shown["total"], shown["balance"]
    line(f"Total {total:,} yen; unpaid {balance:,} yen", f"合計 {total:,} 円　未収残高 {balance:,} 円", style="bold")


def explanation(shown: Json) -> None:
    amount = "?" if shown["amount"] is None else f"{shown['amount']:,}"
    status = f" ({label(shown['status'])})" if "status" in shown else ""
    heading(f"{label(shown['kind'])} {shown['date']}: {amount} {tr('yen', '円')}{status}")
    steps([*shown["steps"], *shown["afterwards"]])


def steps(worked: list[Json]) -> None:
    assumptions = list(dict.fromkeys(step["assumption"] for step in worked if step["assumption"]))
    table(
        "Step,Working,>Result,Clause,Events",
        "項目,計算,>結果,条項,記録",
        (
            [
                step["label"] + (f" *{assumptions.index(step['assumption']) + 1}" if step["assumption"] else ""),
                step["working"] + (f" ({step['rounding']})" if step["rounding"] else ""),
                value(step["result"]),
                step["clause"],
                " ".join(f"#{position}" for position in step["events"]),
            ]
            for step in worked
        ),
    )
    if assumptions:
        line("Our readings, where the terms are silent:", "約款に定めがない点の解釈:", style="dim")
    for number, assumption in enumerate(assumptions, 1):
        line(f"*{number} {assumption}", style="dim")


def value(result: object) -> object:
    """Returns a step's result, with separators if it is a decimal."""
    is_decimal = isinstance(result, str) and "." in result and result.lstrip("-").replace(".", "", 1).isdigit()
    return f"{Decimal(str(result)):,f}" if is_decimal else result


def discrepancies(found: Iterable[Json]) -> None:
    for row in found:
        number, item, issued, computed = row["number"], row["item"], row["issued"], row["computed"]
        say(
            f"warning: {number} billed {issued:,} for {item}; from the same facts we now compute {computed:,}",
            f"警告: {number} の {item} は {issued:,} 円ですが、この版の算定では {computed:,} 円です",
        )


def events(shown: Iterable[Json]) -> None:
    table(
        ">#,Date,Record,Details,Recorded (JST),By",
        ">位置,日付,記録,内容,記録日時,記録者",
        (
            [
                e["position"],
                e["date"],
                record_name(e["record"]),
                details(e["record"]),
                local_time(e["recorded_at"]),
                author(e),
            ]
            for e in shown
        ),
    )


def record_name(record: Json) -> str:
    return RECORD_LABELS[record["type"]](language())


def details(record: Json) -> str:
    if record["type"] == "document_issued":
        return f"{label(record['kind'])} {record['number']} {sum(one['amount'] for one in record['lines']):,}"
    if record["type"] == "edition":
        return f"{record['edition']['tariff']} {record['edition']['date']}"
    fields = {name: given for name, given in record.items() if name not in ("type", "contract", "date")}
    return " ".join(
        f"{name}={given if isinstance(given, str) else json.dumps(given, ensure_ascii=False, separators=(',', ':'))}"
        for name, given in fields.items()
    )


def author(event: Json) -> str:
    return " / ".join(filter(None, [by_door(event["recorded_by"], event), event["approved_by"]]))


def by_door(name: str, one: Json) -> str:
    """Returns the name, with the channel of an event or a request, and its login if that differs."""
    login = "" if one["login"] in (None, name) else tr("login ", "ログイン名 ") + one["login"]
    return f"{name} ({', '.join(filter(None, [one['door'], login]))})" if one["door"] else name


def local_time(moment: str) -> str:
    return f"{datetime.fromisoformat(moment).astimezone(JAPAN):%Y-%m-%d %H:%M:%S}"
