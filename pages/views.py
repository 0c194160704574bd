"""What every page is built on."""

import io
from collections.abc import Iterable
from typing import Any, NamedTuple, cast

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import resolve, reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.generic import FormView, TemplateView, View

from accounts.models import User
from accounts.roles import Roles
from methods.refusal import Refusal
from pages.forms import is_id, show_refusal
from records.audit import last_event_about
from records.models import AuditEvent
from records.transactions import action
from tables.errors import UnreadableFile

MOST_SELECTED = 200


class Link(NamedTuple):
    label: str
    url: str

    @classmethod
    def to(cls, label: str, name: str, *args: object, **query: Any) -> "Link":
        return cls(label, reverse(name, args=args, query=query or None))

    @classmethod
    def of(cls, row: Any) -> "Link":
        return cls(str(row), row.get_absolute_url())

    def is_open_to(self, user: User) -> bool:
        """By the roles that its view names, so that no page repeats them."""
        view = getattr(resolve(self.url.partition("?")[0]).func, "view_class", None)
        return not hasattr(view, "roles") or user.has_role(*view.roles)  # type: ignore[union-attr]


def attachment(content: bytes, name: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)


class RoleView(View):
    """A route for the roles that it names. Which rows they get is up to `visible_to`."""

    roles: Roles

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.user.require_role(*self.roles)
        return super().dispatch(request, *args, **kwargs)

    def find(self, model: Any, key: str) -> Any:
        """The row that the address names. One that the user may not see does not exist."""
        return get_object_or_404(model.objects.visible_to(self.user), pk=self.kwargs[key])

    def selected(self, rows: QuerySet) -> list[Any]:
        """The rows that were ticked in a list, which must all be among `rows`."""
        ticked = set(self.request.GET.getlist("selected"))
        if len(ticked) > MOST_SELECTED or not all(map(is_id, ticked)):
            raise Http404
        found = list(rows.filter(pk__in=ticked).order_by("pk"))
        if len(found) != len(ticked):
            raise Http404
        return found

    def permitted(self, links: Iterable[Link | None]) -> list[Link]:
        return [link for link in links if link and link.is_open_to(self.user)]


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

    def get_buttons(self) -> list[Link | None]:
        """Shown beside the title, to those who may use them."""
        return []

    def buttons(self) -> list[Link]:
        return self.permitted(self.get_buttons())


class ActionPage(Page, FormView[Any]):
    """A form that calls one action. What the action refuses appears on the form, with all that was typed."""

    template_name = "pages/action.html"
    form_class: Any = forms.Form
    submit_label = "Save"
    done_message = ""

    def perform(self, form: Any) -> str | HttpResponseBase:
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

    def form_valid(self, form: Any) -> Any:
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
    def _perform_unless_stale(self, form: Any) -> str | HttpResponseBase:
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
