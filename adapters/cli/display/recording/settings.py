"""Printing the office's settings."""

from adapters.cli.display.terminal import grid, heading, line
from adapters.cli.speech import language, tr
from adapters.usecases.recording.settings import FIGURES
from adapters.views import Json
from domain.records.labels import VALUE_LABELS
from domain.records.office_details import CHART_LABELS


def show_settings(settings: Json) -> None:
    titles, unset = tr("Key,Value,Meaning", "キー,値,内容").split(","), tr("not set", "未設定")
    heading("Limits and days", "上限と日数")
    figures = {name: unset if settings[name] is None else f"{settings[name]:,}" for name in FIGURES}
    grid(titles, ([name, value, VALUE_LABELS[name](language())] for name, value in figures.items()))
    heading("Chart of accounts", "勘定科目")
    chart = {key: str(one).lower() if isinstance(one, bool) else one for key, one in settings["accounts"].items()}
    grid(titles, ([key, value, CHART_LABELS[key](language())] for key, value in chart.items()))
    heading("Collectors", "口座振替の委託者")
    keys = ("code", "name", "bank_code", "branch_code", "account_type", "account_number", "debit_day")
    if rows := [[supplier, *(one[key] for key in keys)] for supplier, one in settings["collectors"].items()]:
        titles = tr(
            "Supplier,Code,Name,Bank,Branch,Type,Number,Day", "事業者,コード,委託者名,銀行,支店,種目,口座番号,振替日"
        ).split(",")
        grid(titles, rows)
    else:
        line(unset)
    heading("Agents for slips", "払込票の収納代行")
    if rows := [[name, x["prefix"], x["biller"], x["name"]] for name, x in settings["slip_agents"].items()]:
        grid(tr("Supplier,Prefix,Biller,Agent", "事業者,収納代行会社コード,企業コード,収納代行会社").split(","), rows)
    else:
        line(unset)
