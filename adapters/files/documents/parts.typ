// What every printed page shares. Every word comes as JSON from Python, so a name is never markup.
#let ink-of(d) = if d.credit { rgb("#1d6650") } else { rgb("#17477e") }
#let tint(ink) = ink.lighten(91%)
#let grey = luma(85)
#let red = rgb("#b3261e")
#let rule(ink) = 0.4pt + ink.lighten(55%)

#let anywhere(words) = words.clusters().map(box).join()

// The font has one weight.
#let heavy(size, fill, body) = text(size, fill, stroke: 0.022em + fill, body)
#let head(ink, body) = table.cell(fill: ink, align: center + horizon, text(white, body))
#let key(ink, body) = table.cell(fill: tint(ink), text(ink, body))
#let section(ink, title, body) = block(breakable: false, width: 100%, {
  block(stroke: (left: 2.5pt + ink), inset: (left: 2mm, y: 0.5mm), below: 1.8mm, heavy(9pt, ink, title))
  body
})
#let pairs(ink, rows, width, side: left) = table(
  columns: (width, 1fr), align: (left + horizon, side + horizon),
  ..rows.map(((name, value)) => (key(ink, name), value)).flatten(),
)
// At the largest size at which all of it fits.
#let fitted(width, height, size, body) = context {
  let at(size) = block(width: width, text(size, body))
  let size = size
  while size > 3pt and measure(at(size)).height > height { size -= 0.25pt }
  at(size)
}

// The address keeps to 74 × 31 mm, which leaves the sheet room to slide behind the window of a 長形3号 envelope.
#let letterhead(ink, d) = block(width: 100%, height: 53mm, {
  place(dx: 8mm, dy: 5mm, fitted(74mm, 31mm, 9.5pt, {
    for row in d.address { par(row) }
    v(0.9em)
    par(text(1.3em, d.addressee + "\u{a0}\u{a0}" + d.honorific))
  }))
  place(right, block(width: 76mm, {
    set align(left)
    block(width: 100%, fill: ink, inset: (y: 2.8mm), align(center, heavy(14pt, white, text(tracking: 0.08em, d.title))))
    v(1.8mm)
    align(right, if d.alert { heavy(8.5pt, red, d.status) } else { text(ink, d.status) })
    v(1.8mm)
    fitted(76mm, 35mm, 8.5pt, {
      grid(columns: (5.5em, 1fr), row-gutter: 0.6em, ..d.about.map(((k, v)) => (text(grey, k), v)).flatten())
      v(0.7em)
      line(length: 100%, stroke: rule(ink))
      v(0.6em)
      par(heavy(1.25em, black, d.issuer))
      for row in d.issuer_details { par(row) }
    })
  }))
})

#let headline(ink, it) = table(
  columns: (31mm, 1fr), rows: (15.4mm, auto), stroke: 0.8pt + ink,
  head(ink, it.label),
  table.cell(align: right + horizon, stack(
    spacing: 2mm,
    [#heavy(if it.amount.len() > 13 { 14pt } else { 19pt }, black, it.amount) 円],
    text(7.5pt, grey, it.remark),
  )),
  table.cell(fill: tint(ink), align: center + horizon, text(ink, it.when.first())),
  table.cell(align: right + horizon, inset: (y: 2.3mm), heavy(10.5pt, black, it.when.last())),
)

// Figures side by side, of which the last is the result.
#let reckoning(ink, it) = block(breakable: false, {
  table(
    columns: (1fr,) * it.terms.len(), align: right + horizon,
    ..it.terms.map(((name, _)) => table.cell(fill: tint(ink), align: center, text(8pt, ink, name))),
    ..it.terms.slice(0, -1).map(array.last), heavy(8.5pt, black, it.terms.last().last()),
  )
  if it.remark != "" {
    v(1.6mm)
    text(7.5pt, it.remark)
  }
})
