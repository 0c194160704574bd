"""What every layout gives: one row for each sample and compound."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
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
    r"n\.? ?d\.?|n\.a\.|n/d|not[ -](detected|found|identified)|no peak.*|non-?detect(ed)?|bdl|< ?(lod|mdl|dl)"
)
_BELOW_CALIBRATION = re.compile(r"below[ -]cal.*|< ?(l?loq|rl)|blq|bql")
_OTHER_BASIS = r"(?:area|height|norm|vol(?:ume)?|mole?)"
_NOT_BY_WEIGHT = (
    rf"(?:% ?)?\(?\b[vw] ?/ ?v\b(?: ?%)?|\b{_OTHER_BASIS}\.?[ -]?(?:%|percent)"
    rf"|(?:%|percent)[ (]*(?:by )?{_OTHER_BASIS}\b|\bby volume\b"
)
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


class _Written(NamedTuple):
    row: int
    sample: str
    compound: str
    amount: str
    unit: str
    flag: str


@dataclass
class Results:
    """Collects cells as written. Amounts are read last, when the file's way of writing numbers is known."""

    layout: str
    _cells: list[_Written] = field(default_factory=list)
    rows: list[ResultRow] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def add(self, row: int, sample: str, compound: str, amount: str, unit: str = "", flag: str = "") -> None:
        """Leaves out internal standards, unnamed peaks and totals. `flag` is the cell of a qualifier column."""
        name = compound.strip().casefold()
        if not _UNNAMED.fullmatch(name) and not _INTERNAL_STANDARD.search(name):
            self._cells.append(_Written(row, sample.strip(), compound.strip(), amount, unit.strip(), flag))
            if len(self._cells) > MOST_RESULTS:
                raise UnreadableFile(f"The file has more than {MOST_RESULTS:,} results. Split it.")

    def finish(self) -> "Results":
        if not self._cells:
            raise UnreadableFile(f"The file reads as {self.layout}, but holds no results.")
        if all(re.search("area|height|norm", other_basis_in(cell.unit).casefold()) for cell in self._cells):
            raise UnreadableFile(AREA_PERCENT)
        style = NumberStyle.of(cell.amount for cell in self._cells)
        for cell in self._cells:
            amount = qualifier = None
            try:
                amount, qualifier = _read_flagged(cell, style.for_cell(cell.amount))
                problem = _problem_with(cell, amount)
            except AmbiguousNumber as error:
                problem = "amount-ambiguous", str(error)
            except _UnknownFlag:
                problem = "qualifier-unreadable", f"The qualifier {quoted(cell.flag)} leaves no amount to count."
            except ValueError:
                problem = "amount-unreadable", f"{quoted(cell.amount)} is not an amount."
            if problem:
                self.problems.append(Problem(problem[0], cell.row, f"{cell.compound}: {problem[1]}"))
            unit = cell.unit or ("%" if cell.amount.endswith("%") else None)
            self.rows.append(ResultRow(cell.sample or None, cell.compound, amount, unit, qualifier, cell.row))
        self._cells.clear()
        return self

    def as_json(self) -> dict[str, Any]:
        return {
            "layout": self.layout,
            "results": [row.as_json() for row in self.rows],
            "problems": [problem.as_json() for problem in self.problems],
        }


class _UnknownFlag(ValueError):
    pass


def _read_flagged(cell: _Written, style: NumberStyle) -> tuple[Decimal | None, str | None]:
    flag = plain_text(cell.flag).casefold()
    if flag in ("", "-", "="):
        return read_result(cell.amount, style)
    if flag in ("<", "<=", "≤", "less than", LESS_THAN):
        return read_result("<" + cell.amount.removeprefix("<"), style)
    if flag == "u" or _NOT_DETECTED.fullmatch(flag):
        return None, NOT_DETECTED
    if _BELOW_CALIBRATION.fullmatch(flag):
        return None, BELOW_CALIBRATION
    raise _UnknownFlag


def _problem_with(cell: _Written, amount: Decimal | None) -> tuple[str, str] | None:
    if amount is None:
        return None
    if other_basis_in(cell.unit):
        return "unit-not-by-weight", f"{quoted(cell.unit)} is not percent by weight, and cannot be converted to it."
    if cell.amount.endswith("%") and cell.unit and not re.search("%|percent|w/w", cell.unit.casefold()):
        return "unit-conflict", f"{quoted(cell.amount)} is in percent, but its unit is {quoted(cell.unit)}."
    return ("amount-negative", f"{cell.amount} is negative.") if amount < 0 else None


@lru_cache(maxsize=256)
def other_basis_in(text: str) -> str:
    """The words, such as "area %" or "v/v", that make a percentage one that is not by weight."""
    match = re.search(_NOT_BY_WEIGHT, text[:200], re.I)
    return match[0].replace("(", "") if match else ""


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
    if basis := re.search(_NOT_BY_WEIGHT, heading[:200], re.I):
        return heading[: basis.start()].rstrip(" ,(["), other_basis_in(heading)
    match = re.fullmatch(rf"(?is)(.*?)[ ,]*(?:[(\[]({units})[)\]]|(?<![\w/])({units}))", heading[:200])
    return (match[1], match[2] or match[3]) if match else (heading, "")
