"""What staff add to a case: people, notes, documents; and the tasks that Airdocket raises."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from accounts.models import User
from accounts.roles import CASE_STAFF, ENFORCERS, Role
from cases.models import Case, Document, Note, Task
from records.audit import record
from records.checks import saved
from records.models import StoredFile
from records.transactions import action


@action
def assign_cases(actor: User, cases: Sequence[Case], assignee: User) -> None:
    actor.require_role(Role.SUPERVISOR)
    if not assignee.has_role(*ENFORCERS):
        raise ValidationError({"assignee": "Choose an inspector or a supervisor."})
    for case in cases:
        case.refresh_from_db()
        if case.assignee != assignee:
            details = {"old": case.assignee, "new": assignee}
            case.assignee = assignee
            case.save()
            case.sample.staff.add(assignee)
            record(actor, "case.assigned", case, f"Assigned the case to {assignee}.", details)


@action
def set_staff(actor: User, case: Case, *, assignee: User, staff: Sequence[User]) -> None:
    """Decides who may see the case's confidential data, beside supervisors."""
    assign_cases(actor, [case], assignee)
    if not all(person.has_role(*CASE_STAFF) for person in staff):
        raise ValidationError({"staff": "Choose inspectors, chemists and supervisors."})
    old = list(case.sample.staff.all())
    case.sample.staff.set([assignee, *staff])
    if (new := list(case.sample.staff.all())) != old:
        record(actor, "case.staffed", case, "Changed the staff on the case.", {"old": old, "new": new})


@action
def add_note(actor: User, case: Case, *, text: str, is_confidential: bool = False) -> Note:
    _check_author(actor, case, is_confidential)
    note = saved(Note(case=case, author=actor, text=text, is_confidential=is_confidential))
    record(actor, "note.added", note, "Added a note.")
    return note


@action
def add_document(actor: User, case: Case, *, title: str, file: StoredFile, is_confidential: bool = False) -> Document:
    _check_author(actor, case, is_confidential)
    document = saved(Document(case=case, author=actor, title=title, file=file, is_confidential=is_confidential))
    summary = "Added a confidential document." if is_confidential else f"Added the document “{title}”."
    record(actor, "document.added", document, summary, {"sha256": file.sha256})
    return document


def raise_task(key: str, case: Case | None, text: str, path: str) -> None:
    """Raises it once, however often it is called."""
    task, is_new = Task.objects.get_or_create(key=key, defaults={"case": case, "text": text, "path": path})
    if is_new:
        record(None, "task.raised", task, f"To do: {text}")


def drop_tasks(key_prefix: str) -> None:
    """For the action that does what the tasks asked for."""
    Task.objects.filter(done_at=None, key__startswith=key_prefix).update(done_at=timezone.now())


@action
def finish_task(actor: User, task: Task, *, note: str = "") -> None:
    if not Task.objects.visible_to(actor).contains(task):
        raise PermissionDenied("This task is for the case's assignee, or a supervisor.")
    task.refresh_from_db()
    if task.done_at:
        raise ValidationError("This task is done already.")
    task.done_at = timezone.now()
    task.save()
    record(actor, "task.done", task, f"Done: {task.text}", {"reason": note})


def _check_author(actor: User, case: Case, is_confidential: bool) -> None:
    actor.require_role(*CASE_STAFF)
    if is_confidential:
        case.sample.require_entrusted_to(actor)
