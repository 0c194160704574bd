"""Finds a table's header below any title rows, and its columns under their usual names."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from tables.numbers import plain_text
from tables.reader import Sheet

_HEADER_WITHIN = 60
_WORDY = re.compile(r"[^\W_]")


class Problem(NamedTuple):
    """Something in a file that a person must look at. `repair` is a likely value for the cell."""

    code: str
    row: int | None
    message: str
    repair: str | None = None

    def __str__(self) -> str:
        return f"Row {self.row}: {self.message}" if self.row else self.message

    def as_json(self) -> dict[str, object]:
        return {key: value for key, value in self._asdict().items() if key != "repair" or value}


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int
    # For each role, the columns whose heading fits it.
    columns: dict[str, list[int]]

    @property
    def header(self) -> list[str]:
        return self.sheet.rows[self.header_row - 1]

    def heading(self, role: str) -> str:
        return self.cell(self.header, role)

    def cell(self, row: list[str], role: str) -> str:
        return cell_at(row, self.columns[role][0]) if role in self.columns else ""

    def body(self) -> Iterator[tuple[int, list[str]]]:
        """The filled rows below the header, with their numbers. A repeated header and a ruled line are left out."""
        header = self.header
        for number in range(self.header_row + 1, len(self.sheet.rows) + 1):
            if (row := self.sheet.rows[number - 1]) and row != header and any(map(_WORDY.search, row)):
                yield number, row

    def overflows(self, row: list[str]) -> bool:
        """Whether a separator inside a cell has pushed the row past its header."""
        return self.sheet.separator == "," and len(row) > len(self.header)


def cell_at(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def words(heading: str) -> str:
    """ "CAS-No." as "cas no". A percent sign is a word."""
    return " ".join(re.findall(r"[^\W_]+|%", plain_text(heading[:200]).casefold()))


def find_table(
    sheet: Sheet, roles: Mapping[str, str], is_enough: Callable[[set[str]], bool], below: int = 0
) -> Table | None:
    """`roles` has a pattern for each, to be found in a heading's `words`. A heading takes the first that fits."""
    patterns = {role: re.compile(pattern) for role, pattern in roles.items()}
    filled = (each for each in enumerate(sheet.rows, 1) if each[1] and each[0] > below)
    for _, (number, row) in zip(range(_HEADER_WITHIN), filled, strict=False):
        columns: dict[str, list[int]] = {}
        for index, heading in enumerate(map(words, row)):
            if role := next((role for role, pattern in patterns.items() if pattern.search(heading)), None):
                columns.setdefault(role, []).append(index)
        if is_enough(set(columns)):
            return Table(sheet, number, columns)
    return None
