"""What a supervisor does to the rulebook, one row or one rule set at a time."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from accounts.roles import Role
from records.audit import record
from records.checks import require_text
from records.transactions import action
from rulebook.catalog import TABLES, Table, table_of
from rulebook.cells import cell
from rulebook.choices import Provenance
from rulebook.clashes import Clashes
from rulebook.edits import Edit, change_row, delete_row, new_row
from rulebook.models import RuleSet
from rulebook.models.base import ConfirmableRow, Row
from rulebook.models.standards import DatedRow


@action
def confirm_row(actor: User, row: ConfirmableRow, note: str = "") -> None:
    """States that the row agrees with the regulation. Confirming it twice does nothing."""
    table = table_of(row)
    seen = [cell(row, name) for name in table.editable]
    _begin(actor, row)
    cells = {name: cell(row, name) for name in table.editable}
    if list(cells.values()) != seen:
        raise ValidationError("This row has just been changed. Check it again before you confirm it.")
    if row.confirmed:
        return
    row.confirmed_by, row.confirmed_at, row.confirmation_note = actor, timezone.now(), note
    row.save()
    summary = f"Confirmed the {table.noun} “{row}” against the regulation."
    record(actor, "rulebook.confirmed", row, summary, {"confirmed": cells, "reason": note})


@action
def withdraw_confirmation(actor: User, row: ConfirmableRow, reason: str) -> None:
    _begin(actor, row)
    require_text("reason", reason)
    if not row.confirmed:
        raise ValidationError("This row is not confirmed.")
    row.clear_confirmation()
    row.save()
    summary = f"Withdrew the confirmation of the {table_of(row).noun} “{row}”."
    record(actor, "rulebook.unconfirmed", row, summary, {"reason": reason})


@action
def add_row(actor: User, table: Table, values: Mapping[str, Any]) -> Row:
    actor.require_role(Role.SUPERVISOR)
    return _save(actor, new_row(table, values))


@action
def correct_row(actor: User, row: Row, values: Mapping[str, Any], reason: str) -> None:
    """Mends a row that was wrong. When the regulation itself changes, supersede the row."""
    _begin(actor, row)
    require_text("reason", reason)
    edit = change_row(row, values)
    if edit is None:
        raise ValidationError("Nothing was changed.")
    _save(actor, edit, reason)


@action
def remove_row(actor: User, row: Row, reason: str) -> None:
    _begin(actor, row)
    require_text("reason", reason)
    delete_row(row).record(actor, reason)


@action
def supersede_row(actor: User, row: DatedRow, made_from: date, values: Mapping[str, Any]) -> Row:
    """Ends the row on a date of manufacture, and starts its successor with the new values."""
    _begin(actor, row)
    if row.made_from and made_from <= row.made_from:
        raise ValidationError({"made_from": f"This must be after {row.made_from}, when the present row starts."})
    if row.made_before and made_from >= row.made_before:
        raise ValidationError({"made_from": f"This must be before {row.made_before}, when the present row ends."})
    return _supersede(actor, row, made_from, values)


@action
def supersede_rule_set(actor: User, rule_set: RuleSet, made_from: date, citation: str) -> int:
    """Starts a new text of the regulation. Returns how many rows were carried over, unconfirmed.

    The rule set and its categories stay, so that registered products and sell-through reach both texts.
    """
    _begin(actor, rule_set)
    spanning = (Q(made_from=None) | Q(made_from__lt=made_from)) & (Q(made_before=None) | Q(made_before__gt=made_from))
    dated = [table for table in TABLES.values() if table.is_dated]
    rows = [row for table in dated for row in table.rows().filter(spanning, rule_set=rule_set)]
    if not rows:
        raise ValidationError({"made_from": "No row of this rule set runs across this date."})
    for row in rows:
        # Nobody has read the copied figure in the new text, so it stays what it was.
        _supersede(actor, row, made_from, {"citation": citation, "provenance": row.provenance})
    edit = change_row(rule_set, {"citation": citation}, "superseded") or Edit("superseded", rule_set)
    _save(actor, edit, f"A new text applies to products made from {made_from}.")
    return len(rows)


def _supersede(actor: User, row: DatedRow, made_from: date, values: Mapping[str, Any]) -> Row:
    table = table_of(row)
    kept = {name: getattr(row, name) for name in table.editable}
    fresh = {"source": None, "provenance": Provenance.AGENCY, "made_from": made_from}
    successor = new_row(table, kept | fresh | dict(values))
    ending = change_row(row, {"made_before": made_from}, "superseded")
    assert ending is not None
    _save(actor, ending)
    return _save(actor, successor, f"Supersedes “{row}”.")


def _begin(actor: User, row: Row) -> None:
    actor.require_role(Role.SUPERVISOR)
    try:
        row.refresh_from_db()
    except table_of(row).model.DoesNotExist:
        raise ValidationError("This row has been removed.") from None


def _save(actor: User, edit: Edit, reason: str = "") -> Row:
    row = edit.row
    row.validate_unique()
    row.validate_constraints()
    if clash := Clashes(row.rivals()).find(row):
        raise ValidationError({table_of(row).clash_column: clash})
    row.save()
    edit.record(actor, reason)
    return row
