"""A run's report, and lists of documents."""

from collections.abc import Iterable

from adapters.cli.display.terminal import grid, heading, label, line, table
from adapters.cli.speech import language, tr
from adapters.usecases.billing.monthly_run import RunReport
from adapters.usecases.billing.register import Listed
from adapters.views import Json
from domain.records.billing.documents import DocumentIssued

_LISTED = 40


def show_documents(documents: Iterable[DocumentIssued]) -> None:

    table(
        "Number,Kind,Contract,For,Issued,Due,>Amount,>Tax,Corrects",
        "番号,種類,契約番号,対象,発行日,支払期限,>金額,>内消費税,訂正元",
        (
            [d.number, label(d.kind), d.contract, d.lines[0].date, d.date, d.due, d.amount, d.tax, _corrects(d)]
            for d in documents
        ),
    )


def show_listed(found: Iterable[Listed]) -> None:
    table(
        "Number,Kind,Contract,Customer,For,Issued,Due,>Amount,>Tax,>Open,Status,Corrects",
        "番号,種類,契約番号,お客さま,対象,発行日,支払期限,>金額,>内消費税,>未入金,状態,訂正元",
        (
            [
                d.number,
                tr("Old system", "旧システム") if d.taken_over else label(d.kind),
                d.contract,
                d.addressee.name,
                d.lines[0].date,
                d.date,
                d.due,
                d.amount,
                d.tax,
                unpaid,
                label(status),
                _corrects(d),
            ]
            for d, (unpaid, status, _) in found
        ),
    )


def show_totals(totals: Json) -> None:
    en = "Documents: {count:,}; {amount:,} yen with {tax:,} of tax; {open:,} open"
    heading(tr(en, "{count:,} 件、{amount:,} 円（内消費税 {tax:,} 円、未入金 {open:,} 円）").format(**totals))


def _corrects(document: DocumentIssued) -> str:
    if not document.moves_money:
        return f"{document.replaces or document.cancels} ({tr('reissue', '再発行')})"
    causes = ", ".join(f"{cause.type} {cause.about}" for cause in document.causes)
    return f"{document.corrects} ({causes})" if document.corrects else ""


def show_run(report: RunReport, *, dry_run: bool) -> None:

    if report.documents:
        show_documents(report.documents[:_LISTED])
    if (more := report.issued + report.corrected - _LISTED) > 0:
        line(f"and {more:,} more", f"ほか {more:,} 件")
    columns = tr("Contract,Closed,>Amount,Why", "契約番号,締め日,>金額,理由").split(",")
    if report.held:
        heading(
            "Held: record bill_released, or run with --release-held",
            "保留: bill_released を記録するか --release-held を指定します",
        )
        grid(columns, ([name, held.date, held.amount, held.reason(language())] for name, held in report.held_bills))
    if report.blocked:
        heading("Blocked", "算定不能")
        grid(
            columns, ([name, blocked.date, None, blocked.reason(language())] for name, blocked in report.blocked_bills)
        )
    if report.moved:
        line(
            f"Moved {report.moved:,} yen of credit within accounts.",
            f"請求先の中で過入金 {report.moved:,} 円を振り替えました。",
        )
    for covering in report.coverings[:_LISTED]:
        line(tr("Covering statement", "合計請求書") + f" {covering.number}: {covering.name}, {covering.to_pay:,}")
    summary = tr(
        "{issued:,} invoices, {corrected:,} corrections, {amount:,} yen; {held:,} held, {blocked:,} blocked",
        "請求書 {issued:,} 件、訂正 {corrected:,} 件、{amount:,} 円（保留 {held:,} 件、算定不能 {blocked:,} 件）",
    )
    heading(
        (tr("Would issue ", "発行予定: ") if dry_run else tr("Issued ", "発行: ")) + summary.format(**report.counts())
    )
