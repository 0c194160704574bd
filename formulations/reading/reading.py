"""How each written row is understood, and what is wrong with it."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from formulations.reading.amounts import Amount, read_amount
from formulations.reading.cas_cells import read_cas
from formulations.reading.lines import FLAGS, Line
from methods.declared.formulation import LVP_BASES, total_problem
from methods.inputs import HUNDRED, ZERO, read_percent
from methods.measures import plain
from methods.refusal import quoted
from methods.rules import Rulebook, Substance
from tables.headers import Problem, words
from tables.numbers import NumberStyle

# These ask for a look. Any other problem must be mended before a formulation is submitted.
ADVISORY = {"cas-name-mismatch", "blend", "solution"}

_YES, _NO = {"yes", "y", "x", "true", "1", "on"}, {"", "no", "n", "false", "0"}
_SOLUTION = re.compile(r"(\d+(?:\.\d+)?) ?% ?(?:aq|in water|solution|soln|active)|\b(?:aqueous|solution|soln)\b")
_LONGEST_NAME = 200


@dataclass
class Row:
    line: Line
    number: int
    cas: str | None = None
    amount: Amount = field(default_factory=Amount)
    substance: Substance | None = None
    details: dict[str, Any] = field(default_factory=dict)
    # Each with the cell that it is about.
    problems: list[tuple[str, Problem]] = field(default_factory=list)

    def flag(self, cell: str, code: str, message: str, repair: str | None = None) -> None:
        self.problems.append((cell, Problem(code, self.number, message, repair)))

    def as_json(self) -> dict[str, Any]:
        least, most = (None if end is None else plain(end) for end in self.amount[:2])
        return {"name": self.line["name"], "cas": self.cas, "min_percent": least, "max_percent": most, **self.details}


@dataclass
class Reading:
    rows: list[Row]
    total: Problem | None

    @property
    def problems(self) -> list[Problem]:
        return [problem for row in self.rows for _, problem in row.problems] + ([self.total] if self.total else [])

    @property
    def obstacles(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.code not in ADVISORY]

    def as_json(self) -> dict[str, Any]:
        return {
            "ingredients": [row.as_json() for row in self.rows],
            "problems": [problem.as_json() for problem in self.problems],
        }


def read_lines(lines: list[Line], rulebook: Rulebook) -> Reading:
    style = NumberStyle.of(line.get("amount", "") for line in lines)
    rows = [Row(line, int(line.get("row") or number)) for number, line in enumerate(lines, 1)]
    for row in rows:
        _read_identity(row, rulebook)
        _read_details(row, rulebook)
        row.amount = read_amount(row.line.get("amount", ""), style)
        if row.amount.code:
            row.flag("amount", row.amount.code, row.amount.message, row.amount.repair)
    _settle_balance(rows)
    least = sum((row.amount.least or ZERO for row in rows), ZERO)
    most = sum((HUNDRED if row.amount.most is None else row.amount.most for row in rows), ZERO)
    message = total_problem(least, most)
    return Reading(rows, Problem("total", None, message) if message else None)


def _read_identity(row: Row, rulebook: Rulebook) -> None:
    name = row.line["name"]
    cell = read_cas(row.line.get("cas", ""))
    named = rulebook.substance_named(name) or rulebook.substance_named(re.sub(r"\s*\([^()]*\)$", "", name[:300]))
    row.cas = cell.cas
    row.substance = rulebook.substance(cell.cas) if cell.cas else rulebook.substance_named(name)
    if cell.code:
        row.flag(
            "cas",
            cell.code,
            cell.message,
            cell.repair or (named.cas if named and cell.code == "cas-check-digit" else None),
        )
    # Petroleum names go by several numbers.
    elif named and row.substance and row.substance != named and "petroleum" not in (named.kind, row.substance.kind):
        message = f"{cell.cas} is {row.substance.name}, but the name is that of {named.name} ({named.cas})."
        row.flag("cas", "cas-name-mismatch", message, named.cas)
    if not name or len(name) > _LONGEST_NAME or not name.isprintable():
        repair = row.substance.name if row.substance else None
        row.flag("name", "name-missing", "Give the ingredient a name of up to 200 printable characters.", repair)
    if "(and)" in name.casefold():
        row.flag("name", "blend", "This is a blend, and is read as one ingredient. Give each part its own row.")


def _read_details(row: Row, rulebook: Rulebook) -> None:
    line = row.line
    for flag in FLAGS:
        text = line.get(flag, "").casefold()
        if text in _YES:
            row.details[flag] = True
        elif text not in _NO:
            row.flag(flag, "not-yes-or-no", f"Under “{flag}”, write yes or no, not {quoted(text)}.")
    if (basis := words(line.get("lvp_basis", ""))) not in _NO:
        fitting = [code for code, label in LVP_BASES.items() if basis in (words(code), words(label))]
        if fitting:
            row.details["lvp_basis"] = fitting[0]
        else:
            row.flag("lvp_basis", "lvp-basis", f"Name the basis of the LVP-VOC claim: {', '.join(LVP_BASES)}.")
    for key in ("lvp_percent", "water_percent"):
        if text := line.get(key, "").rstrip("% "):
            try:
                row.details[key] = plain(read_percent(text.replace(",", ".")))
            except ValueError as error:
                row.flag(key, "share-unreadable", str(error))
    if text := line.get("bin", ""):
        if text.isascii() and text.isdecimal() and len(text) < 5 and rulebook.bin(int(text)):
            row.details["bin"] = int(text)
        else:
            row.flag("bin", "bin-unknown", f"{quoted(text)} is not a hydrocarbon bin.")
    if "water_percent" not in row.details and (match := _SOLUTION.search(line["name"].casefold())):
        repair = plain(HUNDRED - Decimal(match[1])) if match[1] and Decimal(match[1]) < HUNDRED else None
        row.flag("water_percent", "solution", "A solution hides water. Say how much of it is water.", repair)


def _settle_balance(rows: list[Row]) -> None:
    """The balance is what the other rows leave."""
    balances = [row for row in rows if row.amount.is_balance]
    others = [row.amount for row in rows if not row.amount.is_balance]
    if len(balances) > 1:
        for row in balances:
            row.flag("amount", "amount-missing", "Only one row can be the balance. Give this one's amount.")
    elif balances:
        taken_least = sum((amount.least or ZERO for amount in others), ZERO)
        taken_most = sum((HUNDRED if amount.most is None else amount.most for amount in others), ZERO)
        balances[0].amount = Amount(max(HUNDRED - taken_most, ZERO), max(HUNDRED - taken_least, ZERO), True)
