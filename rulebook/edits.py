"""What a change does to a row, whether it comes from a form or from a spreadsheet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError
from django.utils.text import get_text_list

from accounts.models import User
from methods.cas import has_valid_check_digit, normalize_cas
from records.audit import record
from rulebook.catalog import Table, table_of
from rulebook.cells import cell
from rulebook.choices import Provenance
from rulebook.models import Limit, ProhibitedCompound, Prohibition
from rulebook.models.base import ConfirmableRow, Row
from rulebook.models.standards import DatedRow

# These describe a row and decide nothing.
_WORDING = {"name", "synonyms", "description", "source"}
_NOT_THE_FIGURE = {"made_from", "made_before", "citation"}


class Difference(NamedTuple):
    old: str
    new: str


@dataclass
class Edit:
    """One row added, changed or removed, with its cells before and after."""

    verb: str
    row: Row
    differences: dict[str, Difference] = field(default_factory=dict)
    cleared_confirmation: bool = False

    def record(self, actor: User, reason: str = "") -> None:
        summary = f"{self.verb.capitalize()} the {table_of(self.row).noun} “{self.row}”."
        if self.cleared_confirmation:
            summary += " It must be confirmed again."
        changes = {name: difference._asdict() for name, difference in self.differences.items()}
        record(actor, f"rulebook.{self.verb}", self.row, summary, {"changes": changes, "reason": reason})
        if isinstance(self.row, ProhibitedCompound) and self.verb != "corrected":
            _unconfirm_bans(actor, self.row.group)


def new_row(table: Table, values: Mapping[str, Any]) -> Edit:
    """A valid row, not yet saved or compared with the others."""
    row = table.model(**values)
    _validate(table, row)
    cells = _cells(table, row)
    return Edit("added", row, {name: Difference("", text) for name, text in cells.items() if text})


def change_row(row: Row, values: Mapping[str, Any], verb: str = "corrected") -> Edit | None:
    """Gives the row new values, without saving it. None if it already has them."""
    table = table_of(row)
    old = {name: getattr(row, name) for name, value in values.items() if getattr(row, name) != value}
    if not old:
        return None
    if fixed := old.keys() & set(table.fixed):
        raise ValidationError(dict.fromkeys(fixed, "This cannot be changed. Add a new row instead."))

    before = _cells(table, row)
    for name in old:
        setattr(row, name, values[name])
    _validate(table, row)

    edit = Edit(verb, row)
    if isinstance(row, ConfirmableRow) and (decisive := _decisive(row, old)):
        _credit_agency(row, decisive, source_given="source" in old)
        edit.cleared_confirmation = row.confirmed
        row.clear_confirmation()
    after = _cells(table, row)
    edit.differences = {name: Difference(before[name], text) for name, text in after.items() if text != before[name]}
    return edit if edit.differences else None


def delete_row(row: Row) -> Edit:
    """Deletes a row that nothing refers to. The instance keeps its id, for the audit trail."""
    table = table_of(row)
    if isinstance(row, ProhibitedCompound) and row.is_last_of_a_banned_group():
        raise ValidationError(f"This is the last compound of {row.group}, which a prohibition names.")
    edit = Edit("removed", row, {name: Difference(text, "") for name, text in _cells(table, row).items() if text})
    try:
        table.model.objects.filter(pk=row.pk).delete()
    except ProtectedError as error:
        users = sorted({str(each._meta.verbose_name_plural) for each in error.protected_objects})
        raise ValidationError(
            f"This {table.noun} cannot be removed while {get_text_list(list(users), 'and')} refer to it."
        ) from None
    return edit


def _cells(table: Table, row: Row) -> dict[str, str]:
    return {name: cell(row, name) for name in table.columns}


def _validate(table: Table, row: Row) -> None:
    # Checking a foreign key takes a query, and the related rows are in hand.
    held = [each.name for each in row._meta.fields if each.is_relation and (each.null or hasattr(row, each.name))]
    row.clean_fields(exclude=held)
    for name in table.editable:
        value, codes = getattr(row, name), [code for code, _ in table.choices(name)]
        if codes and (wrong := [each for each in (value if isinstance(value, list) else [value]) if each not in codes]):
            raise ValidationError({name: f"“{wrong[0]}” is not one of: {', '.join(codes)}."})
        if name == "cas" and has_valid_check_digit(value):
            setattr(row, name, normalize_cas(value))
        elif name == "cas":
            raise ValidationError({name: f"“{value}” is not a CAS number with a right check digit, such as 67-64-1."})
    row.clean()


def _decisive(row: Row, old: Mapping[str, Any]) -> set[str]:
    """The changed columns that can alter a determination."""
    names = old.keys() - _WORDING
    # An earlier end leaves the row covering only products that it was confirmed for.
    if isinstance(row, DatedRow) and row.made_before and row.made_before < (old.get("made_before") or date.max):
        names.discard("made_before")
    return names


def _credit_agency(row: ConfirmableRow, changed: set[str], *, source_given: bool) -> None:
    if isinstance(row, Limit) and "made_from" in changed:
        row.date_provenance = Provenance.AGENCY
    if changed - _NOT_THE_FIGURE:
        row.provenance = Provenance.AGENCY
        if isinstance(row, DatedRow) and not source_given:
            row.source = None


def _unconfirm_bans(actor: User, group: str) -> None:
    for ban in Prohibition.objects.filter(group=group, confirmed_at__isnull=False):
        ban.clear_confirmation()
        ban.save()
        summary = f"The compounds of {group} changed, so “{ban}” must be confirmed again."
        record(actor, "rulebook.unconfirmed", ban, summary)
