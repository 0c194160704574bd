import re
from typing import Self

from django.db import models
from django.db.models import Q
from django.utils import timezone

from accounts.models.users import User
from accounts.roles import STAFF

LEGAL_FORMS = {"co", "company", "corp", "corporation", "inc", "incorporated", "limited", "llc", "ltd", "the"}


def comparable_name(name: str) -> str:
    """What "Acme, Inc." and "ACME Inc" have in common."""
    words = re.findall(r"\w+", name.casefold().replace("&", " and ").replace(".", ""))
    return "".join(word for word in words if word not in LEGAL_FORMS) or "".join(words)


class CompanyQuerySet(models.QuerySet["Company"]):
    def visible_to(self, user: User) -> Self:
        if user.has_role(*STAFF):
            return self.all()
        return self.filter(pk__in=Membership.objects.in_force().filter(user=user).values("company"))

    def current(self) -> Self:
        return self.filter(merged_into=None)

    def named_like(self, name: str) -> Self:
        return self.current().filter(comparable_name=comparable_name(name))


class Company(models.Model):
    """A responsible party: the company named on a product's label."""

    name = models.CharField(max_length=200)
    comparable_name = models.CharField(max_length=600, db_index=True, editable=False)
    address = models.TextField("postal address", max_length=500, blank=True)
    email = models.EmailField("email address for requests", blank=True)
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="merged_companies")

    objects = CompanyQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "companies"

    def __str__(self) -> str:
        return self.name

    def members(self) -> set[str]:
        """The addresses of those who answer for it."""
        return set(self.memberships.in_force().values_list("user__email", flat=True))

    def former_members(self) -> set[str]:
        return set(self.memberships.values_list("user__email", flat=True)) - self.members()


class MembershipQuerySet(models.QuerySet["Membership"]):
    def in_force(self) -> Self:
        return self.filter(withdrawn_at=None, user__is_active=True)


class Membership(models.Model):
    """Lets a person answer for a company. A consultant has several."""

    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    company = models.ForeignKey(Company, models.PROTECT, related_name="memberships")
    granted_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True)

    objects = MembershipQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_membership", fields=["user", "company"], condition=Q(withdrawn_at=None))
        ]

    def __str__(self) -> str:
        return f"{self.user} for {self.company}"


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def pending(self) -> Self:
        """With the expired ones, since their holders can ask for a new link."""
        return self.filter(used_at=None, revoked_at=None)


class Invitation(models.Model):
    """A single-use way in: to a company's portal or, without a company, to a new staff account."""

    email = models.EmailField()
    company = models.ForeignKey(Company, models.PROTECT, null=True, related_name="invitations")
    token_hash = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    expires_at = models.DateTimeField()
    used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    objects = InvitationQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Invitation for {self.email}"

    @property
    def is_open(self) -> bool:
        return not self.used_at and not self.revoked_at and timezone.now() < self.expires_at
