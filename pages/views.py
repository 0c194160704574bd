"""What every page is built on."""

from typing import Any, ClassVar, NamedTuple, TypeVar, cast

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.generic import FormView, TemplateView, View

from accounts.models import User
from accounts.roles import Role
from methods.refusal import Refusal
from pages.forms import show_refusal
from records.audit import last_event_about
from records.models import AuditEvent
from records.transactions import action
from tables.errors import UnreadableFile

FormT = TypeVar("FormT", bound=forms.BaseForm)


class Link(NamedTuple):
    label: str
    url: str


class RoleView(View):
    """A route for the roles that it names. Which rows they get is up to `visible_to`."""

    roles: ClassVar[tuple[Role, ...]]

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.user.require_role(*self.roles)
        return super().dispatch(request, *args, **kwargs)


class Page(RoleView, TemplateView):
    title = ""
    intro = ""

    def get_title(self) -> str:
        return self.title

    def get_intro(self) -> str:
        return self.intro

    def get_crumbs(self) -> list[Link]:
        """The pages above this one, from the top down."""
        return []


class ActionPage(Page, FormView[FormT]):
    """A form that calls one action. What the action refuses appears on the form, with all that was typed."""

    template_name = "pages/action.html"
    form_class: Any = forms.Form
    submit_label = "Save"
    done_message = ""

    def perform(self, form: FormT) -> str | HttpResponse:
        """Calls the action. Returns the address to go on to, or a response."""
        raise NotImplementedError

    def get_subject(self) -> Any:
        """The record that the form edits. If it changed since the form was opened, saving is refused once."""
        return None

    def get_cancel_url(self) -> str:
        crumbs = self.get_crumbs()
        return self.next_url() or (crumbs[-1].url if crumbs else "")

    def next_url(self) -> str:
        url = self.request.GET.get("next", "")
        return url if url_has_allowed_host_and_scheme(url, allowed_hosts=None) and url.startswith("/") else ""

    def version(self) -> str:
        """What a form says that it has seen. A form sent back for another error has seen nothing new."""
        subject = self.get_subject()
        if subject is None:
            return ""
        if self.request.method == "POST" and not getattr(self, "was_stale", False):
            return self.request.POST.get("version", "")
        event = last_event_about(subject)
        return str(event.pk if event else 0)

    def form_valid(self, form: FormT) -> HttpResponse:
        try:
            result = self.perform(form) if self.get_subject() is None else self._perform_unless_stale(form)
        except (ValidationError, Refusal, UnreadableFile) as error:
            show_refusal(form, error)
            return self.form_invalid(form)
        if isinstance(result, HttpResponseBase):
            return result
        if self.done_message:
            messages.success(self.request, self.done_message)
        return redirect(self.next_url() or result)

    @action
    def _perform_unless_stale(self, form: FormT) -> str | HttpResponse:
        event = last_event_about(self.get_subject())
        seen = self.request.POST.get("version")
        if event and seen is not None and seen != str(event.pk):
            self.was_stale = True
            raise ValidationError(_stale_message(event))
        return self.perform(form)


def _stale_message(event: AuditEvent) -> str:
    return (
        f"Nothing was saved, because this record changed while the page was open. {event.actor_name}: "
        f"“{event.summary}” Your entries are kept below. Check them, and send them again if they still apply."
    )
