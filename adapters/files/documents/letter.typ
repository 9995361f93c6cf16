// The layout of a letter. Its blocks are those of letter.py.
#import "parts.typ": *

#let sides = (left: left, center: center, right: right)
// A number or an id has no place to break of its own.
#let wrapped(words) = layout(room => if measure(words).width > room.width { anywhere(words) } else { words })

#let listing(ink, it) = {
  block(sticky: true, below: 1.8mm, section(ink, it.title, none))
  set text(it.points * 1pt)
  table(
    columns: it.columns.map(column => if column.share > 0 { column.share * 1fr } else { auto }),
    align: it.columns.map(column => sides.at(column.align) + horizon),
    inset: (x: 1.4mm, y: 1.6mm),
    table.header(..it.columns.map(column => head(ink, column.heading))),
    ..it.rows.map(row => row.zip(it.columns, exact: true).map(((cell, column)) => {
      table.cell(breakable: false, if column.share > 0 { wrapped(cell) } else { cell })
    })).flatten(),
    ..if it.total != none {
      let (label, ..cells) = it.total
      (table.cell(colspan: it.columns.len() - cells.len(), fill: tint(ink), align: right, text(ink, label)),)
      cells.map(cell => table.cell(fill: tint(ink), heavy(7pt, black, cell)))
    },
  )
}

#let layouts(ink) = (
  Paragraph: it => block(it.text),
  Summary: it => grid(columns: (1fr, 1fr), column-gutter: 6mm, headline(ink, it.headline), text(8pt, pairs(ink, it.rows, 28mm))),
  Reckoning: reckoning.with(ink),
  Pairs: it => section(ink, it.title, pairs(ink, it.rows, 24mm)),
  Table: listing.with(ink),
)

#let letter(ink, d) = {
  letterhead(ink, d)
  for (n, it) in d.blocks.enumerate() {
    if n > 0 { v(if "title" in it { 5mm } else { 3mm }, weak: true) }
    layouts(ink).at(it.kind)(it)
  }
}
