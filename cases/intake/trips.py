"""A shopping trip's samples, from a spreadsheet."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts.models import User
from cases.intake.actions import Label, register_sample
from cases.models import Case
from records.audit import record
from records.models import AuditEvent, StoredFile
from records.transactions import action
from rulebook.models import Area, Category, Form
from tables.errors import UnreadableFile
from tables.headers import Table, find_table, words
from tables.reader import read_sheets

MOST_SAMPLES = 500
# Each column's heading in the template, and the headings that mean the same.
COLUMNS = {
    "number": ("Sample number", r"^(old )?sample( (number|no|id))?$|^number$"),
    "company_email": ("Company email", r"e ?mail"),
    "company_address": ("Company address", r"^(company|manufacturer) address$"),
    "company_name": ("Responsible party", r"responsible party|company|manufacturer"),
    "upc": ("UPC", r"upc|bar ?code|gtin"),
    "rule_set": ("Rule set", r"^rule"),
    "category": ("Category", r"category"),
    "form": ("Form", r"\bform\b"),
    "name": ("Product", r"^product|^name$"),
    "store": ("Store", r"store|retailer|shop"),
    "area": ("Area", r"^area$|district"),
    "purchased_on": ("Purchase date", r"purchas|bought"),
    "date_code": ("Date code", r"code"),
    "made_on": ("Date of manufacture", r"manufactur|made"),
    "seal_number": ("Seal number", r"seal"),
    "photographs": ("Photographs", r"photo"),
}
_NEEDED = ("company_name", "name", "category", "form", "store", "purchased_on")


@dataclass
class TripRow:
    number: int
    cells: dict[str, str]
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    case: Case | None = None


def read_trip(content: bytes) -> list[TripRow]:
    roles = {role: pattern for role, (_, pattern) in COLUMNS.items()}
    sheets = read_sheets(content, max_rows=MOST_SAMPLES)
    table = next(
        filter(None, (find_table(sheet, roles, lambda found: len(found & set(_NEEDED)) > 2) for sheet in sheets)), None
    )
    if missing := [COLUMNS[role][0] for role in _NEEDED if not table or role not in table.columns]:
        raise UnreadableFile(f"The table has no column for: {', '.join(missing)}. Start from the template.")
    assert table is not None
    rows = [_row(table, number, cells) for number, cells in table.body()]
    if not 0 < len(rows) <= MOST_SAMPLES:
        raise UnreadableFile(f"The table must have from 1 to {MOST_SAMPLES} samples, and has {len(rows)}.")
    return rows


@action
def register_trip(
    actor: User, sheet: StoredFile, files: Sequence[StoredFile], *, rehearse: bool = False
) -> list[TripRow]:
    """Registers all of the rows or, if one has an error, none. A file that no row names is the receipt."""
    if _was_imported(sheet):
        raise ValidationError("This spreadsheet was imported already, so nothing was added.")
    rows = read_trip(sheet.read())
    by_name = {file.name.casefold(): file for file in files}
    named = {name for row in rows for name in _photograph_names(row)}
    receipts = [file for name, file in by_name.items() if name not in named]
    categories = list(Category.objects.select_related("rule_set"))
    for row in rows:
        try:
            label, purchase = _label(row.cells, categories), _purchase(row.cells)
            if absent := [name for name in _photograph_names(row) if name not in by_name]:
                raise ValidationError({"photographs": f"No file named “{absent[0]}” was sent."})
            row.warnings = label.likely_duplicates()
            photographs = [by_name[name] for name in _photograph_names(row)]
            row.case = register_sample(actor, label, photographs=photographs, receipts=receipts, **purchase)
        except ValidationError as error:
            row.errors += [
                f"{COLUMNS.get(name, (name,))[0]}: {text}"
                for name, texts in error.message_dict.items()
                for text in texts
            ]
    record(actor, "trip.imported", sheet, f"Registered {len(rows)} samples from a spreadsheet.")
    if rehearse or any(row.errors for row in rows):
        transaction.set_rollback(True)
    return rows


def _was_imported(sheet: StoredFile) -> bool:
    copies = StoredFile.objects.filter(sha256=sheet.sha256).values("pk")
    return AuditEvent.objects.filter(action="trip.imported", subject_id__in=copies).exists()


def _row(table: Table, number: int, cells: list[str]) -> TripRow:
    row = TripRow(number, {role: table.cell(cells, role) for role in COLUMNS})
    if table.overflows(cells):
        row.errors.append("The row has more cells than the header. Put quotation marks around text with a comma.")
    return row


def _photograph_names(row: TripRow) -> list[str]:
    return [name.strip().casefold() for name in re.split("[;|]", row.cells["photographs"]) if name.strip()]


def _label(cells: dict[str, str], categories: list[Category]) -> Label:
    if blank := [role for role in _NEEDED if not cells[role]]:
        raise ValidationError(dict.fromkeys(blank, "This is needed."))
    fitting = [
        each
        for each in categories
        if cells["category"].casefold() in (each.code, each.name.casefold())
        and cells["rule_set"].casefold() in ("", each.rule_set.code, each.rule_set.name.casefold())
    ]
    if len(fitting) != 1:
        sets = ", ".join(each.rule_set.code for each in fitting)
        cause = f"Several rule sets have it: {sets}. Name one." if fitting else "The rulebook has none of this name."
        raise ValidationError({"category": f"“{cells['category']}”: {cause}"})
    return Label(
        category=fitting[0],
        form=_choice(cells, "form", Form),
        facts={"upc": cells["upc"]},
        **{name: cells[name] for name in ("company_name", "name", "company_email", "company_address")},
    )


def _purchase(cells: dict[str, str]) -> dict[str, Any]:
    return {
        **{name: cells[name] for name in ("number", "store", "date_code", "seal_number")},
        **{name: _date(cells, name) for name in ("purchased_on", "made_on")},
        "area": _choice(cells, "area", Area) if cells["area"] else Area.OUTSIDE_SOUTH_COAST,
    }


def _choice(cells: dict[str, str], role: str, choices: type[Form] | type[Area]) -> str:
    for code, label in choices.choices:
        if words(cells[role]) in (words(code), words(str(label))):
            return code
    raise ValidationError({role: f"“{cells[role]}” is not one of: {', '.join(choices.values)}."})


def _date(cells: dict[str, str], role: str) -> date | None:
    """Month first, as in the United States. The preview shows how it was read."""
    if not (text := cells[role]):
        return None
    with suppress(ValueError):
        if match := re.fullmatch(r"([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})", text):
            return date(int(match[3]), int(match[1]), int(match[2]))
        return date.fromisoformat(text.partition("T")[0])
    raise ValidationError({role: f"“{text}” is not a date written as YYYY-MM-DD or M/D/YYYY."})
