"""People, the agency's settings, its registers, and merging companies."""

from collections.abc import Collection
from typing import Any

from allauth.mfa.models import Authenticator
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model
from django.utils import timezone

from accounts.invitations import invite
from accounts.models import Agency, Company, Membership, User
from accounts.roles import CASE_STAFF, ENFORCERS, LABORATORY, STAFF, Role
from assays.models import AcceptanceLimit, Instrument
from cases.models import Case
from cases.requests.deadlines import reschedule_all
from records.audit import apply_changes, record
from records.checks import require_text
from records.transactions import action
from samples.models import Product, StoragePlace

# Who keeps each of the short lists that forms choose from.
REGISTERS: dict[type[Model], tuple[Role, ...]] = {
    StoragePlace: (Role.ADMINISTRATOR, Role.SUPERVISOR),
    Instrument: (Role.ADMINISTRATOR, *LABORATORY),
    AcceptanceLimit: LABORATORY,
}


@action
def set_up_agency(
    *, agency_name: str, time_zone: str, name: str, email: str, password: str, roles: Collection[str]
) -> User:
    """Makes the first administrator of a new installation."""
    if User.objects.exists():
        raise ValidationError("This installation has been set up already.")
    user = User(name=name, email=email, **_role_flags({*roles, Role.ADMINISTRATOR}))
    user.choose_password(password)
    user.full_clean()
    user.save()
    record(user, "person.added", user, f"{user} set up the installation.", {"roles": user.roles})
    change_agency(user, name=agency_name, time_zone=time_zone)
    return user


@action
def change_agency(actor: User, **values: Any) -> None:
    actor.require_role(Role.ADMINISTRATOR)
    agency = Agency.current()
    if changes := apply_changes(agency, values):
        record(actor, "agency.changed", agency, "Changed the agency's settings.", changes)
    if changes.keys() & {"reminder_schedule", "inspector_reminder_days"}:
        reschedule_all()


@action
def add_person(actor: User, *, name: str, email: str, roles: Collection[str]) -> tuple[User, str]:
    """Returns the person, and the link with which they set a password."""
    actor.require_role(Role.ADMINISTRATOR)
    user = User(name=name, email=User.objects.normalize_email(email), **_role_flags(roles))
    user.set_unusable_password()
    user.full_clean()
    user.save()
    record(actor, "person.added", user, f"Added {user} ({user.email}).", {"roles": user.roles})
    return user, invite(actor, user.email, None)


@action
def change_person(actor: User, person: User, *, name: str, is_active: bool, roles: Collection[str]) -> None:
    actor.require_role(Role.ADMINISTRATOR)
    changes = apply_changes(person, {"name": name, "is_active": is_active, **_role_flags(roles)})
    if person == actor and changes.keys() - {"name"}:
        raise ValidationError({"roles": "Nobody changes their own roles or access. Ask another administrator."})
    if not person.has_role(*ENFORCERS) and Case.objects.open().filter(assignee=person).exists():
        raise ValidationError("This person has open cases. A supervisor must assign them to someone else first.")
    if not person.has_role(*CASE_STAFF) and person.held_samples.exists():
        raise ValidationError("This person holds samples. They must be handed over or stored first.")
    if changes:
        record(actor, "person.changed", person, f"Changed the account of {person}.", changes)


@action
def reset_sign_in(actor: User, person: User, *, reason: str) -> str:
    """For a lost password or second factor. Returns the link with which a new password is set."""
    actor.require_role(Role.ADMINISTRATOR)
    require_text("reason", reason)
    if person == actor or person.is_manufacturer:
        raise PermissionDenied("This is for other members of staff.")
    person.set_unusable_password()
    person.save(update_fields=["password"])
    Authenticator.objects.filter(user=person).delete()
    person.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
    record(actor, "person.reset", person, f"Reset the sign-in of {person}.", {"reason": reason})
    return invite(actor, person.email, None)


@action
def save_entry(actor: User, entry: Model, **values: Any) -> None:
    """Adds to a register, or changes one of its entries."""
    actor.require_role(*REGISTERS[type(entry)])
    if entry.pk:
        verb, details = "changed", dict(apply_changes(entry, values))
    else:
        verb, details = "added", values
        vars(entry).update(values)
        entry.full_clean()
        entry.save()
    record(actor, f"register.{verb}", entry, f"{verb.capitalize()} the {entry._meta.verbose_name} {entry}.", details)


@action
def merge_companies(actor: User, duplicate: Company, *, into: Company, share_access: bool, reason: str) -> None:
    """Products, and so cases and violations, move. Past requests and formulations stay with whom they were for."""
    actor.require_role(Role.SUPERVISOR)
    require_text("reason", reason)
    for company in (duplicate, into):
        company.refresh_from_db()
    if duplicate == into or duplicate.merged_into or into.merged_into:
        raise ValidationError({"into": "Choose another company, and one that has not been merged itself."})
    if duplicate.notices.filter(issued_on=None, outcome=None).exists():
        raise ValidationError("The duplicate has a notice in draft. Issue or withdraw it first.")
    Product.objects.filter(company=duplicate).update(company=into)
    duplicate.merged_companies.update(merged_into=into)
    duplicate.merged_into = into
    duplicate.save()
    if share_access:
        pair = (duplicate, into)
        for user in User.objects.filter(
            memberships__in=Membership.objects.in_force().filter(company__in=pair)
        ).distinct():
            for company in pair:
                Membership.objects.get_or_create(user=user, company=company, withdrawn_at=None)
    for company in (duplicate, into):
        record(
            actor,
            "company.merged",
            company,
            f"Merged {duplicate} into {into}.",
            {"reason": reason, "share_access": share_access},
        )


def _role_flags(roles: Collection[str]) -> dict[str, bool]:
    if not roles:
        raise ValidationError({"roles": "Choose at least one."})
    return {f"is_{role}": role in roles for role in STAFF}
