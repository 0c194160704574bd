"""Accounts: staff, invitations, and the first administrator."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from allauth.mfa.utils import is_mfa_enabled
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.decorators import method_decorator
from django.views.generic import FormView

from accounts import invitations
from accounts.models import Agency, User
from accounts.rate_limits import is_within_limit
from accounts.roles import EVERYONE, STAFF, Role
from accounts.setup import setup_token
from administration import actions
from administration.views.settings import InAdministration
from pages.forms import ReasonForm, fields_of, form_for, show_refusal
from pages.lists import ListPage
from pages.views import ActionPage, Link, Page

ADMINISTRATOR = (Role.ADMINISTRATOR,)


def _roles(**options: Any) -> forms.Field:
    return forms.MultipleChoiceField(
        choices=[(each, each.label) for each in STAFF], widget=forms.CheckboxSelectMultiple, **options
    )


def _password() -> forms.Field:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(
        label="Choose a password", help_text="Twelve characters or more.", strip=False, max_length=500, widget=widget
    )


def tell_of_invitation(request: HttpRequest, link: str) -> None:
    if settings.HAS_MAIL_SERVER:
        messages.success(request, "The invitation is on its way by mail.")
    else:
        messages.warning(request, f"No mail server is set, so pass this link on yourself. It works once: {link}")


class PersonTable(tables.Table):
    name = tables.Column(linkify=lambda record: reverse("administration:person", args=[record.pk]))
    email = tables.Column()
    roles = tables.Column(orderable=False, empty_values=())

    def render_roles(self, record: User) -> str:
        return ", ".join(record.roles).capitalize() or "May not sign in"


class People(InAdministration, ListPage):
    roles = ADMINISTRATOR
    title = "People and roles"
    table_class = PersonTable

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Add a person", "administration:add-person")]

    def get_queryset(self) -> QuerySet:
        return User.objects.filter(is_manufacturer=False)


class AddPerson(InAdministration, ActionPage):
    roles = ADMINISTRATOR
    title = submit_label = "Add a person"
    form_class = form_for(User, "name", "email", roles=_roles())

    def get_crumbs(self) -> list[Link]:
        return [*super().get_crumbs(), Link.to("People and roles", "administration:people")]

    def perform(self, form: Any) -> str:
        tell_of_invitation(self.request, actions.add_person(self.user, **form.cleaned_data)[1])
        return reverse("administration:people")


class EditPerson(AddPerson):
    form_class = form_for(User, "name", "is_active", roles=_roles())
    submit_label = "Save"

    @cached_property
    def person(self) -> User:
        return get_object_or_404(User, pk=self.kwargs["person_id"], is_manufacturer=False)

    def get_title(self) -> str:
        return f"{self.person} ({self.person.email})"

    def get_buttons(self) -> list[Link | None]:
        return [
            Link.to("Reset the sign-in", "administration:reset-sign-in", self.person.pk)
            if self.person != self.user
            else None
        ]

    def get_subject(self) -> User:
        return self.person

    def get_initial(self) -> dict[str, Any]:
        return forms.model_to_dict(self.person) | {
            "roles": [role for role in STAFF if getattr(self.person, f"is_{role}")]
        }

    def perform(self, form: Any) -> str:
        actions.change_person(self.user, self.person, **form.cleaned_data)
        return reverse("administration:people")


class ResetSignIn(EditPerson):
    intro = "This removes the password and the second factor, and sends a new invitation."
    form_class: Any = ReasonForm
    submit_label = "Reset the sign-in"

    def get_buttons(self) -> list[Link | None]:
        return []

    def perform(self, form: Any) -> str:
        tell_of_invitation(self.request, actions.reset_sign_in(self.user, self.person, **form.cleaned_data))
        return reverse("administration:people")


class Account(Page):
    roles = EVERYONE
    title = "Your account"
    template_name = "pages/choices.html"

    def get_intro(self) -> str:
        return f"{self.user}, {self.user.email}: {', '.join(self.user.roles)}."

    def links(self) -> list[Link]:
        pages = {
            "Change your password": "account_change_password",
            "Second factor": "mfa_index",
            "API tokens": "tokens:list",
        }
        return self.permitted(Link.to(label, name) for label, name in pages.items())


@method_decorator(login_not_required, name="dispatch")
class Entrance(FormView[Any]):
    """A page for whoever holds its secret address."""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not is_within_limit("entrance", request=request):
            return render(request, "429.html", status=429)
        return super().dispatch(request, *args, **kwargs)

    def enter(self, form: Any) -> User:
        raise NotImplementedError

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            user = self.enter(form)
        except ValidationError as error:
            show_refusal(form, error)
            return self.form_invalid(form)
        # A link alone must not get past a second factor.
        if user != self.request.user and not is_mfa_enabled(user):
            login(self.request, user, settings.AUTHENTICATION_BACKENDS[0])
        return redirect("home")


class Setup(Entrance):
    template_name = "pages/action.html"
    submit_label = "Set up Airdocket"
    form_class = form_for(
        User,
        agency_name=forms.CharField(label="The agency’s name", max_length=200),
        **fields_of(Agency, "time_zone"),
        name=forms.CharField(label="Your name", max_length=150),
        email=forms.EmailField(label="Your email address", max_length=254),
        password=_password(),
        roles=_roles(
            label="Your roles",
            initial=[Role.ADMINISTRATOR],
            help_text="Only another administrator can change them later.",
        ),
    )

    def get_title(self) -> str:
        return "Set up Airdocket"

    def get_form(self, form_class: Any = None) -> Any:
        if not constant_time_compare(self.kwargs["token"], setup_token() or ""):
            raise Http404
        return super().get_form(form_class)

    def enter(self, form: Any) -> User:
        return actions.set_up_agency(**form.cleaned_data)


class Invitation(Entrance):
    """Names no company, product or case: a link shows nothing by itself."""

    template_name = "administration/invitation.html"

    @cached_property
    def invitation(self) -> Any:
        return invitations.find_invitation(self.kwargs["token"])

    @cached_property
    def is_open(self) -> bool:
        return bool(self.invitation and self.invitation.is_open)

    @cached_property
    def account(self) -> User | None:
        return invitations.existing_account(self.invitation) if self.is_open else None

    def get_title(self) -> str:
        return "Accept your invitation" if self.is_open else "This link no longer works"

    def get_form_class(self) -> Any:
        if self.account or not self.is_open:
            return forms.Form
        return form_for(User, name=forms.CharField(label="Your name", max_length=150), password=_password())

    def form_valid(self, form: Any) -> HttpResponse:
        if self.is_open:
            return super().form_valid(form)
        if self.invitation is None:
            raise Http404
        try:
            if not is_within_limit("new link", key=self.invitation.email):
                raise ValidationError("A new link was sent a short while ago. Look for it in your mail.")
            invitations.renew_invitation(self.invitation)
        except ValidationError as error:
            show_refusal(form, error)
            return self.form_invalid(form)
        messages.success(self.request, "A new link is on its way to the address that the old one was for.")
        return redirect("account_login")

    def enter(self, form: Any) -> User:
        actor = self.request.user if isinstance(self.request.user, User) else None
        return invitations.accept_invitation(actor, self.invitation, **form.cleaned_data)
