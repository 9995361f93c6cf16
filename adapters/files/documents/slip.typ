// A payment slip, on a sheet of its own so that it can be cut off. Its words come from slip.py.
#import "parts.typ": *

// A module is two dots at 300 dpi, and the symbol begins on a whole dot, so every bar prints sharp.
#let dot = 1in / 300
#let symbol(it) = box(width: it.modules * 2 * dot, height: 130 * dot, for (start, width) in it.bars {
  place(dx: start * 2 * dot, rect(width: width * 2 * dot, height: 130 * dot, fill: black))
})

#let part(ink, it, title, foot) = block(width: 100%, height: 92mm, inset: 3mm, {
  heavy(10pt, ink, title)
  v(2mm)
  set text(7pt)
  table(
    columns: (auto, 1fr), inset: (x: 1.2mm, y: 1.5mm),
    key(ink)[金額], align(right)[#heavy(13pt, black, it.amount) 円],
    key(ink)[払込人], fitted(26mm, 9mm, 8pt, it.payer + "\u{a0}" + it.honorific),
    ..it.rows.map(((name, value)) => (key(ink, name), anywhere(value))).flatten(),
  )
  place(bottom + left, foot)
})
#let seal(ink, words) = rect(width: 20mm, height: 20mm, stroke: rule(ink), align(center + top, text(6pt, grey, words)))

#let slip(ink, it) = {
  pagebreak(weak: true)
  heavy(12pt, ink)[払込票]
  v(3mm)
  [点線で切り取り、3 枚を切り離さずにコンビニエンスストアのレジへお出しください。金額を訂正したものは使えません。]
  v(6mm)
  grid(
    columns: (74mm, 1fr, 1fr), stroke: (paint: grey, thickness: 0.5pt, dash: "dashed"),
    part(ink, it, [払込取扱票（本部控）], text(6.5pt)[収納代行 #anywhere(it.agent)]),
    part(ink, it, [払込受領証（店舗控）], seal(ink)[受領印]),
    part(ink, it, [領収書（お客さま控）], stack(dir: ltr, spacing: 2mm, seal(ink)[受領印], if it.stamp { seal(ink)[収入印紙] })),
  )
  // Its place is measured from the sheet's corner, in dots.
  place(top + left, dx: 300 * dot - 17mm, dy: 1110 * dot - 13mm, stack(
    spacing: 1.2mm, symbol(it), ..it.digits.map(line => text(7pt, line)),
  ))
}
