"""What-ifs, for a person to read."""

from datetime import date
from itertools import zip_longest
from pathlib import Path

from adapters.cli.display.contracts import results
from adapters.cli.display.terminal import grid, heading, label, line, signed, table
from adapters.cli.speech import emit, language, say, tr
from adapters.files.sheet_output import save_sheet
from adapters.usecases.whatif.all_contracts import as_sheet
from adapters.views import Json
from domain.problems import NotFound

_LEADING = ("one_off", "running", "net")


def one(shown: Json, explain: date | None, *, as_json: bool) -> None:
    if explain:
        shown["explanations"] = [found for found in shown["explanations"] if found["date"] == str(explain)]
        if not shown["explanations"]:
            dates = ", ".join(bill["date"] for bill in shown["after"]["bills"][-3:])
            raise NotFound.because(
                f"nothing is dated {explain}; the last bills close on {dates}",
                f"{explain} 付の料金や精算額はありません（直近の締め日: {dates}）",
                field="explain",
            )
    if as_json:
        emit(shown)
        return
    heading(f"{shown['before']['contract']}  {shown['name']}")
    _headline(shown)
    _months(shown)
    _charges(shown)
    _terms(shown)
    for explanation in shown.get("explanations", ()):
        results.explanation(explanation)
    _notes(shown)
    before, after, difference = shown["before"]["total"], shown["after"]["total"], signed(shown["difference"])
    last = shown["months"][-1]["month"] if shown["months"] else "-"
    line(
        f"This contract's own bills and charges, from its start through {last}: {before:,} → {after:,} ({difference})",
        f"この契約の開始から {last} までの料金と精算額: {before:,} → {after:,} 円（{difference}）",
        style="dim",
    )


def _headline(shown: Json) -> None:
    lead = shown["summary"]
    line(lead["scenario"])
    heading(f"{lead['since']} to {lead['through']}, in yen", f"{lead['since']} から {lead['through']} までの差額（円）")
    table(">One-off charges,>Gas,>Net", ">精算額など,>ガス料金,>合計", [[_known(lead[key]) for key in _LEADING]])
    if lead["uncertain"]:
        line(
            "Some charges are still to be agreed or capped.",
            "協議や上限の適用で変わる精算額を含みます。",
            style="yellow",
        )
    _pays_off(shown)
    line("")


def _known(difference: int | None) -> str:
    return tr("unknown", "不明") if difference is None else signed(difference)


def several(results: list[Json], *, as_json: bool) -> None:
    """Prints each scenario's differences in a column."""
    if as_json:
        for shown in results:
            emit(shown)
        return
    leads = [shown["summary"] for shown in results]
    columns = [
        {row["month"]: row["difference"] for row in lead["months"]}
        | {f"{row['date']} {label(row['kind'])}": row["difference"] for row in lead["charges"]}
        for lead in leads
    ]
    titles = tr("One-off charges,Gas,Net", "精算額など,ガス料金,合計").split(",")
    rows = [[tr("Months", "期間"), *(f"{lead['since']} – {lead['through']}" for lead in leads)]]
    rows += [[title, *(_known(lead[key]) for lead in leads)] for title, key in zip(titles, _LEADING, strict=True)]
    names = sorted({name for column in columns for name, difference in column.items() if difference != 0})
    rows += [[name, *(_known(column.get(name, 0)) for column in columns)] for name in names]
    grid(["", *(f">{shown['name']}" for shown in results)], rows)
    for shown in results:
        heading(shown["name"])
        line(shown["summary"]["scenario"])
        _notes(shown)
        _pays_off(shown)


def portfolio(shown: Json, *, csv: Path | None, as_json: bool) -> None:
    if csv:
        save_sheet(as_sheet(shown, language()), csv)
        say(f"Wrote {csv}.", f"{csv} を書き出しました。")
    if as_json:
        emit(shown)
        return
    amounts = tr(">Before,>After,>Difference", ">変更前,>変更後,>差額").split(",")
    heading("Revenue, in the months that change", "変わる月の収入")
    grid(
        [*tr("Tariff,Month", "約款,月").split(","), *amounts],
        ([r["tariff"], r["month"], *_amounts(r)] for r in shown["months"]),
    )
    heading("How it spreads", "変化率の分布")
    table(
        "Change,>Contracts,>Difference",
        "変化率,>契約数,>差額",
        ([r["band"], r["contracts"], signed(r["difference"])] for r in shown["spread"] if r["contracts"]),
    )
    if shown["hardest_hit"]:
        heading("Hit hardest", "負担増の大きい契約")
        grid(
            [*tr("Contract,Customer", "契約番号,お客さま").split(","), *amounts],
            ([r["contract"], r["customer"], *_amounts(r)] for r in shown["hardest_hit"]),
        )
    if shown["unpriced"]:
        heading("Left out, since they cannot be priced", "試算できないため除いた契約")
        table("Contract,Why", "契約番号,理由", ([r["contract"], r["reason"]] for r in shown["unpriced"]))
    count, difference = shown["contracts"], signed(shown["difference"])
    heading(f"{count:,} contracts; difference {difference} yen", f"{count:,} 件、差額 {difference} 円")


def _amounts(row: Json) -> list[object]:
    return [row["before"], row["after"], _known(row["difference"])]


def _forecast(row: Json) -> str:
    return tr("forecast", "予測") if row["forecast"] else ""


def _months(shown: Json) -> None:
    lead = shown["summary"]
    later = [row for row in shown["months"] if row["month"] > lead["through"]]
    rows = [row for row in (*lead["months"], *later) if row["difference"] != 0 or row["forecast"]]
    if rows:
        columns = tr("Month,>Before,>After,>Difference, ", "月,>変更前,>変更後,>差額, ").split(",")
        grid(columns, ([row["month"], *_amounts(row), _forecast(row)] for row in rows))


def _charges(shown: Json) -> None:
    def amount(row: Json, side: str) -> str:
        status = row[f"{side}_status"]
        return "" if not status else f"{row[side]:,}" + ("" if status == "due" else f" ({label(status)})")

    later = [row for row in shown["charges"] if row["date"][:7] > shown["summary"]["through"]]
    rows = [
        r
        for r in (*shown["summary"]["charges"], *later)
        if amount(r, "before") != amount(r, "after") or r["after_status"] != "due"
    ]
    if rows:
        line("")
        table(
            "Date,Charge,>Before,>After,>Difference,Clause, ",
            "日付,精算額など,>変更前,>変更後,>差額,条項, ",
            (
                [
                    r["date"],
                    label(r["kind"]),
                    amount(r, "before"),
                    amount(r, "after"),
                    signed(r["difference"]),
                    r["clause"],
                    _forecast(r),
                ]
                for r in rows
            ),
        )


def _terms(shown: Json) -> None:
    pairs: list[tuple[Json, Json]] = list(zip_longest(shown["before"]["terms"], shown["after"]["terms"], fillvalue={}))
    if pairs:
        line("")
        table(
            "Term before,>Flow,>Next floor,Term after,>Flow,>Next floor",
            "変更前の期間,>契約流量,>次期の下限,変更後の期間,>契約流量,>次期の下限",
            ([term.get(key) for term in pair for key in ("starts", "max_flow", "next_floor")] for pair in pairs),
        )


def _pays_off(shown: Json) -> None:
    if month := shown["pays_off"]:
        line(f"It pays off in {month}.", f"{month} に元が取れます。", style="bold")
    elif shown["changes_on"] and (shown["summary"]["net"] or 0) > 0:
        line("It does not pay off within the forecast.", "予測の期間内には元が取れません。", style="bold")


def _notes(shown: Json) -> None:
    for assumption in shown["summary"]["assumptions"]:
        line(assumption, style="dim")
    for warning in shown["warnings"]:
        line(
            tr("Warning: ", "警告: ")
            + f"{warning['message']} [{warning['clause'] or warning['record'] or warning['field']}]",
            style="yellow",
        )
    for blocked in shown["after"]["blocked"]:
        line(tr("Blocked ", "算定不能 ") + f"{blocked['date']}: {blocked['reason']}", style="yellow")
    if not shown["comparable"]:
        line(
            "Some bills are blocked on one side only, so the difference is incomplete.",
            "片方だけ算定できない料金があり、差額は不完全です。",
            style="yellow",
        )
