"""Advice, for a person to read."""

from itertools import groupby

from adapters.cli.display.terminal import heading, label, line, signed, table
from adapters.cli.speech import say, tr
from adapters.views import Json


def show_advice(advice: Json) -> None:
    if advice["next_flow"]:
        _next_flow(advice["next_flow"])
    _leaving(advice["leaving"])
    if len(advice["alternatives"]) > 1:
        _alternatives(advice["alternatives"])
    if advice["next_flow"]:
        _shortfalls(advice["shortfalls"])
    line("")
    for assumption in advice["assumptions"]:
        line(assumption, style="dim")
    for warning in advice["warnings"]:
        say(tr("warning: ", "警告: ") + f"{warning['message']} [{warning['clause']}]")


def _refusal(row: Json) -> str:
    found = row["refusal"]
    return "" if not found else found["message"] + (f" [{found['clause']}]" if found["clause"] else "")


def _next_flow(advice: Json) -> None:
    heading("The next term's flow", "次期の契約最大時間流量")
    names = {
        "best": tr("Cheapest", "最も安い"),
        "keep": tr("As now", "現在のまま"),
        "cover": tr("Covers the peak", "実績に合わせる"),
    }
    rows = [(name, advice[key]) for key, name in names.items() if advice[key]]
    for table_name, options in groupby(advice["options"], key=lambda option: option["table"]):
        if table_name:
            rows.append((tr("Largest tried at this table", "この料金表で試した最大"), list(options)[-1]))
    least = advice["best"]["cost"] if advice["best"] else 0
    table(
        " ,>Flow,>Term's cost,>Above cheapest,>Overage in it,Table, ",
        " ,>流量,>次期の費用,>最安との差,>うち超過精算,料金表, ",
        (
            [
                name,
                o["flow"],
                o["cost"],
                o["cost"] and signed(o["cost"] - least),
                o["overage"] or None,
                o["table"],
                _refusal(o),
            ]
            for name, o in rows
        ),
    )


def _leaving(exits: list[Json]) -> None:
    heading("The cost of leaving, on a reading day", "検針日に解約する場合の費用")
    rows = []
    for _, same in groupby(exits, key=lambda one: (one["charges"], one["uncertain"])):
        first, *rest = same
        parts = ", ".join(f"{label(kind)} {yen:,}" for kind, yen in first["charges"].items())
        unsure = (
            tr(" (not final: to agree, or without general rates)", "（要協議、または一般料金表待ち）")
            * first["uncertain"]
        )
        rows.append([first["date"] + (f" – {rest[-1]['date']}" if rest else ""), first["cost"], parts + unsure])
    table("Leaving on,>Yen,Of which", "解約日,>費用,内訳", rows)


def _alternatives(found: list[Json]) -> None:
    heading("The coming twelve months under other plans and tariffs", "他のプランや約款での今後12か月")
    now = found[0]["yearly"]
    table(
        "Plan,>Yearly,>Against now,>To switch now, ",
        "プラン,>年間の費用,>現在との差,>今の解約費用, ",
        (
            [
                a["name"],
                a["yearly"],
                a["yearly"] and signed(a["yearly"] - now),
                a["switching"] or None,
                _note(a, a is found[0]),
            ]
            for a in found
        ),
    )


def _note(alternative: Json, current: bool) -> str:
    discount = tr("with the set discount", "電気セット割") * bool(alternative["set"].get("set_discount"))
    return tr("now", "現在") if current else _refusal(alternative) or discount


def _shortfalls(gaps: list[Json]) -> None:
    heading("Shortfalls at the term's end", "契約期間満了時の未達")
    if not gaps:
        line("None, as forecast.", "予測どおりであれば生じません。")
        return
    never = tr("cannot be avoided", "回避できません")
    table(
        "Shortfall,>Charge,>More m³ than forecast,In,>m³ still to take",
        "未達,>精算額,>予測に追加する m³,月,>残りの必要量 m³",
        ([label(g["kind"]), g["charge"], g["more"] or never, g["month"], g["still_to_take"]] for g in gaps),
    )
