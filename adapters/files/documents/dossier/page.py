"""The page of format 2, which follows from a dossier's data alone.

A dossier is checked by making its page again and comparing the bytes. So what this gives can never change: another
layout or sentence takes a new format, beside this one.
"""

import json
from collections.abc import Callable, Iterable
from html import escape

from adapters.files.documents.dossier.cells import Json, author, printed_fields, recorded, text
from adapters.files.documents.dossier.withholding import WITHHELD

_STYLE = """body{font:15px/1.6 system-ui,"Noto Sans CJK JP",sans-serif;color:#1c2430;max-width:70rem;margin:2rem auto;
padding:0 1rem}h1{font-size:1.5rem}h2{font-size:1.1rem;margin-top:2rem}table{border-collapse:collapse;width:100%}
th,td{padding:.3rem .6rem;border-bottom:1px solid #d8dde4;text-align:left;vertical-align:top}th{color:#4a5565;
font-weight:600;font-size:.85rem;white-space:nowrap}.n{text-align:right;white-space:nowrap;font-variant-numeric:tabular-nums}
.w{white-space:nowrap}.s{font-size:.85rem;color:#4a5565;overflow-wrap:anywhere}tr.changed{background:#fff4d6}
table.summary{width:auto;font-size:1.1rem}code{overflow-wrap:anywhere}"""
_CHOICES = ("kind", "reason", "after", "flow_basis", "tax_class", "cause")


class DossierHtml:
    """`word` gives the name of `record:TYPE`, `field:TYPE:NAME` or `value:NAME`."""

    def __init__(self, data: Json, word: Callable[[str], str]) -> None:
        self._data, self._found, self._word = data, data["findings"], word
        states = (json.loads(one["state"]) | {"withheld": one.get("withheld")} for one in data["events"])
        self._events = {event["position"]: event for event in states}

    def html(self) -> str:
        found, tr = self._found, self._tr
        if found["kind"] == "bill":
            heading = tr("Account of a gas bill", "ガス料金の説明資料")
        else:
            name = self._value(found["kind"])
            heading = tr(f"Account of the {name.lower()}", f"{name}の説明資料")
        title = escape(f"{heading}: {found['contract']}, {found['date']}")
        sections = [
            f"<h1>{title}</h1>",
            self._summary(),
            self._standing(),
            self._parts(),
            self._documents(),
            self._calculation(),
            self._records(),
            self._checking(),
        ]
        head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title>'
        opening = f'<!doctype html>\n<html lang="{tr("en", "ja")}"><head>{head}<style>{_STYLE}</style></head><body>'
        return "\n".join([opening, *filter(None, sections), ""])

    def _tr(self, en: str, ja: str) -> str:
        return ja if self._data["language"] == "ja" else en

    def _value(self, name: str) -> str:
        return self._word(f"value:{name}")

    def _cell(self, value: object, style: str = "") -> str:
        shown = self._tr("(left out)", "（省略）") if value == WITHHELD else text(value)
        return f'<td class="{style}">{shown}</td>'

    def _summary(self) -> str:
        found, tr = self._found, self._tr
        rows = [
            (tr("Customer", "お客さま"), found["customer"]),
            (tr("As issued (yen)", "発行時の金額（円）"), found["issued"]),
            (tr("As known now (yen)", "現在の金額（円）"), found["blocked"] or found["now"]),
            (tr("Difference (yen)", "差額（円）"), found["difference"]),
        ]
        cells = "".join(f"<tr><th>{name}</th>{self._cell(value, 'n')}</tr>" for name, value in rows)
        return f'<table class="summary">{cells}</table>'

    def _standing(self) -> str:
        found, tr, cell = self._found, self._tr, self._cell
        if found["kind"] == "bill":
            return ""
        rows = [
            _row(
                cell(one["description"] or self._value(one["kind"])),
                cell(one["clause"], "w"),
                cell(self._value(one["status"])),
                cell(one["computed"], "n"),
                cell(0 if one["status"] == "waived" else one["amount"], "n"),
            )
            for one in found["charges"]
        ]
        notes = [
            (found["issued"] is None, tr("It has not been invoiced.", "まだ請求していません。")),
            (
                not rows and not found["blocked"],
                tr("On the facts known now, it does not arise.", "現在の記録では、この請求は発生しません。"),
            ),
        ]
        columns = tr("Charge,Clause,Status,>Computed,>Amount", "内容,条項,状態,>算定額,>金額")
        said = "".join(f"<p>{note}</p>" for applies, note in notes if applies)
        return said + _section(tr("As it stands", "現在の状態"), columns, rows)

    def _parts(self) -> str:
        tr, cell, rows = self._tr, self._cell, []
        for part in self._found["parts"]:
            if not part["events"]:
                cause = tr("Another version of the software", "ソフトウェアの版の違い")
                rows.append(_row(cell(part["difference"], "n"), cell(None), cell(cause)))
            for n, event in enumerate(part["events"], 1):
                difference = part["difference"] if n == len(part["events"]) else None
                rows.append(_row(cell(difference, "n"), *self._event(self._events[event["position"]])))
        columns = tr(">Yen,", ">差額,") + self._event_columns()
        return _section(tr("What made the difference", "差額の原因"), columns, rows)

    def _documents(self) -> str:
        tr, cell = self._tr, self._cell
        rows = (
            _row(
                cell(one["number"]),
                cell(self._value(one["kind"])),
                cell(one["date"]),
                cell(one["amount"], "n"),
                cell(one["position"], "n"),
                cell(one["software"]),
            )
            for one in self._found["documents"]
        )
        columns = tr(
            "Number,Kind,Issued,>For this item,>Computed at,Software",
            "番号,種類,発行日,>この項目の額,>算定時の位置,ソフトウェア",
        )
        return _section(tr("What we billed", "発行した書類"), columns, rows)

    def _calculation(self) -> str:
        tr, steps = self._tr, self._found["steps"]
        assumptions = list(dict.fromkeys(step["assumption"] for step in steps if step["assumption"]))
        columns = tr(
            "Step,Clause,Working then,>As issued,Working now,>As known now",
            "項目,条項,発行時の計算,>発行時,現在の計算,>現在",
        )
        table = _section(
            tr("The calculation", "計算の過程"), columns, (self._step(step, assumptions) for step in steps)
        )
        if not assumptions:
            return table
        lead = tr("Our readings, where the terms are silent:", "約款に定めがない点の解釈:")
        listed = "".join(f"<br>*{n} {escape(assumption)}" for n, assumption in enumerate(assumptions, 1))
        return f'{table}\n<p class="s">{lead}{listed}</p>'

    def _step(self, step: Json, assumptions: list[str]) -> str:
        mark = f" *{assumptions.index(step['assumption']) + 1}" if step["assumption"] else ""
        return _row(
            self._cell(step["label"] + (f" ({step['rounding']})" if step["rounding"] else "") + mark),
            self._cell(step["clause"], "w"),
            # Release 0.2.0 wrote no words for a step's ids.
            self._cell(step.get("working_then", step["formula_then"]), "s"),
            self._cell(step.get("result_then", step["then"]), "n"),
            self._cell(step.get("working_now", step["formula_now"]), "s"),
            self._cell(step.get("result_now", step["now"]), "n"),
            changed=step["changed"],
        )

    def _records(self) -> str:
        tr, events, position = self._tr, self._events.values(), f"{self._data['position']:,d}"
        rows = (_row(*self._event(event)) for event in events)
        notes = [
            tr(
                f"Of the ledger up to position {position}, these are the records on which this amount rests.",
                f"位置 {position} までの台帳のうち、この金額の根拠となる記録だけを載せています。",
            )
        ]
        if any(event["withheld"] for event in events):
            notes.append(
                tr(
                    "† Notes, personal details or other fields that do not affect the amount are left out. "
                    "Such a record cannot be checked against its hash.",
                    "† 備考や個人の情報など、金額に影響しない項目を省いています。この記録はハッシュと照合できません。",
                )
            )
        table = _section(tr("The records", "根拠となる記録"), self._event_columns(), rows)
        return f'{table}\n<p class="s">{"<br>".join(notes)}</p>'

    def _event_columns(self) -> str:
        return self._tr(">#,Record,Content,Recorded (JST),By", ">位置,記録,内容,記録日時,記録者")

    def _event(self, event: Json) -> list[str]:
        record, cell = event["record"], self._cell
        worded = self._data.get("names", {}).get(str(event["position"]), {})
        shown = (one for one in printed_fields(record) if one[0] not in (event["withheld"] or ()))
        fields = [(name, worded.get(name, value)) for name, value in shown]
        content = self._tr(", ", "、").join(self._field(record["type"], name, value) for name, value in fields)
        return [
            cell(event["position"], "n"),
            cell(self._word(f"record:{record['type']}") + " †" * bool(event["withheld"]), "w"),
            f'<td class="s">{content}</td>',
            cell(recorded(event), "w"),
            cell(author(event), "w"),
        ]

    def _field(self, record: str, name: str, value: object) -> str:
        label = escape(self._word(f"field:{record}:{name}"))
        if name == "record":
            value = self._word(f"record:{value}")
        elif name in _CHOICES:
            value = self._value(str(value))
        return label if value is True else f"{label} {text(value)}"

    def _checking(self) -> str:
        tr, key = self._tr, self._data["signed_by"]
        recomputing = tr(
            "<code>yakkan verify --dossier FILE</code> makes this page again from the records above, with no "
            "database. That shows that the figures follow from the records. It cannot show that the records are true "
            "or complete: compare them with your own meter slips, and the prices with the published ones.",
            "<code>yakkan verify --dossier ファイル</code> は、台帳なしで上の記録からこの資料を作り直して照合します。"
            "確認できるのは、数値が記録から導かれることです。記録が真実で漏れがないことまでは証明できませんので、"
            "お手元の検針票や公表された原料価格と照らし合わせてください。",
        )
        signing = tr(
            "This file is not signed, so it does not show who made it.",
            "この資料には署名がなく、作成者は確認できません。",
        )
        if key:
            signing = tr(
                "To see who made this file, add <code>--signed-by PUBLIC_KEY</code>. Get that key from your supplier "
                "by another way, not from this file. It names its signer as:",
                "作成者を確かめるには <code>--signed-by 公開鍵</code> を付けてください。"
                "公開鍵はこの資料から写さず、別の方法で事業者から入手してください。この資料に記された署名者:",
            )
            signing += f"<br><code>{escape(key)}</code>"
        return f"<h2>{tr('Checking this page', 'この資料の検証')}</h2><p>{recomputing}</p><p>{signing}</p>"


def _section(title: str, columns: str, rows: Iterable[str]) -> str:
    heads = "".join(
        f'<th class="n">{name[1:]}</th>' if name[0] == ">" else f"<th>{name}</th>" for name in columns.split(",")
    )
    body = "".join(rows)
    return f"<h2>{title}</h2>\n<table><tr>{heads}</tr>\n{body}</table>" if body else ""


def _row(*cells: str, changed: bool = False) -> str:
    return ('<tr class="changed">' if changed else "<tr>") + "".join(cells) + "</tr>\n"
