"""Single-use invitations. Only a token's hash is kept with the invitation."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from accounts.models import Agency, Company, Invitation, Membership, User
from accounts.roles import Role
from records.audit import record
from records.canonical import sha256_of
from records.outbox import queue_message
from records.transactions import action

VALID_DAYS = 14


@action
def issue_invitation(
    actor: User | None,
    email: str,
    company: Company | None,
    valid_days: int = VALID_DAYS,
    *,
    renews: Invitation | None = None,
) -> str:
    """Returns the link, for a caller that has checked the actor and puts it into a letter or mail."""
    email = User.objects.normalize_email(email)
    if company and User.objects.filter(email=email, is_manufacturer=False).exists():
        raise ValidationError({"email": "This address cannot be given access to the portal. Use another."})
    token = secrets.token_urlsafe(24)
    invitation = Invitation.objects.create(
        email=email,
        company=company,
        token_hash=sha256_of(token),
        invited_by=renews.invited_by if renews else actor,
        expires_at=timezone.now() + timedelta(days=valid_days),
    )
    record(
        actor, "invitation.issued", invitation, f"Invited {email}" + (f" to answer for {company}." if company else ".")
    )
    return settings.SITE_URL + reverse("invitation", args=[token])


@action
def invite(actor: User, email: str, company: Company | None) -> str:
    """Mails an invitation, and returns its link for installations without a mail server."""
    if company is None:
        actor.require_role(Role.ADMINISTRATOR)
    elif not actor.has_role(Role.SUPERVISOR):
        # Other staff could invite themselves, and read formulations that are kept from them.
        actor.require_role(Role.MANUFACTURER)
        if not Company.objects.visible_to(actor).contains(company):
            raise PermissionDenied("You do not answer for this company.")
    return _mail_invitation(actor, email, company)


@action
def renew_invitation(invitation: Invitation) -> None:
    """Mails a new link to the same address, so holding an old one gains a stranger nothing."""
    invitation.refresh_from_db()
    if invitation.revoked_at:
        raise ValidationError("This invitation was withdrawn. Ask the agency for a new one.")
    _mail_invitation(None, invitation.email, invitation.company, renews=invitation)


@action
def revoke_invitations(actor: User, company: Company, email: str) -> None:
    """Ends an address's unused links, for a caller that has checked the actor. They cannot be renewed."""
    if company.invitations.pending().filter(email=email).update(revoked_at=timezone.now()):
        record(actor, "invitation.revoked", company, f"Revoked the invitation of {email}.")


def find_invitation(token: str) -> Invitation | None:
    return Invitation.objects.filter(token_hash=sha256_of(token)).first()


def existing_account(invitation: Invitation) -> User | None:
    """The account that must be signed in to accept: an invitation never replaces a password."""
    user = User.objects.filter(email=invitation.email).first()
    return user if user and user.has_usable_password() else None


@action
def accept_invitation(actor: User | None, invitation: Invitation, *, name: str = "", password: str = "") -> User:
    """Accepts as the signed-in `actor`, or opens the account with a name and password."""
    invitation.refresh_from_db()
    if not invitation.is_open:
        raise ValidationError("This invitation was already used, or has expired.")
    user = existing_account(invitation)
    if user is None:
        user = _open_account(invitation, name, password)
    elif user != actor:
        raise PermissionDenied("Sign in with the address that this invitation was sent to.")
    if invitation.company:
        user.require_role(Role.MANUFACTURER)
        _join(user, invitation.company)
    invitation.used_at = timezone.now()
    invitation.save()
    record(user, "invitation.accepted", invitation.company or user, f"{user} ({user.email}) accepted an invitation.")
    return user


def _join(user: User, company: Company) -> None:
    """Those who answer for the company are told, since the newcomer can read its formulations."""
    colleagues = company.members()
    if user.email in colleagues:
        return
    Membership.objects.create(user=user, company=company)
    body = (
        f"{user} ({user.email}) can now see the requests and formulations of {company} in the portal of "
        f"{Agency.current()}.\n\nIf that should not be, tell the agency at once.\n"
    )
    for email in sorted(colleagues):
        queue_message(email, f"Someone new answers for {company}", body)


def _open_account(invitation: Invitation, name: str, password: str) -> User:
    user = User.objects.filter(email=invitation.email).first() or User(email=invitation.email, is_manufacturer=True)
    if not user.is_active:
        raise ValidationError("This account was closed. Ask the agency for help.")
    user.name = name or user.name
    user.choose_password(password)
    user.full_clean()
    user.save()
    return user


def _mail_invitation(actor: User | None, email: str, company: Company | None, renews: Invitation | None = None) -> str:
    link = issue_invitation(actor, email, company, renews=renews)
    agency = Agency.current()
    context = {"agency": agency, "company": company, "actor": actor, "link": link, "days": VALID_DAYS}
    body = render_to_string("accounts/invitation_mail.txt", context)
    queue_message(email, f"Your invitation from {agency}", body, secret=link)
    return link
