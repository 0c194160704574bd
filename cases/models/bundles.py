from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.visibility import StaffRecords
from cases.models.cases import Case
from records.models import StoredFile
from samples.models import is_entrusted


class BundleQuerySet(StaffRecords["Bundle"]):
    def visible_to(self, user: User) -> Self:
        return super().visible_to(user).filter(Q(is_public=True) | is_entrusted(user, "case__sample"))


class Bundle(models.Model):
    """A case's evidence as one ZIP file, built by a worker."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="bundles")
    is_public = models.BooleanField()
    ordered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    ordered_at = models.DateTimeField(default=timezone.now)
    # A worker renews this as it goes. If it stops doing so, another takes over.
    worked_at = models.DateTimeField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    files_done = models.PositiveIntegerField(default=0)
    files_total = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    objects = BundleQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{'Public-records' if self.is_public else 'Evidence'} bundle of {self.case}"

    def get_absolute_url(self) -> str:
        return reverse("cases:bundle", args=[self.pk])

    @property
    def docket(self) -> int:
        return self.case.sample_id

    @property
    def status(self) -> str:
        return "Ready" if self.file_id else "Failed" if self.error else "Being built"
