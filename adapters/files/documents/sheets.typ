// One PDF of one or many documents. Each begins on a new sheet, and numbers its own pages.
#import "parts.typ": *
#import "invoice.typ": invoice
#import "compact.typ": compact
#import "letter.typ": letter
#import "slip.typ": slip

#let a4 = (paper: "a4", margin: (x: 17mm, top: 13mm, bottom: 17mm))

#set document(title: sys.inputs.title, date: none)
#set text(font: "Noto Sans CJK JP", size: 8.5pt, lang: "ja", fallback: false, cjk-latin-spacing: none)
#set par(leading: 0.55em, spacing: 0.55em)
#set block(spacing: 0pt)
#set table(inset: (x: 2.2mm, y: 1.75mm), align: horizon)
#set page(
  ..a4,
  // Where to fold it in three.
  background: for y in (99mm, 198mm) { place(top + left, dx: 5mm, dy: y, line(length: 4mm, stroke: 0.3pt + grey)) },
)
// A long run of letters or digits may break anywhere, rather than leave its box.
#show regex("[!-~]{28,}"): run => anywhere(run.text)

#for (n, (kind, d)) in json(bytes(sys.inputs.documents)).enumerate() {
  let (ink, first, last) = (ink-of(d), label("first-" + str(n)), label("last-" + str(n)))
  set table(stroke: rule(ink))
  set page(footer: context {
    let before = locate(first).page() - 1
    text(7pt, grey)[#d.number #h(1fr) #(here().page() - before) / #(locate(last).page() - before)]
  })
  set page(paper: "a5", margin: (x: 9mm, top: 9mm, bottom: 12mm), background: none) if kind == "compact"
  [#metadata(none)#first]
  (invoice: invoice, compact: compact, letter: letter).at(kind)(ink, d)
  let to-cut = d.at("slip", default: none)
  set page(..a4) if kind == "compact" and to-cut != none
  if to-cut != none { slip(ink, to-cut) }
  [#metadata(none)#last]
}
