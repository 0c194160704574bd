"""Offers each starter row to an installation once: at the first migration, or the upgrade that brings it."""

import csv
import logging
from collections.abc import Iterator
from pathlib import Path

from django.core.exceptions import ValidationError
from django.db import transaction

from rulebook.catalog import TABLES, Table
from rulebook.cells import CellReader, key_of
from rulebook.clashes import Clashes
from rulebook.models import Revision, StarterRow

STARTER = Path(__file__).parent / "starter"

logger = logging.getLogger(__name__)


@transaction.atomic
def load_starter(folder: Path = STARTER) -> None:
    """Add the starter rows not offered before. No existing row is changed, and no removed one returns."""
    Revision.renew()
    offered = set(StarterRow.objects.values_list("table", "key"))
    for table in TABLES.values():
        new = {key: cells for key, cells in _read(table, folder) if (table.sheet, key) not in offered}
        if new:
            _add(table, new)
            StarterRow.objects.bulk_create(StarterRow(table=table.sheet, key=key) for key in new)


def _read(table: Table, folder: Path) -> Iterator[tuple[str, dict[str, str]]]:
    with (folder / f"{table.sheet}.csv").open(encoding="utf-8", newline="") as file:
        for record in csv.DictReader(file):
            cells = {name: record[table.header(name)] for name in table.columns}
            yield " ".join(cells[name] for name in table.key), cells


def _add(table: Table, new: dict[str, dict[str, str]]) -> None:
    existing = {key_of(table, row): row for row in table.rows()}
    reader, clashes, rows = CellReader(table), Clashes(existing.values()), []
    for key, cells in new.items():
        try:
            row = table.model(**reader.read(cells))
        except ValidationError as error:
            obstacle: str | None = " ".join(error.messages)  # The agency removed its category or rule set.
        else:
            obstacle = "The agency has its own." if key_of(table, row) in existing else clashes.find(row)
        if obstacle:
            logger.warning("Left out the starter %s “%s”. %s", table.noun, key, obstacle)
        else:
            clashes.add(row)
            rows.append(row)
    table.model.objects.bulk_create(rows)
