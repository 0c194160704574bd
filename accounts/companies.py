"""Actions on companies and on who may answer for them."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from accounts.invitations import revoke_invitations
from accounts.models import Company, Invitation, Membership, User
from accounts.models.companies import comparable_name
from accounts.roles import Role
from records.audit import apply_changes, record
from records.transactions import action

COMPANY_KEEPERS = (Role.SUPERVISOR, Role.INSPECTOR, Role.ADMINISTRATOR)


@action
def add_company(actor: User, *, name: str, address: str = "", email: str = "") -> Company:
    actor.require_role(*COMPANY_KEEPERS)
    company = Company(name=name, comparable_name=comparable_name(name), address=address, email=email)
    company.full_clean()
    company.save()
    record(actor, "company.added", company, f"Added the company {name}.", {"address": address, "email": email})
    return company


@action
def change_company(actor: User, company: Company, **values: Any) -> None:
    actor.require_role(*COMPANY_KEEPERS)
    if "name" in values:
        values["comparable_name"] = comparable_name(values["name"])
    if changes := apply_changes(company, values):
        record(actor, "company.changed", company, f"Changed the details of {company}.", changes)


@action
def withdraw_access(actor: User, membership: Membership) -> None:
    actor.require_role(*COMPANY_KEEPERS)
    membership.refresh_from_db()
    if membership.withdrawn_at:
        raise ValidationError("This access was already withdrawn.")
    membership.withdrawn_at = timezone.now()
    membership.save()
    # Otherwise an old link, or one sent to a second address of theirs, would let the person back in.
    invitations = Invitation.objects.filter(company=membership.company)
    theirs = invitations.filter(email=membership.user.email) | invitations.filter(invited_by=membership.user)
    theirs.update(revoked_at=membership.withdrawn_at)
    record(actor, "access.withdrawn", membership.company, f"Withdrew the portal access of {membership}.")


@action
def withdraw_invitation(actor: User, invitation: Invitation) -> None:
    actor.require_role(*COMPANY_KEEPERS)
    if invitation.company is None or not Invitation.objects.pending().contains(invitation):
        raise ValidationError("This invitation was already used or withdrawn.")
    revoke_invitations(actor, invitation.company, invitation.email)
