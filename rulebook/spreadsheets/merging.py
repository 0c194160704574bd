"""Writes a file's lines into the rulebook and reports on them. The caller keeps the result or rolls it back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from rulebook.catalog import TABLES, Table
from rulebook.cells import CellReader, cell, key_of, read_yes_no
from rulebook.clashes import Clashes
from rulebook.edits import Edit, change_row, delete_row, new_row
from rulebook.models.base import Row
from rulebook.spreadsheets.export import REMOVE
from rulebook.spreadsheets.sheets import Line, Problem, find_lines
from tables.reader import Sheet


class Change(NamedTuple):
    line: Line
    edit: Edit


@dataclass
class Outcome:
    changes: list[Change] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unchanged: int = 0

    @property
    def counts(self) -> dict[str, int]:
        verbs = [change.edit.verb for change in self.changes]
        counts = {verb: verbs.count(verb) for verb in ("added", "corrected", "removed")}
        return counts | {"unchanged": self.unchanged}


def merge(sheets: list[Sheet]) -> Outcome:
    outcome = Outcome()
    lines = find_lines(sheets, outcome.problems)
    mergers = [_Merger(table, lines[kind], outcome) for kind, table in TABLES.items() if kind in lines]
    # Rows go before those they refer to, and arrive after them.
    for merger in reversed(mergers):
        merger.remove()
    for merger in mergers:
        merger.write()
    order = [sheet.name for sheet in sheets]
    outcome.problems.sort(key=lambda problem: (order.index(problem.sheet), problem.row or 0))
    return outcome


class _Merger:
    def __init__(self, table: Table, lines: list[Line], outcome: Outcome) -> None:
        self.table, self.outcome = table, outcome
        self.to_remove: list[Line] = []
        self.to_write: list[Line] = []
        for line in lines:
            with self._reporting(line, REMOVE):
                (self.to_remove if read_yes_no(line.remove or "no") else self.to_write).append(line)

    def remove(self) -> None:
        if not self.to_remove:
            return
        reader, rows = CellReader(self.table), self._rows()
        for line in self.to_remove:
            with self._reporting(line):
                row = rows.pop(self._key(reader, line), None)
                if row is None:
                    raise ValidationError({REMOVE: f"The rulebook has no such {self.table.noun} to remove."})
                self.outcome.changes.append(Change(line, delete_row(row)))

    def write(self) -> None:
        reader, rows = CellReader(self.table), self._rows()
        first_seen: dict[tuple[str, ...], Line] = {}
        changes = []
        for line in self.to_write:
            with self._reporting(line):
                key = self._key(reader, line)
                if (first := first_seen.setdefault(key, line)) is not line:
                    raise ValidationError(f"Row {first.number} is for the same {self.table.noun}.")
                # Set aside until it is valid, so that a faulty row is not blamed on its neighbors.
                row = rows.pop(key, None)
                if edit := self._edit(reader, line, row):
                    changes.append(Change(line, edit))
                    rows[key] = edit.row
                elif row:
                    self.outcome.unchanged += 1
                    rows[key] = row

        # Only now, since one line may end a limit where a later line starts its successor.
        clashes = Clashes(rows.values())
        for line, edit in changes:
            if clash := clashes.find(edit.row):
                with self._reporting(line, self.table.clash_column):
                    raise ValidationError(clash)
        self._save([edit.row for _, edit in changes])
        self.outcome.changes += changes

    def _edit(self, reader: CellReader, line: Line, row: Row | None) -> Edit | None:
        values = reader.read(line.cells)
        if row is None:
            return new_row(self.table, values)
        # Spreadsheets respace text and rewrite line ends.
        differing = [name for name, text in line.cells.items() if text.split() != cell(row, name).split()]
        return change_row(row, {name: values[name] for name in differing})

    def _save(self, rows: list[Row]) -> None:
        manager = self.table.model.objects
        columns = [each.name for each in self.table.model._meta.fields if not each.primary_key]
        manager.bulk_update([row for row in rows if row.pk], columns, batch_size=200)
        manager.bulk_create([row for row in rows if not row.pk])

    def _rows(self) -> dict[tuple[str, ...], Row]:
        return {key_of(self.table, row): row for row in self.table.rows()}

    def _key(self, reader: CellReader, line: Line) -> tuple[str, ...]:
        values = reader.read({name: line.cells[name] for name in self.table.key})
        return key_of(self.table, self.table.model(**values))

    @contextmanager
    def _reporting(self, line: Line, column: str = "") -> Iterator[None]:
        try:
            yield
        except ValidationError as error:
            for name, errors in error.update_error_dict({}).items():
                heading = self.table.header(column if name == NON_FIELD_ERRORS else name)
                message = " ".join(ValidationError(errors).messages)
                self.outcome.problems.append(Problem(line.sheet, line.number, heading, message))
