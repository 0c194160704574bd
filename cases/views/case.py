"""A case's overview and timeline, and the actions on the case as a whole."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from accounts.models import User
from accounts.roles import CASE_STAFF, ENFORCERS, STAFF, Role
from calculations.entries import Laboratory
from cases import casework, closing
from cases.determinations.actions import order_retest
from cases.models import Case, Document, Note, Task
from cases.next_steps import next_step
from cases.states import Move
from cases.views.base import CaseTab, OfCase
from formulations.submissions import note_opening
from pages.forms import LongTextField, ReasonForm, RowsField, UploadField, form_for
from pages.views import ActionPage, Link, RoleView
from records.files import download, store_file
from records.models import AuditEvent
from rulebook.snapshot import current_rulebook


class Overview(CaseTab):
    title = "Overview"
    template_name = "cases/overview.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        case = self.case
        requests = list(case.requests.select_related("company", "mail"))
        step = next_step(case, self.user, Laboratory(case.sample, current_rulebook()), requests)
        others = {
            Link.to("Order a retest", "cases:retest", case.pk): case.allows(Move.RETEST),
            Link.to("Draft a request", "requests:draft", case.pk): case.allows(Move.ASK),
            Link.to("Make the final determination", "determinations:final", case.pk): (
                case.allows(Move.PROPOSE_FINAL) and case.determination_id and not case.proposal_id
            ),
            Link.to("Assign", "cases:staff", case.pk): True,
            Link.to("Close the case", "cases:close", case.pk): case.allows(Move.CLOSE),
            Link.to("Reopen the case", "cases:reopen", case.pk): case.allows(Move.REOPEN),
        }
        return super().get_context_data(
            case=case,
            sample=case.sample,
            step=step,
            links=self.permitted(step.links),
            others=self.permitted(
                link for link, is_possible in others.items() if is_possible and link not in step.links
            ),
            requests=requests,
            tasks=case.tasks.filter(done_at=None),
            determinations=case.sample.determinations.select_related("approval").defer("record_text").reverse(),
        )


class Timeline(CaseTab):
    title = "Timeline"
    template_name = "cases/timeline.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        case = self.case
        notes = Note.objects.visible_to(self.user).filter(case=case).in_bulk()
        if any(note.is_confidential for note in notes.values()):
            note_opening(self.user, case, "the notes")
        events = AuditEvent.objects.filter(docket=case.docket).exclude(action="confidential.opened").reverse()
        return super().get_context_data(
            case=case,
            events=[(each, notes.get(each.subject_id) if each.action == "note.added" else None) for each in events],
            documents=Document.objects.visible_to(self.user).filter(case=case).select_related("author"),
        )


class AddNote(OfCase, ActionPage):
    title = "Add a note"
    intro = "A note cannot be edited or removed, and may be read in court."
    form_class = form_for(Note, "text", "is_confidential")
    submit_label = "Add the note"

    def perform(self, form: Any) -> str:
        casework.add_note(self.user, self.case, **form.cleaned_data)
        return reverse("cases:timeline", args=[self.case.pk])


class AddDocument(OfCase, ActionPage):
    title = "Add a document"
    form_class = form_for(Document, "title", "is_confidential", file=UploadField())
    submit_label = "Add the document"

    def perform(self, form: Any) -> str:
        file = store_file(self.user, form.cleaned_data.pop("file"))
        casework.add_document(self.user, self.case, file=file, **form.cleaned_data)
        return reverse("cases:timeline", args=[self.case.pk])


class DocumentDownload(RoleView):
    roles = CASE_STAFF

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        document = self.find(Document, "document_id")
        if document.is_confidential:
            note_opening(self.user, document, f"document {document.pk}")
        return download(document.file)


class AssignForm(forms.Form):
    assignee = forms.ModelChoiceField(User.objects.with_role(*ENFORCERS), empty_label="Choose")


class StaffForm(AssignForm):
    staff = RowsField(
        User.objects.with_role(*CASE_STAFF),
        label="Staff on the case",
        help_text="They see its confidential data, as do the assignee and all supervisors.",
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )


class Staff(OfCase, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = "Assign the case"
    form_class = StaffForm

    def get_initial(self) -> dict[str, Any]:
        return {"assignee": self.case.assignee, "staff": self.case.sample.staff.all()}

    def perform(self, form: Any) -> str:
        casework.set_staff(self.user, self.case, **form.cleaned_data)
        return self.case.get_absolute_url()


class AssignMany(ActionPage):
    roles = (Role.SUPERVISOR,)
    title = "Assign cases"
    form_class = AssignForm
    submit_label = "Assign"
    done_message = "Assigned."

    @cached_property
    def cases(self) -> list[Case]:
        return self.selected(Case.objects.visible_to(self.user).with_product())

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Cases", "cases:list")]

    def facts(self) -> list[tuple[str, object]]:
        return [(each.number, f"{each.sample.product}, now with {each.assignee}") for each in self.cases] or [
            ("Cases", "None was ticked.")
        ]

    def perform(self, form: Any) -> str:
        casework.assign_cases(self.user, self.cases, **form.cleaned_data)
        return reverse("cases:list")


class Retest(OfCase, ActionPage):
    title = submit_label = "Order a retest"
    intro = "The sample goes back on the laboratory’s work list. Say what to test, and name no confidential ingredient."
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        order_retest(self.user, self.case, **form.cleaned_data)
        return self.case.get_absolute_url()


class OptionalReasonForm(forms.Form):
    reason = LongTextField(required=False, help_text="It becomes part of the record.")


class Close(OfCase, ActionPage):
    roles = ENFORCERS
    title = submit_label = "Close the case"
    intro = (
        "Open requests are withdrawn and the sample’s hold is lifted. "
        "A company that was written to gets a closing letter."
    )
    template_name = "cases/close.html"
    form_class = OptionalReasonForm
    done_message = "The case is closed."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.case.outcome = closing.outcome_if_closed(self.case)
        return super().get_context_data(letter=closing.letter_on_closing(self.case), **kwargs)

    def perform(self, form: Any) -> str:
        closing.close_case(self.user, self.case, **form.cleaned_data)
        return self.case.get_absolute_url()


class Reopen(OfCase, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = submit_label = "Reopen the case"
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        closing.reopen_case(self.user, self.case, **form.cleaned_data)
        return self.case.get_absolute_url()


class FinishTask(ActionPage):
    roles = STAFF
    title = submit_label = "Mark the task as done"
    form_class = OptionalReasonForm

    @cached_property
    def task(self) -> Task:
        return self.find(Task, "task_id")

    def facts(self) -> list[tuple[str, object]]:
        return [("Task", Link(self.task.text, self.task.path))]

    def perform(self, form: Any) -> str:
        casework.finish_task(self.user, self.task, note=form.cleaned_data["reason"])
        return reverse("home")
