// Everything comes in as JSON, and a string is always set as text, never read as markup.
#let doc = json(bytes(sys.inputs.document))
#let pictures = json(bytes(sys.inputs.pictures))
#let (main, muted) = (rgb(doc.bank.colour), rgb("#5b6878"))

#set document(title: doc.title, author: doc.bank.name, date: none)
#set text(font: "DejaVu Sans", size: 9pt, fill: rgb("#1c2733"), lang: doc.language.slice(0, 2))
#set par(leading: 0.6em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 17mm, bottom: 20mm),
  footer: context text(7.5pt, muted, grid(
    columns: (1fr, auto, auto),
    column-gutter: 1.5em,
    doc.title.clusters().slice(0, calc.min(70, doc.title.clusters().len())).join(),
    text(rgb("#9a3412"), strong(doc.mark)),
    counter(page).display("1 / 1", both: true),
  )),
)
#show heading: it => block(above: 1.7em, below: 0.9em, sticky: true, text(13pt, main, it.body))

#let tabulated(part) = {
  let count = part.header.len()
  let widths = if part.words == 2 and count == 2 { (1fr, 3fr) } else if part.words == count {
    (3fr, 2fr, 3fr, 2.2fr, 4fr)
  } else { (1fr,) + (auto,) * (count - 1) }
  let dense = count > 6
  block(above: 1.3em, breakable: part.rows.len() > 14 or part.words == count, {
    block(below: 0.6em, sticky: true, strong(text(8.5pt, part.title)))
    set text(if dense { 7.3pt } else { 8pt })
    table(
      columns: widths,
      inset: (x: if dense { 3.5pt } else { 7pt }, y: 3.2pt),
      align: (x, y) => if x < part.words { left } else { right },
      stroke: (x, y) => (top: if y == 1 { 0.7pt + main } else if y > 1 and y - 1 not in part.minor {
        0.3pt + rgb("#d9dee5")
      }),
      table.header(..part.header.map(each => text(main, strong(
        if dense { each.replace(regex(" (\d{4})$|^(\d{4}) "), m => if m.captures.at(0) != none {
          "\n" + m.captures.at(0)
        } else { m.captures.at(1) + "\n" }) } else { each },
      )))),
      ..part.rows.enumerate().map(((y, row)) => row.enumerate().map(((x, cell)) => {
        if y in part.minor { pad(left: if x == 0 { 1em } else { 0em }, text(muted, cell)) } else { cell }
      })).flatten(),
    )
    if part.note != "" { text(7pt, muted, part.note) }
  })
}

#grid(
  columns: (1fr, auto),
  column-gutter: 1em,
  align: horizon,
  {
    if doc.bank.name != "" { block(below: 0.9em, text(10pt, muted, doc.bank.name)) }
    block(below: 0.9em, text(18pt, main, strong(doc.title)))
    text(muted, doc.subtitle)
  },
  if sys.inputs.logo != "" { image(bytes(sys.inputs.logo), format: "svg", height: 16mm) },
)
#line(length: 100%, stroke: 1.2pt + main)

#for (place, section) in doc.sections.enumerate() {
  if place == 1 {
    pagebreak(weak: true)
    text(13pt, main, strong(doc.contents))
    outline(title: none)
  }
  if section.key == "annex" and place > 1 { pagebreak(weak: true) }
  heading(section.title)
  for each in section.text { par(each) }
  for each in section.caveats {
    block(width: 100%, fill: rgb("#fff3e4"), inset: 5pt, radius: 2pt, above: 0.6em, text(8pt, rgb("#7c2d12"), each))
  }
  for (at, part) in section.parts.enumerate() {
    if part.kind == "table" { tabulated(part) } else {
      let said = part.plots.map(each => each.title).join("; ")
      block(above: 1.2em, image(bytes(pictures.at(place).at(at)), format: "svg", width: 100%, alt: said))
    }
  }
}
