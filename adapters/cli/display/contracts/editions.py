"""An edition's price table, and its bills by volume."""

from itertools import zip_longest

from adapters.cli.display.terminal import console, grid, heading, line
from adapters.cli.speech import tr
from adapters.views import Json


def show_prices(shown: Json) -> None:
    heading(tr("{name}, {supplier_name}, from {date}", "{name}　{supplier_name}　{date} 実施").format_map(shown))
    if shown["corrects"]:
        line("This corrects the edition of the same date.", "同じ実施日の版を訂正したものです。")
    if shown["source"]:
        line(tr("Source: ", "出典: ") + shown["source"])
    for prices in shown["tables"]:
        heading(f"{prices['title']}  {prices['clause']}".rstrip())
        grid(prices["columns"], prices["rows"])
    for section in shown["sections"]:
        heading(section["title"])
        for rule in section["rules"]:
            line(f"  {rule['title']}: {rule['text']}" + (f" [{rule['clause']}]" if rule["clause"] else ""))


def show_bills(shown: Json) -> None:
    heading("Bills by volume", "料金早見表")
    for note in shown["notes"]:
        line(note)
    for found in shown["problems"]:
        field = found.get("field")
        hint = f" (--set {field}=…)" if field in shown["needs"] else ""
        subject = f"{field}: " if field and not hint else ""
        line(tr("Not priced: ", "計算できません: ") + subject + found["message"] + hint, style="yellow")
    for bills in shown["tables"]:
        heading(bills["title"])
        cells = [(row["usage"], row["amount"]) for row in bills["rows"]]
        width = len(f"{cells[-1][0]:,}{cells[-1][1]:,}") + 5
        height = max(-(-len(cells) // max(min(console().width // width, 7), 1)), 10)
        columns = [cells[start : start + height] for start in range(0, len(cells), height)]
        rows = ([cell for pair in row for cell in pair] for row in zip_longest(*columns, fillvalue=(None, None)))
        grid([">m³", tr(">Yen", ">円")] * len(columns), rows)
