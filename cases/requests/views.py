from functools import cached_property
from typing import Any

from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from accounts.models import today
from accounts.roles import CASE_STAFF, ENFORCERS, Role, Roles
from cases.letters.contents import long_date, request_letter
from cases.models import Answer, Case, DataRequest, ExtensionRequest, Letter, Remark
from cases.models.letters import LetterKind
from cases.requests import answers, deadlines, service
from cases.requests.working import Deadline
from cases.views.base import CaseTab, OfCase
from formulations.submissions import note_opening
from pages.forms import ReasonForm, form_for
from pages.views import ActionPage, Link, Page, RoleView, attachment
from records.files import download
from records.models import Message


class CaseRequests(CaseTab):
    title = "Requests"
    template_name = "requests/of_case.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        case = self.case
        mail = Message.objects.filter(docket=case.docket).order_by("-pk")
        return super().get_context_data(
            case=case, requests=case.requests.all(), letters=case.letters.reverse(), mail=mail
        )


class DraftRequest(OfCase, ActionPage):
    roles = ENFORCERS
    title = "Draft a request"
    intro = "You will see the letter before it is served. A draft starts no clock."
    form_class = form_for(DataRequest, "kind", "email", "details")
    submit_label = "Preview the letter"

    def get_initial(self) -> dict[str, Any]:
        kind = self.request.GET.get("kind", "").replace("\x00", "")
        draft = self.case.requests.filter(kind=kind, state=DataRequest.State.DRAFT).first()
        if draft and draft.company == self.case.sample.product.company:
            return forms.model_to_dict(draft)
        return {"kind": kind, "email": service.usual_address(self.case), "details": draft and draft.details}

    def perform(self, form: Any) -> str:
        return service.draft_request(self.user, self.case, **form.cleaned_data).get_absolute_url()


class OfRequest(Page):
    """For staff and for the company, each of whom has a page of their own for a request."""

    roles: Roles = ENFORCERS

    @cached_property
    def data_request(self) -> DataRequest:
        return self.find(DataRequest, "request_id")

    @property
    def case(self) -> Case:
        return self.data_request.case

    @property
    def request_url(self) -> str:
        return reverse(
            "portal:request" if self.user.is_manufacturer else "requests:detail", args=[self.data_request.pk]
        )

    def get_crumbs(self) -> list[Link]:
        above = (
            [Link.to("Requests", "portal:home")]
            if self.user.is_manufacturer
            else [Link.to("Cases", "cases:list"), Link.of(self.case)]
        )
        return [*above, Link(str(self.data_request), self.request_url)]

    def correspondence(self) -> dict[str, Any]:
        request = self.data_request
        found: dict[str, Any] = {
            name: list(model.objects.visible_to(self.user).filter(request=request).select_related("author"))
            for name, model in (("answers", Answer), ("remarks", Remark), ("extensions", ExtensionRequest))
        }
        if any(answer.is_confidential and answer.text for answer in found["answers"]):
            note_opening(self.user, request, f"the answers to the request for {request.asks_for}")
        return found | {
            "data_request": request,
            "deadline": Deadline.of(request, today()),
            "letters": request.letters.reverse(),
        }


class RequestPage(OfRequest):
    roles = CASE_STAFF
    template_name = "requests/request.html"

    def get_title(self) -> str:
        return f"{self.data_request}: {self.case.sample.product}"

    def get_crumbs(self) -> list[Link]:
        return super().get_crumbs()[:-1]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        request = self.data_request
        letter = service.letter_if_served(request, today()) if request.state == DataRequest.State.DRAFT else None
        return super().get_context_data(
            letter=letter,
            asked=request.extensionrequests.filter(decided_at=None).first(),
            can_be_undone=answers.undoable_escalation(request),
            first_letter=request.letters.first(),
            has_mail_server=settings.HAS_MAIL_SERVER,
            **self.correspondence(),
        )


class DraftPdf(OfRequest):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return attachment(
            service.letter_if_served(self.data_request, today()).render("PREVIEW: not served"), "preview.pdf"
        )


class ServeForm(forms.Form):
    by_post = forms.TypedChoiceField(
        label="Serve it",
        choices=[("mail", "By email, with an invitation to the portal"), ("post", "By post")],
        coerce=lambda way: way == "post",
        initial="mail",
        widget=forms.RadioSelect,
    )
    posted_on = forms.DateField(label="Date of mailing, if it is in the post already", required=False)

    def clean(self) -> None:
        if self.cleaned_data.get("posted_on") and not self.cleaned_data.get("by_post"):
            self.add_error("posted_on", "This is for service by post. Choose that, or leave this empty.")


class Serve(OfRequest, ActionPage):
    title = submit_label = "Serve the request"
    form_class = ServeForm
    done_message = "The clock has started."

    def get_intro(self) -> str:
        return (
            ""
            if settings.HAS_MAIL_SERVER
            else "No mail server is set, so you must also print the letter and record its posting."
        )

    def facts(self) -> list[tuple[str, object]]:
        return [("To", self.data_request.company), ("Email address", self.data_request.email or "None")]

    def perform(self, form: Any) -> str:
        service.serve_request(self.user, self.data_request, **form.cleaned_data)
        return self.request_url


class RecordPosting(OfRequest, ActionPage):
    title = submit_label = "Record the posting"
    intro = "Service is the date of mailing. If that is later than the letter’s date, the due date moves."
    form_class = form_for(DataRequest, posted_on=forms.DateField(label="Date of mailing", initial=today))

    def perform(self, form: Any) -> str:
        service.record_posting(self.user, self.data_request, **form.cleaned_data)
        return self.request_url


class Enclosure(OfRequest, ActionPage):
    title = "Print an invitation to the portal"
    intro = "Put it into the envelope. It is not kept, since whoever holds its link can open the company’s account."
    submit_label = "Download the invitation"

    def perform(self, form: Any) -> HttpResponseBase:
        return attachment(service.invitation_to_enclose(self.user, self.data_request), "invitation.pdf")


class CorrectAddress(OfRequest, ActionPage):
    title = "Correct the address"
    form_class = form_for(DataRequest, email=forms.EmailField(label="The company’s email address", max_length=254))
    submit_label = "Save it, and send the letter again"

    def get_initial(self) -> dict[str, Any]:
        return {"email": self.data_request.email}

    def perform(self, form: Any) -> str:
        service.correct_address(self.user, self.data_request, **form.cleaned_data)
        return self.request_url


class GrantExtension(OfRequest, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = "Grant an extension"
    intro = "The reason goes into the letter to the company."
    template_name = "requests/extension.html"
    form_class = form_for(ExtensionRequest, "until", "reason")

    def get_initial(self) -> dict[str, Any]:
        asked = self.data_request.extensionrequests.filter(decided_at=None).first()
        return {"until": asked and asked.until}

    def facts(self) -> list[tuple[str, object]]:
        return [("Now due", long_date(self.data_request.due_on))]

    def perform(self, form: Any) -> str | HttpResponseBase:
        request = self.data_request
        if "preview" in self.request.POST:
            old, request.due_on = request.due_on, form.cleaned_data["until"]
            letter = request_letter(
                LetterKind.EXTENSION, request, old_due_on=long_date(old), reason=form.cleaned_data["reason"]
            )
            request.due_on = old
            return self.render_to_response(self.get_context_data(form=form, letter=letter))
        deadlines.grant_extension(self.user, request, **form.cleaned_data)
        return self.request_url


class RefuseExtension(OfRequest, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = submit_label = "Refuse the extension"
    intro = "The company is told the reason."
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        deadlines.refuse_extension(self.user, self.data_request, **form.cleaned_data)
        return self.request_url


class Withdraw(OfRequest, ActionPage):
    title = submit_label = "Withdraw the request"
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        service.withdraw_request(self.user, self.data_request, **form.cleaned_data)
        return self.request_url


class UndoEscalation(OfRequest, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = submit_label = "Undo the escalation"
    intro = "The failure to respond is withdrawn. The history keeps both."
    form_class = ReasonForm

    def perform(self, form: Any) -> str:
        answers.undo_escalation(self.user, self.data_request, **form.cleaned_data)
        return self.case.get_absolute_url()


class LetterDownload(RoleView):
    roles = (*CASE_STAFF, Role.MANUFACTURER)

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return download(self.find(Letter, "letter_id").file)
