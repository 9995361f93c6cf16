"""Fuel prices, with their gaps, and subsidies."""

from decimal import Decimal

from adapters.cli.display import terminal
from adapters.cli.speech import tr
from adapters.views import Json
from domain.reference import FUELS


def show_prices(rows: list[Json]) -> None:
    terminal.heading("Fuel prices, yen/t", "原料価格（円/t）")
    if fuel := [_fuel_row(row) for row in rows if row["type"] != "subsidy"]:
        en, ja = (
            "Bills of,Window ends,>LNG,>LPG,>Propane,>Butane",
            "検針月,算定期間の最終月,>LNG,>LPG,>プロパン,>ブタン",
        )
        terminal.table(en, ja, fuel)
    else:
        terminal.line(
            "None. `yakkan prices add-published` records the published ones.",
            "未登録です。`yakkan prices add-published` で公表値を記録できます。",
        )
    terminal.heading("Subsidies, yen/m³", "支援単価（円/m³）")
    if subsidies := [row for row in rows if row["type"] == "subsidy"]:
        terminal.table(
            "Bills of,>Yen,>Under (m³ a year),Tariffs",
            "検針月,>単価,>契約年間使用量（m³ 未満）,約款",
            (
                [
                    row["month"],
                    row["per_m3"],
                    row.get("annual_below"),
                    ", ".join(row.get("tariffs", [tr("all", "すべて")])),
                ]
                for row in subsidies
            ),
        )
    else:
        terminal.line("None.", "未登録です。")


def _fuel_row(row: Json) -> list[str]:
    if row["type"] == "gap":
        return [" – ".join(dict.fromkeys([row["month"], row["through"]])), tr("missing", "未登録")]
    return [row["month"], row["window_end"], *(f"{Decimal(row[fuel]):,f}" if row.get(fuel) else "-" for fuel in FUELS)]
