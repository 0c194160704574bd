import json
from functools import cached_property
from typing import Any, Self

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils import timezone

from accounts.models import Company, User
from accounts.visibility import AddressedRecords
from methods.declared.formulation import Formulation
from records.constraints import AppendOnly
from records.fields import FigureField
from records.models import StoredFile
from samples.models import Sample, is_entrusted


class DraftQuerySet(models.QuerySet["Draft"]):
    def visible_to(self, user: User) -> Self:
        """Staff never see a company's draft, only the one in which they type up a posted answer."""
        if user.is_manufacturer:
            return self.filter(typist=None, company__in=Company.objects.visible_to(user))
        return self.filter(is_entrusted(user, "sample"), typist=user)


class Draft(models.Model):
    """A formulation in the making. Its rows are kept as they were written, faults and all."""

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="+")
    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    typist = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    lines = models.JSONField(default=list, blank=True)
    density_g_ml = FigureField("density, g/mL", null=True, blank=True, validators=[MinValueValidator(0)])
    grams_per_use = FigureField("weight of one use, g", null=True, blank=True, validators=[MinValueValidator(0)])
    dilution_water = FigureField(
        "the label's least dilution, in parts of water to one of product",
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    source = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    documents = models.ManyToManyField(StoredFile, related_name="+")
    revision = models.PositiveIntegerField(default=0, help_text="Counts the saves, so that a stale page is noticed.")

    objects = DraftQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Draft formulation for {self.sample}"


class SubmissionQuerySet(AddressedRecords["Submission"]):
    def visible_to(self, user: User) -> Self:
        rows = super().visible_to(user)
        if user.is_manufacturer:
            return rows
        return rows.filter(Q(claim=Submission.Claim.NONE) | is_entrusted(user, "sample"))


class Submission(models.Model):
    """A formulation as it was certified. An amendment is a new version."""

    class Claim(models.TextChoices):
        WHOLE = "whole", "The whole formulation is confidential"
        MARKED = "marked", "The ingredients marked as confidential are"
        NONE = "none", "Nothing is confidential"

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="submissions")
    company = models.ForeignKey(Company, models.PROTECT, related_name="+")
    version = models.PositiveSmallIntegerField()
    content_text = models.TextField()
    sha256 = models.CharField(max_length=64)
    claim = models.CharField("claim of confidentiality", max_length=10, choices=Claim)
    contact = models.CharField("contact for the claim", max_length=300, blank=True)
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(default=timezone.now)
    copy_of_record = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="submission_version_once", fields=["sample", "version"]),
            AppendOnly(name="submission_frozen"),
        ]

    def __str__(self) -> str:
        return f"Formulation for {self.sample}, version {self.version}"

    @property
    def docket(self) -> int:
        return self.sample_id

    @property
    def is_confidential(self) -> bool:
        return self.claim != self.Claim.NONE

    @property
    def content(self) -> dict[str, Any]:
        return dict(json.loads(self.content_text))

    @cached_property
    def formulation(self) -> Formulation:
        return Formulation.read(self.content["formulation"])


class SubmissionFile(models.Model):
    """The spreadsheet that a formulation was read from, or a supporting document."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        constraints = [AppendOnly(name="submission_file_frozen")]

    def __str__(self) -> str:
        return self.file.name
