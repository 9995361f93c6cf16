// A household's invoice on A5, without the chart. Its words come from invoice_pdf.py.
#import "parts.typ": *

#let compact(ink, d) = {
  set text(7pt)
  set table(inset: (x: 1.5mm, y: 1.15mm))
  let bill = d.bill
  block(width: 100%, fill: ink, inset: 2mm, grid(
    columns: (1fr, auto), align: horizon, heavy(11pt, white, d.title), text(white, d.status),
  ))
  v(3mm)
  grid(
    columns: (1fr, 52mm), column-gutter: 4mm,
    fitted(72mm, 22mm, 8pt, {
      for row in d.address { par(row) }
      v(0.7em)
      par(text(1.3em, d.addressee + "\u{a0}\u{a0}" + d.honorific))
    }),
    fitted(52mm, 24mm, 7pt, {
      for (name, value) in d.about { par[#text(grey, name) #value] }
      v(0.5em)
      par(heavy(1.15em, black, d.issuer))
      for row in d.issuer_details { par(row) }
    }),
  )
  v(3mm)
  if d.notice != none { block(width: 100%, stroke: 0.8pt + red, inset: 2mm, below: 2mm, for row in d.notice { par(row) }) }
  grid(columns: (70mm, 1fr), column-gutter: 3mm, headline(ink, d.headline), text(6.5pt, pairs(ink, d.contract, 22mm)))
  if d.balance != none {
    v(2mm)
    pairs(ink, d.balance.terms, 1fr, side: right)
    v(1.4mm)
    text(6.5pt, d.balance.remark)
  }
  v(2.5mm)
  table(
    columns: (auto, 1fr, auto, auto), align: (left + horizon, left + horizon, center + horizon, right + horizon),
    table.header(head(ink)[取引年月日], head(ink)[内容], head(ink)[税率], head(ink)[金額（税込・円）]),
    ..d.lines.flatten(),
    ..d.taxes.map(((rate, amount, tax)) => (
      table.cell(colspan: 3, fill: tint(ink), align: right, text(ink)[#rate（うち消費税等 #tax 円）]),
      table.cell(fill: tint(ink), amount),
    )).flatten(),
  )
  v(3mm)
  grid(
    columns: (1fr, 1fr), column-gutter: 3mm,
    section(ink, bill.headings.at(0), text(6.5pt, pairs(ink, bill.readings, 18mm, side: right))),
    section(ink, bill.headings.at(1), {
      table(
        columns: (1fr, auto), align: (left + horizon, right + horizon),
        ..bill.parts.map(((name, working, amount)) => ([#name #text(6pt, grey, working)], amount + " 円")).flatten(),
        key(ink)[ガス料金（税込）], table.cell(fill: tint(ink), bill.amount + " 円"),
      )
      v(1.4mm)
      text(6.5pt, grey, bill.unit_price)
    }),
  )
  if d.notes.len() > 0 {
    v(3mm)
    pairs(ink, d.notes, 21mm)
  }
}
