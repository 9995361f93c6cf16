// The layout of an invoice or note. Every word comes as JSON from invoice_page.py, so a name is never markup.
#let d = json(bytes(sys.inputs.page))

#let ink = if d.credit { rgb("#1d6650") } else { rgb("#17477e") }
#let tint = ink.lighten(91%)
#let grey = luma(85)
#let rule = 0.4pt + ink.lighten(55%)

#set document(title: d.title + " " + d.number, date: none)
#set text(font: "Noto Sans CJK JP", size: 8.5pt, lang: "ja", fallback: false, cjk-latin-spacing: none)
#set par(leading: 0.55em, spacing: 0.55em)
#set block(spacing: 0pt)
#set table(stroke: rule, inset: (x: 2.2mm, y: 1.75mm), align: horizon)
#set page(
  paper: "a4",
  margin: (x: 17mm, top: 13mm, bottom: 17mm),
  footer: context text(7pt, grey)[#d.number #h(1fr) #counter(page).display("1 / 1", both: true)],
  // Where to fold it in three.
  background: for y in (99mm, 198mm) { place(top + left, dx: 5mm, dy: y, line(length: 4mm, stroke: 0.3pt + grey)) },
)
// A long run of letters or digits may break anywhere, rather than leave its box.
#show regex("[!-~]{28,}"): run => run.text.clusters().map(box).join()

// The font has one weight.
#let heavy(size, fill, body) = text(size, fill, stroke: 0.022em + fill, body)
#let head(body) = table.cell(fill: ink, align: center + horizon, text(white, body))
#let key(body) = table.cell(fill: tint, text(ink, body))
#let section(title, body) = block(breakable: false, width: 100%, {
  block(stroke: (left: 2.5pt + ink), inset: (left: 2mm, y: 0.5mm), below: 1.8mm, heavy(9pt, ink, title))
  body
})
#let pairs(rows, width, side: left) = table(
  columns: (width, 1fr), align: (left + horizon, side + horizon),
  ..rows.map(((name, value)) => (key(name), value)).flatten(),
)
// At the largest size at which all of it fits.
#let fitted(width, height, size, body) = context {
  let at(size) = block(width: width, text(size, body))
  let size = size
  while size > 3pt and measure(at(size)).height > height { size -= 0.25pt }
  at(size)
}

// The address keeps to 74 × 31 mm, which leaves the sheet room to slide behind the window of a 長形3号 envelope.
#block(width: 100%, height: 53mm, {
  place(dx: 8mm, dy: 5mm, fitted(74mm, 31mm, 9.5pt, {
    for row in d.address { par(row) }
    v(0.9em)
    par(text(1.3em, d.addressee + "\u{a0}\u{a0}様"))
  }))
  place(right, block(width: 76mm, {
    set align(left)
    block(width: 100%, fill: ink, inset: (y: 2.8mm), align(center, heavy(14pt, white, text(tracking: 0.08em, d.title))))
    v(1.8mm)
    align(right, if d.qualified { text(ink, d.status) } else { heavy(8.5pt, rgb("#b3261e"), d.status) })
    v(1.8mm)
    fitted(76mm, 35mm, 8.5pt, {
      grid(columns: (5.5em, 1fr), row-gutter: 0.6em, ..d.about.map(((k, v)) => (text(grey, k), v)).flatten())
      v(0.7em)
      line(length: 100%, stroke: rule)
      v(0.6em)
      par(heavy(1.25em, black, d.issuer))
      for row in d.issuer_details { par(row) }
    })
  }))
})

#d.greeting
#v(2mm)
#grid(
  columns: (1fr, 1fr), column-gutter: 6mm,
  table(
    columns: (31mm, 1fr), rows: (15.4mm, auto), stroke: 0.8pt + ink,
    head(d.amount.first()),
    table.cell(align: right + horizon, stack(
      spacing: 2mm,
      [#heavy(if d.amount.last().len() > 13 { 14pt } else { 19pt }, black, d.amount.last()) 円],
      text(7.5pt, grey, d.tax),
    )),
    table.cell(fill: tint, align: center + horizon, text(ink, d.due.first())),
    table.cell(align: right + horizon, inset: (y: 2.3mm), heavy(10.5pt, black, d.due.last())),
  ),
  text(8pt, pairs(d.contract, 28mm)),
)

#v(6mm)
#table(
  columns: (40mm, 1fr, 16mm, 31mm),
  align: (left + horizon, left + horizon, center + horizon, right + horizon),
  table.header(head[取引年月日], head[内容], head[税率], head[金額（税込・円）]),
  ..d.lines.flatten().map(cell => table.cell(breakable: false, cell)),
  table.cell(colspan: 3, fill: tint, align: right, text(ink)[合計]),
  table.cell(fill: tint, heavy(8.5pt, black, d.total)),
)
#v(2.5mm)
#align(right, block(breakable: false, table(
  columns: (23mm, 31mm, 31mm), align: (left, right, right),
  ..([税率別内訳], [対象額（税込・円）], [うち消費税等（円）]).map(title => table.cell(fill: tint, align: center, text(8pt, ink, title))),
  ..d.taxes.flatten(),
)))

#if d.bill != none {
  let bill = d.bill
  v(5mm)
  grid(
    columns: (1fr, 1fr), column-gutter: 6mm,
    section(bill.headings.at(0), pairs(bill.readings, 22mm, side: right)),
    section(bill.headings.at(1), {
      table(
        columns: (1fr, auto), align: (left + horizon, right + horizon),
        ..bill.parts.map(((name, working, amount)) => ([#name #h(1fr) #box(text(7pt, grey, working))], amount + " 円")).flatten(),
        key[ガス料金（税込）], table.cell(fill: tint, heavy(8.5pt, black, bill.amount + " 円")),
      )
      v(1.6mm)
      text(7pt, grey, bill.unit_price)
    }),
  )
  v(5mm)
  let most = calc.max(1, ..bill.chart.map(bar => bar.usage))
  section(bill.headings.at(2), block(stroke: rule, inset: (x: 3mm, y: 2.2mm), grid(
    columns: (1fr,) * bill.chart.len(), rows: (24mm, auto), align: center + bottom,
    ..bill.chart.enumerate(start: 1).map(((n, bar)) => stack(
      spacing: 1mm,
      text(if most < 10000000 { 6.5pt } else { 4.5pt }, grey, bar.label),
      rect(width: 6.5mm, height: 20mm * bar.usage / most, fill: if n == bill.chart.len() { ink } else { ink.lighten(62%) }),
    )),
    grid.hline(stroke: 0.5pt + grey),
    ..bill.chart.map(bar => grid.cell(align: center + top, inset: (top: 1.2mm), text(7pt)[#bar.month \ #text(6pt, grey, bar.year)])),
  )))
}

#if d.notes.len() > 0 {
  v(5mm)
  section([ご案内], pairs(d.notes, 24mm))
}
