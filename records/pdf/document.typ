// The layout of every report and letter. The data are strings, which Typst prints and never evaluates.
#let data = json(bytes(sys.inputs.data))

#let navy = rgb("#162e51")
#let muted = rgb("#454c54")
#let wash = rgb("#f0f2f4")
#let hairline = 0.4pt + rgb("#a9aeb1")

// Lets a word longer than `limit` break anywhere, where it would otherwise run off the page.
#let plain(string, limit: 40) = if string.len() <= limit { string } else {
  string.replace(regex("[^\\s\\p{Han}]{" + str(limit + 1) + ",}"), word => word.text.clusters().join("\u{200b}"))
}

// The margins have room for one line.
#let shortened(string, limit) = {
  let letters = string.replace("\n", " ").clusters()
  if letters.len() > limit { letters.slice(0, limit).join() + "…" } else { letters.join(default: "") }
}

#set document(title: data.title, author: if data.letterhead == none { () } else { data.letterhead.name })
#set text(
  font: ("Libertinus Serif", "Noto Sans CJK SC", "New Computer Modern Math"),
  size: 11pt,
  lang: "en",
  region: "us",
  // A search of the PDF must find each word as it was typed.
  ligatures: false,
)
#set par(leading: 0.6em, spacing: 1.05em)
#set page(
  paper: "us-letter",
  flipped: data.landscape,
  margin: (x: if data.landscape { 0.75in } else { 1in }, y: 1in),
  header: if data.banner != "" {
    set text(9.5pt, weight: "bold", fill: rgb("#8b0a03"))
    align(center, box(stroke: 0.9pt + rgb("#8b0a03"), inset: (x: 10pt, y: 4pt), data.banner))
  },
  footer: context {
    set text(9pt, fill: muted)
    let parts = (shortened(data.reference, 36), shortened(data.title, 56)).filter(part => part != "")
    block(width: 100%, stroke: (top: hairline), inset: (top: 6pt))[
      #parts.join(" · ") #h(1fr) Page #here().page() of #counter(page).final().first()
    ]
  },
)
#show title: set text(18pt, fill: navy)
#show heading: set text(fill: navy)
#show heading: set block(above: 1.5em, below: 0.75em)
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 2): set text(11pt)
#show figure.caption: set text(9.5pt)

#let letterhead(agency) = block(width: 100%, stroke: (bottom: 1.2pt + navy), inset: (bottom: 10pt), below: 20pt, {
  set align(center)
  set par(spacing: 0.75em)
  par(text(16pt, weight: "bold", fill: navy, plain(agency.name)))
  for lines in (agency.address, agency.contact).filter(lines => lines != "") {
    par(text(9.5pt, fill: muted, plain(lines.split("\n").join(" · "))))
  }
})

#let draw = (
  heading: it => heading(level: it.level, plain(it.text)),
  paragraph: it => par(plain(it.text)),
  bullets: it => (if it.numbered { enum } else { list })(indent: 8pt, spacing: 0.8em, ..it.items.map(plain)),
  facts: it => if it.pairs != () {
    set text(10.5pt)
    table(
      columns: (1.8in, 1fr),
      inset: (left: 0pt, right: 8pt, y: 4.5pt),
      stroke: (_, y) => if y > 0 { (top: hairline) },
      ..it.pairs.map(((label, value)) => (text(fill: muted, plain(label, limit: 22)), plain(value))).flatten(),
    )
  },
  table: it => {
    set text(9.5pt)
    set par(leading: 0.5em)
    let limits = it.widths.map(width => calc.max(1, calc.floor(width) - 3))
    let cells(row) = row.zip(limits).map(((cell, limit)) => plain(cell, limit: limit))
    // A short table stays on one page.
    let short = it.rows.len() <= 10 and it.rows.flatten().all(cell => cell.len() < 80 and "\n" not in cell)
    show table: set block(breakable: not short)
    table(
      columns: it.widths.map(width => width * 1fr),
      align: (x, y) => (if x in it.figures { right } else { left }) + (if y == 0 { bottom } else { top }),
      inset: (x, _) => (left: if x - 1 in it.figures { 10pt } else { 4pt }, right: 4pt, y: 4.5pt),
      fill: (_, y) => if y == 0 { wash },
      stroke: (_, y) => (bottom: if y == 0 { 0.8pt + navy } else { hairline }),
      table.header(..cells(it.header).map(strong)),
      // A row stays on one page, unless it might not fit on one.
      ..it.rows.map(row => {
        let tall = row.zip(limits).any(((cell, limit)) => cell.len() / limit + cell.matches("\n").len() > 12)
        cells(row).map(table.cell.with(breakable: tall))
      }).flatten(),
    )
  },
  notice: it => block(
    width: 100%,
    fill: wash,
    stroke: (left: 3pt + navy),
    inset: 10pt,
    breakable: it.text.len() > 1000 or it.text.matches("\n").len() > 12,
    {
      set par(spacing: 0.75em)
      par(strong(plain(it.title)))
      if it.text != "" { par(plain(it.text)) }
    },
  ),
  chart: it => block(width: 100%, above: 1.5em, below: 1.5em, figure(
    image(bytes(it.svg), format: "svg", alt: it.caption),
    caption: plain(it.caption),
  )),
  signature: it => block(breakable: false, above: 1.8em, {
    plain(it.closing)
    v(0.35in)
    block(width: 3in, stroke: (top: 0.5pt), inset: (top: 6pt), plain((it.name + "\n" + it.position).trim()))
  }),
)

#if data.letterhead != none { letterhead(data.letterhead) }

#if data.addressee == none {
  title(plain(data.title))
  if data.reference != "" { block(above: 0.9em, below: 1.4em, text(fill: muted, plain(data.reference))) }
} else {
  par(data.addressee.date)
  block(above: 1.6em, below: 1.6em, plain(data.addressee.recipient))
  block(below: 1.6em, grid(
    columns: (0.35in, 1fr),
    strong[Re:], [#strong(plain(data.title))#if data.reference != "" [\ #plain(data.reference)]],
  ))
}

#for it in data.blocks { draw.at(it.kind)(it) }
