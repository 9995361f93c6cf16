"""The dossier: one HTML file, with a page to read and the events from which it can be recomputed."""

import json
import re
from datetime import datetime, timedelta
from decimal import Decimal
from hashlib import sha256
from html import escape
from typing import Any

from domain.problems import Refused
from domain.records.catalog import JOURNAL_TYPES, RECORD_TYPES
from domain.records.labels import RECORD_LABELS, VALUE_LABELS, field_label
from domain.text import Language, Text

Json = dict[str, Any]

FORMAT = 2
BILL_FORMAT = 1
"""Format 2 adds charges. A bill's dossier needs none of it."""
LARGEST = 20_000_000
"""Bytes. Ten years of one contract take about 300,000."""

_DATA = re.compile(r'<script type="application/json" id="dossier">\n(.*)\n</script>')
_SEAL = re.compile(rb"<!-- sha256 ([0-9a-f]{64}) -->\n\Z")
_FIGURE = re.compile(r'<(?:td|span) class="f[^"]*">(.*?)</(?:td|span)>', re.DOTALL)
_STYLE = """body{font:15px/1.6 system-ui,"Noto Sans CJK JP",sans-serif;color:#1c2430;max-width:70rem;margin:2rem auto;
padding:0 1rem}h1{font-size:1.5rem}h2{font-size:1.1rem;margin-top:2rem}table{border-collapse:collapse;width:100%}
th,td{padding:.3rem .6rem;border-bottom:1px solid #d8dde4;text-align:left;vertical-align:top}th{color:#4a5565;
font-weight:600;font-size:.85rem;white-space:nowrap}.n{text-align:right;white-space:nowrap;font-variant-numeric:tabular-nums}
.w{white-space:nowrap}.s{font-size:.85rem;color:#4a5565;overflow-wrap:anywhere}tr.changed{background:#fff4d6}
table.summary{width:auto;font-size:1.1rem}"""


def write(data: Json) -> bytes:
    payload = json.dumps(data, ensure_ascii=False).replace("<", "\\u003c")
    page = (
        f'{_page(data)}<script type="application/json" id="dossier">\n{payload}\n</script>\n</body></html>\n'.encode()
    )
    return page + f"<!-- sha256 {sha256(page).hexdigest()} -->\n".encode()


def read(content: bytes) -> Json:
    """Raises `Refused` unless the file is as it was written, and its page shows the figures of its data."""
    if len(content) > LARGEST:
        raise Refused.because(f"is over {LARGEST:,} bytes", f"{LARGEST:,} バイトを超えています")
    seal = _SEAL.search(content[-100:])
    text = content.decode(errors="replace")
    if not (found := _DATA.search(text)):
        raise Refused.because("is not a dossier", "説明資料ではありません")
    if not seal or sha256(content[: -len(seal[0])]).hexdigest() != seal[1].decode():
        raise Refused.because("was changed after it was written", "作成後に変更されています")
    data: Json = json.loads(found[1])
    if data["format"] > FORMAT:
        raise Refused.because("has a newer format; upgrade yakkan", "新しい形式です。yakkan を更新してください")
    if _FIGURE.findall(text) != _FIGURE.findall(_page(data)):
        raise Refused.because("its page shows other figures than its data holds", "表示とデータの数値が一致しません")
    return data


def _page(data: Json) -> str:
    language: Language = "ja" if data["language"] == "ja" else "en"
    findings = data["findings"]

    def tr(en: str, ja: str) -> str:
        return Text(en, ja)(language)

    kind = findings.get("kind", "bill")
    name = (
        Text("a gas bill", "ガス料金")
        if kind == "bill"
        else Text(f"the {VALUE_LABELS[kind].en.lower()}", VALUE_LABELS[kind].ja)
    )
    heading = tr(f"Account of {name.en}", f"{name.ja}の説明資料")
    title = escape(f"{heading}: {findings['contract']}, {findings['date']}")
    summary = [
        (tr("Customer", "お客さま"), findings["customer"]),
        (tr("As issued (yen)", "発行時の金額（円）"), findings["issued"]),
        (tr("As known now (yen)", "現在の金額（円）"), findings["blocked"] or findings["now"]),
        (tr("Difference (yen)", "差額（円）"), findings["difference"]),
    ]
    documents = (
        _row(
            _cell(d["number"]),
            _label(VALUE_LABELS[d["kind"]](language)),
            _cell(d["date"]),
            _cell(d["amount"], "n"),
            _cell(d["position"], "n"),
            _cell(d["software"]),
        )
        for d in findings["documents"]
    )
    parts = (
        _row(_cell(part["difference"] if n == len(part["events"]) else None, "n"), *_event(event, language))
        for part in findings["parts"]
        for n, event in enumerate(part["events"] or [None], bool(part["events"]))
    )
    assumptions = list(dict.fromkeys(step["assumption"] for step in findings["steps"] if step["assumption"]))
    events = (_row(*_event(json.loads(stored["state"]), language)) for stored in data["events"])
    event_columns = tr(">#,Record,Content,Recorded (JST),By", ">位置,記録,内容,記録日時,記録者")
    sections = [
        f"<h1>{title}</h1>",
        '<table class="summary">'
        + "".join(f"<tr><th>{name}</th>{_cell(value, 'n')}</tr>" for name, value in summary)
        + "</table>",
        "" if kind == "bill" else _standing(findings, language),
        _section(tr("What made the difference", "差額の原因"), tr(">Yen,", ">差額,") + event_columns, "".join(parts)),
        _section(
            tr("What we billed", "発行した書類"),
            tr(
                "Number,Kind,Issued,>For this item,>Computed at,Software",
                "番号,種類,発行日,>この項目の額,>算定時の位置,ソフトウェア",
            ),
            "".join(documents),
        ),
        _section(
            tr("The calculation", "計算の過程"),
            tr(
                "Step,Clause,Working then,>As issued,Working now,>As known now",
                "項目,条項,発行時の計算,>発行時,現在の計算,>現在",
            ),
            "".join(_step(step, assumptions) for step in findings["steps"]),
        ),
        '<p class="s">'
        + tr("Our readings, where the terms are silent:", "約款に定めがない点の解釈:") * bool(assumptions),
        *(f"<br>*{n} {escape(assumption)}" for n, assumption in enumerate(assumptions, 1)),
        "</p><h2>" + tr("Checking this page", "この資料の検証") + "</h2><p>",
        tr(
            "<code>yakkan verify --dossier FILE</code> recomputes every figure here from the records below, with no "
            "database. That shows that the figures follow from the records. It cannot show that the records are true "
            "or complete: compare them with your own meter slips, and the prices with the published ones.",
            "<code>yakkan verify --dossier ファイル</code> は、台帳なしで下の記録からすべての数値を再計算します。"
            "確認できるのは、数値が記録から導かれることです。記録が真実で漏れがないことまでは証明できませんので、"
            "お手元の検針票や公表された原料価格と照らし合わせてください。",
        ),
        "</p>",
        _section(tr("The records", "根拠となる記録"), event_columns, "".join(events)),
    ]
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title>'
    return (
        f'<!doctype html>\n<html lang="{language}"><head>{head}<style>{_STYLE}</style></head><body>\n'
        + "\n".join(sections)
        + "\n"
    )


def _standing(findings: Json, language: Language) -> str:
    """A status is compared by its name, since its words may be improved."""
    rows = "".join(
        _row(
            _label(one["description"] or VALUE_LABELS[one["kind"]](language)),
            _label(one["clause"], "w"),
            f'<td>{VALUE_LABELS[one["status"]](language)} <span class="f s">{_text(one["status"])}</span></td>',
            _cell(one["computed"], "n"),
            _cell(0 if one["status"] == "waived" else one["amount"], "n"),
        )
        for one in findings["charges"]
    )
    columns = Text("Charge,Clause,Status,>Computed,>Amount", "内容,条項,状態,>算定額,>金額")(language)
    notes = [
        (not findings["documents"], Text("It has not been invoiced.", "まだ請求していません。")),
        (
            not rows and not findings["blocked"],
            Text("On the facts known now, it does not arise.", "現在の記録では、この請求は発生しません。"),
        ),
    ]
    said = "".join(f"<p>{note(language)}</p>" for applies, note in notes if applies)
    return said + _section(Text("As it stands", "現在の状態")(language), columns, rows)


def _section(title: str, columns: str, rows: str) -> str:
    heads = "".join(
        f'<th class="n">{name[1:]}</th>' if name[0] == ">" else f"<th>{name}</th>" for name in columns.split(",")
    )
    return f"<h2>{title}</h2>\n<table><tr>{heads}</tr>\n{rows}</table>" if rows else ""


def _step(step: Json, assumptions: list[str]) -> str:
    mark = f" *{assumptions.index(step['assumption']) + 1}" if step["assumption"] else ""
    name = _label(step["label"] + (f" ({step['rounding']})" if step["rounding"] else "") + mark)
    cells = (
        _cell(step["clause"], "w"),
        _cell(step["formula_then"], "s"),
        _cell(step["then"], "n"),
        _cell(step["formula_now"], "s"),
        _cell(step["now"], "n"),
    )
    return _row(name, *cells, changed=step["changed"])


def _event(event: Json | None, language: Language) -> list[str]:
    if not event:
        return [_cell(None), _label(Text("Another version of the software", "ソフトウェアの版の違い")(language))]
    record = event["record"]
    if record["type"] == "edition":
        record = {"type": "edition", **{name: record["edition"][name] for name in ("tariff", "date")}}
    elif record["type"] == "document_issued":
        record = {name: record[name] for name in ("type", "date")} | {"reference": record["number"]}
    elif record["type"] == "previously_invoiced":
        record = {name: record[name] for name in ("type", "date", "number")} | {
            "amount": sum(line["amount"] for line in record["lines"])
        }
    content = ", ".join(
        f'{escape(field_label(record["type"], name)(language))} <span class="f">{_text(value)}</span>'
        for name, value in sorted(record.items(), key=lambda field: field[0] in ("note", "reference", "corrects"))
        if name not in ("type", "contract")
    )
    recorded = datetime.fromisoformat(event["recorded_at"]) + timedelta(hours=9)
    author = " / ".join(filter(None, [event["recorded_by"], event.get("approved_by")]))
    automatic = record["type"] in JOURNAL_TYPES and record["type"] not in RECORD_TYPES
    name = _label(RECORD_LABELS[record["type"]](language) + Text(" (automatic)", "（自動）")(language) * automatic, "w")
    return [
        _cell(event["position"], "n"),
        name,
        f'<td class="s">{content}</td>',
        _cell(f"{recorded:%Y-%m-%d %H:%M}", "w"),
        _cell(author, "w"),
    ]


def _row(*cells: str, changed: bool = False) -> str:
    return ('<tr class="changed">' if changed else "<tr>") + "".join(cells) + "</tr>\n"


def _cell(value: object, style: str = "") -> str:
    """A fact or a figure. `read` compares these, so their order and form are part of the format."""
    return f'<td class="f {style}">{_text(value)}</td>'


def _text(value: object) -> str:
    if type(value) is int or (isinstance(value, str) and re.fullmatch(r"-?[1-9][0-9]*\.[0-9]+", value)):
        return f"{Decimal(value):,f}"
    return "" if value is None else escape(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def _label(text: str, style: str = "") -> str:
    return f'<td class="{style}">{escape(text)}</td>'
