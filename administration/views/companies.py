from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts.companies import COMPANY_KEEPERS, add_company, change_company, withdraw_access, withdraw_invitation
from accounts.invitations import invite
from accounts.models import Company, Invitation, Membership
from accounts.roles import STAFF, Role, Roles
from administration.actions import merge_companies
from administration.views.people import tell_of_invitation
from pages.filters import TextFilter
from pages.forms import LongTextField, form_for
from pages.lists import ListPage
from pages.views import ActionPage, Link, Page
from records.models import AuditEvent

_FIELDS = ("name", "address", "email")


def company_link(company: Company) -> Link:
    return Link.to(company.name, "companies:detail", company.pk)


class CompanyTable(tables.Table):
    name = tables.Column(linkify=lambda record: company_link(record).url)
    email = tables.Column()
    address = tables.Column(orderable=False)


class CompanyFilter(django_filters.FilterSet):
    q = TextFilter("name", "email")


class CompanyList(ListPage):
    roles = STAFF
    title = "Companies"
    table_class = CompanyTable
    filterset_class = CompanyFilter
    export_columns = {"Name": "name", "Email address": "email", "Postal address": "address"}
    empty_text = "There are no companies yet. Registering a sample adds its responsible party."

    def get_queryset(self) -> QuerySet:
        return Company.objects.visible_to(self.user).current()

    def get_buttons(self) -> list[Link | None]:
        return [Link.to("Add a company", "companies:add")]


class AddCompany(ActionPage):
    roles = COMPANY_KEEPERS
    title = submit_label = "Add a company"
    form_class = form_for(
        Company,
        *_FIELDS,
        is_distinct=forms.BooleanField(label="Add it even if a known company has a like name", required=False),
    )

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Companies", "companies:list")]

    def perform(self, form: Any) -> str:
        is_distinct = form.cleaned_data.pop("is_distinct")
        if (alike := Company.objects.named_like(form.cleaned_data["name"]).first()) and not is_distinct:
            raise ValidationError(
                {"name": f"This looks like the company “{alike}”. Use that one, or tick the box below."}
            )
        return company_link(add_company(self.user, **form.cleaned_data)).url


class OfCompany(Page):
    roles: Roles = STAFF

    @cached_property
    def company(self) -> Company:
        return self.find(Company, "company_id")

    def get_crumbs(self) -> list[Link]:
        return [Link.to("Companies", "companies:list"), company_link(self.company)]


class CompanyPage(OfCompany):
    template_name = "administration/company.html"

    def get_title(self) -> str:
        return self.company.name

    def get_crumbs(self) -> list[Link]:
        return super().get_crumbs()[:1]

    def get_buttons(self) -> list[Link | None]:
        pk = self.company.pk
        return [
            Link.to("Its cases", "cases:list", company=pk),
            Link.to("Its violations", "enforcement:violations", company=pk),
            Link.to("Edit", "companies:edit", pk),
            None if self.company.merged_into_id else Link.to("Merge into another", "companies:merge", pk),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        company = self.company
        invitations = company.invitations.pending().exclude(email__in=company.members())
        return super().get_context_data(
            company=company,
            memberships=company.memberships.select_related("user"),
            invitations={each.email: each for each in invitations.select_related("invited_by").order_by("pk")}.values(),
            alike=Company.objects.named_like(company.name).exclude(pk=company.pk),
            history=AuditEvent.objects.about(company).reverse()[:50],
        )


class EditCompany(OfCompany, ActionPage):
    roles = COMPANY_KEEPERS
    title = "Edit the company"
    form_class = form_for(Company, *_FIELDS)

    def get_subject(self) -> Company:
        return self.company

    def get_initial(self) -> dict[str, Any]:
        return forms.model_to_dict(self.company)

    def perform(self, form: Any) -> str:
        change_company(self.user, self.company, **form.cleaned_data)
        return company_link(self.company).url


class MergeForm(forms.Form):
    into = forms.ModelChoiceField(Company.objects.current(), label="Merge it into", empty_label="Choose")
    share_access = forms.BooleanField(
        label="Let the portal users of each see the requests and formulations of both",
        help_text="Otherwise each keeps seeing only what was addressed to their own company.",
        required=False,
    )
    reason = LongTextField()


class Merge(OfCompany, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = submit_label = "Merge the company"
    intro = "Its products, cases and violations move. Letters and formulations keep the name that they were made under."
    form_class = MergeForm

    def get_initial(self) -> dict[str, Any]:
        return {"into": Company.objects.named_like(self.company.name).exclude(pk=self.company.pk).first()}

    def perform(self, form: Any) -> str:
        merge_companies(self.user, self.company, **form.cleaned_data)
        return company_link(form.cleaned_data["into"]).url


class Invite(OfCompany, ActionPage):
    roles = (Role.SUPERVISOR,)
    title = "Invite someone to the portal"
    intro = "Whoever accepts sees all of the company’s requests and formulations."
    form_class = form_for(Company, email=forms.EmailField(label="Email address", max_length=254))
    submit_label = "Send the invitation"

    def perform(self, form: Any) -> str:
        tell_of_invitation(self.request, invite(self.user, form.cleaned_data["email"], self.company))
        return company_link(self.company).url


class WithdrawAccess(OfCompany, ActionPage):
    roles = COMPANY_KEEPERS
    title = submit_label = "Withdraw access"

    @cached_property
    def membership(self) -> Membership:
        return get_object_or_404(self.company.memberships, pk=self.kwargs["membership_id"])

    def facts(self) -> list[tuple[str, object]]:
        return [("Of", self.membership)]

    def perform(self, form: Any) -> str:
        withdraw_access(self.user, self.membership)
        return reverse("companies:detail", args=[self.company.pk])


class WithdrawInvitation(OfCompany, ActionPage):
    roles = COMPANY_KEEPERS
    title = submit_label = "Withdraw the invitation"
    intro = "Every link that went to this address stops working, and cannot be renewed."

    @cached_property
    def invitation(self) -> Invitation:
        return get_object_or_404(self.company.invitations, pk=self.kwargs["invitation_id"])

    def facts(self) -> list[tuple[str, object]]:
        return [("Sent to", self.invitation.email)]

    def perform(self, form: Any) -> str:
        withdraw_invitation(self.user, self.invitation)
        return company_link(self.company).url
