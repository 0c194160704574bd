"""What the agency asks of a company, and the company's side of each request."""

from typing import Any

import django_tables2 as tables
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.invitations import invite
from accounts.models import Company, Membership, today
from accounts.rate_limits import is_within_limit
from accounts.roles import CASE_STAFF, Role
from cases.models import Answer, DataRequest, Letter
from cases.requests import answers
from cases.requests.deadlines import ask_for_extension
from cases.requests.views import OfRequest
from cases.requests.working import Deadline
from formulations.drafts import find_draft
from formulations.models import Submission
from formulations.submissions import note_opening
from pages.columns import DayColumn
from pages.lists import ListPage
from pages.views import ActionPage, Link, Page, RoleView
from portal import forms
from portal.views.formulation import PARTIES
from records.files import download, store_file
from rulebook.calendars import WorkingDays
from rulebook.models import RequestKind

MANUFACTURER = (Role.MANUFACTURER,)
_EARLIER_SHOWN = 50


class Home(Page):
    roles = MANUFACTURER
    title = "What the agency asks of you"
    template_name = "portal/home.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        requests = DataRequest.objects.visible_to(self.user).select_related("company", "case__sample__product")
        waiting = [DataRequest.State.OPEN, DataRequest.State.UNANSWERED]
        due = list(requests.filter(state__in=waiting, case__closed_on=None).order_by("due_on"))
        calendars = {name: WorkingDays(name) for name in {each.calendar for each in due}}
        for request in due:
            request.days = calendars[request.calendar]
        day = today()
        earlier = requests.exclude(pk__in=[each.pk for each in due]).order_by("-pk")[:_EARLIER_SHOWN]
        return super().get_context_data(deadlines=[Deadline.of(each, day) for each in due], earlier=earlier)


class RequestPage(OfRequest):
    roles = MANUFACTURER
    template_name = "portal/request.html"

    def get_title(self) -> str:
        return f"{self.data_request}: {self.case.sample.product}"

    def get_crumbs(self) -> list[Link]:
        return super().get_crumbs()[:1]

    def moves(self) -> list[Link]:
        request, pk = self.data_request, self.data_request.pk
        if not request.takes_answers:
            return []
        is_answered = request.state == DataRequest.State.ANSWERED
        draft = find_draft(self.user, self.case.sample, request.company)
        if draft and draft.revision:
            formulation = Link.to("Go on with your draft", "portal:table", pk)
        elif is_answered or request.kind != RequestKind.FORMULATION:
            formulation = Link.to("Amend the formulation", "portal:table", pk)
        else:
            formulation = Link.to("Send the formulation", "portal:upload", pk)
        return self.permitted(
            [
                None
                if request.kind == RequestKind.FORMULATION
                else Link.to("Add to your answer" if is_answered else "Answer", "portal:answer", pk),
                formulation if request.kind in answers.TAKES_FORMULATIONS else None,
                Link.to("Ask for more time", "portal:extension", pk) if request.is_open else None,
                Link.to("Write to the inspector", "portal:write", pk),
            ]
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(sample=self.case.sample, **self.correspondence())


class AnswerPage(OfRequest, ActionPage):
    roles = PARTIES
    title = "Answer the request"
    form_class = forms.AnswerForm
    submit_label = "Send the answer"
    done_message = "The agency has received the answer."

    def get_intro(self) -> str:
        return self.data_request.details

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.user}

    def perform(self, form: Any) -> str:
        data = dict(form.cleaned_data)
        if data.pop("certifies", False):
            answers.certify(self.user, data.pop("password"))
        data["files"] = [store_file(self.user, each) for each in data.pop("uploads")]
        answers.answer_request(self.user, self.data_request, **data)
        return self.request_url


class AskForExtension(OfRequest, ActionPage):
    roles = MANUFACTURER
    title = "Ask for more time"
    intro = "The due date stands until the agency grants a new one."
    form_class = forms.ExtensionForm
    submit_label = "Ask"
    done_message = "The agency has your request for more time."

    def facts(self) -> list[tuple[str, object]]:
        return [("Now due", self.data_request.due_on)]

    def perform(self, form: Any) -> str:
        ask_for_extension(self.user, self.data_request, **form.cleaned_data)
        return self.request_url


class Write(OfRequest, ActionPage):
    roles = PARTIES
    title = "Write a message"
    intro = "It is read here, never in a mail, and is kept with the case. It does not count as an answer."
    form_class = forms.RemarkForm
    submit_label = "Send the message"

    def perform(self, form: Any) -> str:
        answers.write_remark(self.user, self.data_request, **form.cleaned_data)
        return self.request_url


class SubmissionDownload(RoleView):
    roles = (Role.MANUFACTURER, *CASE_STAFF)

    def get(self, request: HttpRequest, file_id: int | None = None, **kwargs: Any) -> HttpResponseBase:
        submission = self.find(Submission, "submission_id")
        file = submission.copy_of_record if file_id is None else get_object_or_404(submission.files, pk=file_id).file
        if submission.is_confidential:
            note_opening(self.user, submission, f"file {file.pk} of version {submission.version} of the formulation")
        return download(file)


class AnswerDownload(RoleView):
    roles = SubmissionDownload.roles

    def get(self, request: HttpRequest, file_id: int, **kwargs: Any) -> HttpResponseBase:
        answer = self.find(Answer, "answer_id")
        file = get_object_or_404(answer.files, pk=file_id).file
        if answer.is_confidential:
            note_opening(self.user, answer, f"file {file.pk} of an answer")
        return download(file)


class LetterTable(tables.Table):
    subject = tables.Column("Letter", linkify=lambda record: reverse("requests:letter", args=[record.pk]))
    kind = tables.Column()
    company = tables.Column(accessor="company__name", verbose_name="To")
    dated = DayColumn()


class Letters(ListPage):
    roles = MANUFACTURER
    title = "Letters and notices"
    table_class = LetterTable
    empty_text = "The agency has sent you no letter."

    def get_queryset(self) -> QuerySet:
        return Letter.objects.visible_to(self.user).select_related("company").order_by("-pk")


class Colleagues(ActionPage):
    roles = MANUFACTURER
    title = "Colleagues"
    intro = "Everyone listed sees the company’s requests and formulations. Ask the agency to withdraw someone’s access."
    template_name = "portal/colleagues.html"
    form_class = forms.ColleagueForm
    submit_label = "Send the invitation"
    done_message = "The invitation is on its way. It works once, within 14 days."

    def memberships(self) -> QuerySet[Membership]:
        companies = Company.objects.visible_to(self.user)
        return Membership.objects.in_force().filter(company__in=companies).select_related("user", "company")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.user}

    def perform(self, form: Any) -> str:
        if not is_within_limit("invitation", key=self.user.pk):
            raise ValidationError("You have sent many invitations. Try again in an hour.")
        invite(self.user, **form.cleaned_data)
        return reverse("portal:colleagues")
