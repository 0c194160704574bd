"""What every layout gives: one row for each sample and compound."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from methods.measures import plain
from methods.refusal import quoted
from tables.errors import UnreadableFile
from tables.headers import Problem
from tables.numbers import AmbiguousNumber, NumberStyle, plain_text
from tables.reader import Sheet, check_size, decode, is_workbook, read_delimited, read_sheets

MOST_RESULTS = 100_000
NOT_DETECTED, LESS_THAN, BELOW_CALIBRATION = "not-detected", "less-than", "below-calibration"
AREA_PERCENT = (
    "This report gives area percent, which is not weight percent: detectors respond to compounds differently. "
    "Export a report that was quantified against an external or internal standard."
)

_NOT_DETECTED = re.compile(
    r"n\.? ?d\.?|n\.a\.|n/d|not (detected|found|identified)|no peak.*|non-?detect(ed)?|bdl|< ?(lod|mdl|dl)"
)
_BELOW_CALIBRATION = re.compile(r"below cal.*|< ?(l?loq|rl)|blq|bql")
_UNNAMED = re.compile(r"\??|-+|unknown( ?#?\d+)?|unidentified|n\.a\.|(sub ?)?totals? ?:?|sum:?|peak ?#?\d+")
_INTERNAL_STANDARD = re.compile(r"\((istd|is)\)|\bistd\b|internal standard")


class ResultRow(NamedTuple):
    sample: str | None
    compound: str
    amount: Decimal | None
    unit: str | None
    qualifier: str | None
    row: int

    def as_json(self) -> dict[str, Any]:
        shown = {name: value for name, value in self._asdict().items() if name != "row"}
        return shown | {"amount": None if self.amount is None else plain(self.amount)}


@dataclass
class Export:
    """A file, read as text or as sheets only when a layout asks."""

    content: bytes

    def __post_init__(self) -> None:
        check_size(self.content)

    @cached_property
    def text(self) -> str:
        return "" if is_workbook(self.content) else decode(self.content)

    @cached_property
    def sheets(self) -> list[Sheet]:
        if self.text.strip():
            return [read_delimited(self.text, max_rows=MOST_RESULTS)]
        return read_sheets(self.content, max_rows=MOST_RESULTS)


@dataclass
class Results:
    """Collects cells as written. Amounts are read last, when the file's way of writing numbers is known."""

    layout: str
    _cells: list[tuple[str, str, str, str, int]] = field(default_factory=list)
    rows: list[ResultRow] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def add(self, row: int, sample: str, compound: str, amount: str, unit: str = "") -> None:
        """Leaves out internal standards, unnamed peaks and totals."""
        name = compound.strip().casefold()
        if not _UNNAMED.fullmatch(name) and not _INTERNAL_STANDARD.search(name):
            self._cells.append((sample.strip(), compound.strip(), amount, unit.strip(), row))
            if len(self._cells) > MOST_RESULTS:
                raise UnreadableFile(f"The file has more than {MOST_RESULTS:,} results. Split it.")

    def finish(self) -> "Results":
        style = NumberStyle.of(cell[2] for cell in self._cells)
        for sample, compound, text, unit, row in self._cells:
            amount = qualifier = None
            try:
                amount, qualifier = read_result(text, style.for_cell(text))
            except AmbiguousNumber as error:
                self.problems.append(Problem("amount-ambiguous", row, f"{compound}: {error}"))
            except ValueError:
                self.problems.append(Problem("amount-unreadable", row, f"{compound}: {quoted(text)} is not an amount."))
            if amount is not None and amount < 0:
                self.problems.append(Problem("amount-negative", row, f"{compound}: {text} is negative."))
            unit = "%" if text.endswith("%") else unit
            self.rows.append(ResultRow(sample or None, compound, amount, unit or None, qualifier, row))
        self._cells.clear()
        if not self.rows:
            raise UnreadableFile(f"The file reads as {self.layout}, but holds no results.")
        return self

    def as_json(self) -> dict[str, Any]:
        return {
            "layout": self.layout,
            "results": [row.as_json() for row in self.rows],
            "problems": [problem.as_json() for problem in self.problems],
        }


def read_result(cell: str, style: NumberStyle) -> tuple[Decimal | None, str | None]:
    """An amount and a qualifier. ND, <0.05, 0 and a blank all stay distinct."""
    text = plain_text(cell).casefold().removesuffix("%").rstrip()
    if text in ("", "-"):
        return None, None
    if not text[0].isdigit():
        if _NOT_DETECTED.fullmatch(text):
            return None, NOT_DETECTED
        if _BELOW_CALIBRATION.fullmatch(text):
            return None, BELOW_CALIBRATION
        if text[0] in "<≤":
            return style.read(text[1:].lstrip("= ")), LESS_THAN
    return style.read(text), None


def unit_in(heading: str) -> tuple[str, str]:
    """Splits "Acetone (mg/L)" or "Water %" into a name and a unit."""
    units = r"(?:wt\.? ?)?%(?: ?w/w)?|w/w|pp[mbt]v?|[mµμunkp]?g(?: ?/ ?[mµμuk]?[lLg])?"
    match = re.fullmatch(rf"(?is)(.*?)[ ,]*(?:[(\[]({units})[)\]]|(?<![\w/])({units}))", heading[:200])
    return (match[1], match[2] or match[3]) if match else (heading, "")
