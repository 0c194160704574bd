// Sample labels. The data are strings, which Typst prints and never evaluates.
#let data = json(bytes(sys.inputs.data))
#let breakable(string) = string.replace(regex("\\S{16,}"), word => word.text.clusters().join("\u{200b}"))

#set document(title: "Sample labels")
#set text(font: ("Libertinus Serif", "Noto Sans CJK SC"), size: 9pt, lang: "en")
#set par(leading: 0.4em, spacing: 0.6em)
#set page(..if data.on_sheet {
  (paper: "us-letter", margin: (x: 0.156in, y: 0.5in))
} else {
  (width: 4in, height: 2in, margin: 0in)
})

#let label(it) = block(width: 4in, height: 2in, inset: 0.1in, clip: true, grid(
  columns: (1.6in, 1fr),
  rows: 1.8in,
  align: horizon,
  image(bytes(it.code), format: "svg", width: 1.55in, alt: "QR code of sample " + it.number),
  {
    par(text(13pt, weight: "bold", breakable(it.number)))
    for line in it.lines { par(breakable(line)) }
  },
))

#grid(columns: if data.on_sheet { (4in, 4in) } else { (4in,) }, column-gutter: 0.188in, ..data.labels.map(label))
