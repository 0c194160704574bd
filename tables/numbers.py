"""Numbers as a file writes them: with a decimal point or a decimal comma."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

# Digits with points and commas, as they stand inside a cell.
NUMBER = r"(?:\d+(?:[.,]\d+)*\.?|[.,]\d+)(?:[eE][-+]?\d{1,3})?"

_TOKEN = re.compile(NUMBER)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")
_STYLES = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?(?:[eE][-+]?\d+)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?(?:[eE][-+]?\d+)?"),
}
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2015\u2212"), "-")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))
_LONGEST = 40


class AmbiguousNumber(ValueError):
    pass


class NumericCell(str):
    """A workbook's number. It is written with a point, whatever the text cells beside it use."""


def plain_text(cell: str) -> str:
    """With ordinary digits, dashes and spaces."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES | _INVISIBLE)
    return " ".join(cell.split())


@dataclass(frozen=True)
class NumberStyle:
    """`decimal` is "." or ",", or None while a file has shown neither."""

    decimal: str | None = None

    @classmethod
    def of(cls, cells: Iterable[str]) -> "NumberStyle":
        """The style that a column's unmistakable numbers share. A numeric cell says nothing of it."""
        seen = set()
        for cell in (each for each in cells if not isinstance(each, NumericCell)):
            for token in _TOKEN.findall(cell[:200]) if "," in cell or "." in cell else ():
                fits = [mark for mark, pattern in _STYLES.items() if pattern.fullmatch(token)]
                if len(fits) == 1 and not token.endswith("."):
                    seen.add(fits[0])
        return cls(seen.pop() if len(seen) == 1 else None)

    def for_cell(self, cell: str) -> "NumberStyle":
        return NumberStyle(".") if isinstance(cell, NumericCell) else self

    def read(self, text: str) -> Decimal:
        """Raises ValueError for what is no number, and AmbiguousNumber for a lone `1,234`."""
        sign, token = ("-", text[1:].lstrip()) if text.startswith("-") else ("", text.removeprefix("+"))
        token = token.replace(" ", "") if _SPACED.fullmatch(token) else token
        if len(token) > _LONGEST or not token.isascii() or not _TOKEN.fullmatch(token):
            raise ValueError(text)
        if _EITHER.fullmatch(token):
            if self.decimal is None and "," in token:
                raise AmbiguousNumber(f"“{text}” could be {token.replace(',', '.')} or {token.replace(',', '')}.")
            mark = self.decimal or "."
        else:
            mark = next((mark for mark, pattern in _STYLES.items() if pattern.fullmatch(token)), "")
        if not mark:
            raise ValueError(text)
        number = Decimal(sign + token.replace("," if mark == "." else ".", "").replace(",", "."))
        if number and not -30 < number.adjusted() < 13:
            raise ValueError(text)
        return number or Decimal(0).quantize(Decimal(1).scaleb(max(min(int(number.as_tuple().exponent), 0), -20)))
