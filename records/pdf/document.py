"""Reports and letters, built from blocks of plain text."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Literal, Self

from records.pdf.columns import column_widths
from records.pdf.typeset import typeset

_TEMPLATE = Path(__file__).with_name("document.typ")
# What fits across a page in a table's type, in characters.
_PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 100, 140


@dataclass(frozen=True)
class Letterhead:
    """The agency, as it stands at the top of a document's first page."""

    name: str
    address: str
    contact: str


@dataclass
class Document:
    """Each method adds a block and returns the document. Text is printed as given, line breaks included.

    The reference (a case or sample number) and the banner (CONFIDENTIAL, DRAFT) stand on every page.
    """

    title: str
    letterhead: Letterhead | None = None
    reference: str = ""
    banner: str = ""
    landscape: bool = False
    _addressee: dict[str, str] | None = field(default=None, init=False)
    _blocks: list[dict[str, object]] = field(default_factory=list, init=False)

    def address(self, date: str, recipient: str) -> Self:
        """Makes this a letter: the date and the recipient come first, and the title is its subject."""
        self._addressee = {"date": date, "recipient": recipient}
        return self

    def heading(self, text: str, level: Literal[1, 2] = 1) -> Self:
        # PDF/UA forbids a subheading with no heading above it.
        has_parent = any(block["kind"] == "heading" for block in self._blocks)
        return self._add("heading", text=text, level=level if has_parent else 1)

    def paragraph(self, text: str) -> Self:
        """A blank line starts a new paragraph."""
        for part in re.split(r"\n\s*\n", str(text).strip()):
            self._add("paragraph", text=part.strip("\r"))
        return self

    def bullets(self, items: Iterable[object], *, numbered: bool = False) -> Self:
        return self._add("bullets", items=_texts(items), numbered=numbered)

    def facts(self, pairs: Iterable[tuple[str, object]]) -> Self:
        """Labels and their values. A dash stands for a missing value."""
        return self._add("facts", pairs=[(label, _text(value) or "—") for label, value in pairs])

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        *,
        figures: Collection[int] = (),
        empty: str = "None.",
    ) -> Self:
        """`figures` are the right-aligned columns, counted from 0. With no rows, `empty` is printed."""
        titles, cells = _texts(header), [_texts(row) for row in rows]
        if not cells:
            return self.paragraph(empty)
        widths = column_widths(titles, cells, _LANDSCAPE_WIDTH if self.landscape else _PORTRAIT_WIDTH)
        return self._add("table", header=titles, rows=cells, figures=list(figures), widths=widths)

    def notice(self, title: str, text: str) -> Self:
        """A box for what the reader must not miss: a verdict, a deadline, a warning."""
        return self._add("notice", title=title, text=text)

    def chart(self, svg: str, caption: str) -> Self:
        return self._add("chart", svg=svg, caption=caption)

    def signature(self, name: str, position: str = "", *, closing: str = "") -> Self:
        return self._add("signature", name=name, position=position, closing=closing)

    def render(self) -> bytes:
        return typeset(
            _TEMPLATE,
            {
                "title": self.title,
                "letterhead": self.letterhead and asdict(self.letterhead),
                "reference": self.reference,
                "banner": self.banner,
                "landscape": self.landscape,
                "addressee": self._addressee,
                "blocks": self._blocks,
            },
        )

    def _add(self, kind: str, **content: object) -> Self:
        self._blocks.append({"kind": kind, **content})
        return self


def _text(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"  # Never 5E-7.
    return "" if value is None else str(value)


def _texts(values: Iterable[object]) -> list[str]:
    return [_text(value) for value in values]
