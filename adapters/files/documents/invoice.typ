// The layout of an invoice or note. Its words come from invoice_pdf.py.
#import "parts.typ": *

#let invoice(ink, d) = {
  letterhead(ink, d)

  if d.notice == none { d.greeting } else {
    block(width: 100%, stroke: 0.8pt + red, inset: 2mm, for row in d.notice { par(row) })
  }
  v(2mm)
  grid(columns: (1fr, 1fr), column-gutter: 6mm, headline(ink, d.headline), text(8pt, pairs(ink, d.contract, 28mm)))

  if d.balance != none {
    v(3mm)
    reckoning(ink, d.balance)
  }
  v(if d.balance == none { 6mm } else { 4mm })
  table(
    columns: (40mm, 1fr, 16mm, 31mm),
    align: (left + horizon, left + horizon, center + horizon, right + horizon),
    table.header(head(ink)[取引年月日], head(ink)[内容], head(ink)[税率], head(ink)[金額（税込・円）]),
    ..d.lines.flatten().map(cell => table.cell(breakable: false, cell)),
    table.cell(colspan: 3, fill: tint(ink), align: right, text(ink)[合計]),
    table.cell(fill: tint(ink), heavy(8.5pt, black, d.total)),
  )
  v(2.5mm)
  align(right, block(breakable: false, table(
    columns: (23mm, 31mm, 31mm), align: (left, right, right),
    ..([税率別内訳], [対象額（税込・円）], [うち消費税等（円）]).map(title => table.cell(fill: tint(ink), align: center, text(8pt, ink, title))),
    ..d.taxes.flatten(),
  )))

  if d.bill != none {
    let bill = d.bill
    v(5mm)
    grid(
      columns: (1fr, 1fr), column-gutter: 6mm,
      section(ink, bill.headings.at(0), pairs(ink, bill.readings, 22mm, side: right)),
      section(ink, bill.headings.at(1), {
        table(
          columns: (1fr, auto), align: (left + horizon, right + horizon),
          ..bill.parts.map(((name, working, amount)) => ([#name #h(1fr) #box(text(7pt, grey, working))], amount + " 円")).flatten(),
          key(ink)[ガス料金（税込）], table.cell(fill: tint(ink), heavy(8.5pt, black, bill.amount + " 円")),
        )
        v(1.6mm)
        text(7pt, grey, bill.unit_price)
      }),
    )
    if bill.progress != none {
      v(2.5mm)
      text(7.5pt, bill.progress)
      v(3mm)
    } else { v(5mm) }
    // The chart gives way, so that the notes stay on the first sheet.
    let tallest = if d.notes.len() + bill.readings.len() + (if d.balance == none { 0 } else { 3 }) > 10 { 7mm } else { 20mm }
    let most = calc.max(1, ..bill.chart.map(bar => bar.usage))
    section(ink, bill.headings.at(2), block(stroke: rule(ink), inset: (x: 3mm, y: 2.2mm), grid(
      columns: (1fr,) * bill.chart.len(), rows: (tallest + 4mm, auto), align: center + bottom,
      ..bill.chart.enumerate(start: 1).map(((n, bar)) => stack(
        spacing: 1mm,
        text(if most < 10000000 { 6.5pt } else { 4.5pt }, grey, bar.label),
        rect(width: 6.5mm, height: tallest * bar.usage / most, fill: if n == bill.chart.len() { ink } else { ink.lighten(62%) }),
      )),
      grid.hline(stroke: 0.5pt + grey),
      ..bill.chart.map(bar => grid.cell(align: center + top, inset: (top: 1.2mm), text(7pt)[#bar.month \ #text(6pt, grey, bar.year)])),
    )))
  }

  if d.notes.len() > 0 {
    v(5mm)
    section(ink, [ご案内], pairs(ink, d.notes, 24mm))
  }
}
