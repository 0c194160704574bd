import json
from decimal import Decimal
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.visibility import StaffRecords
from assays.findings import Finding
from assays.models.laboratory import Instrument
from assays.models.quality import Batch, QualityCheck
from methods.measures import plain
from records.constraints import AppendOnly
from records.fields import FigureField
from records.models import StoredFile
from rulebook.models import AssayKind, TestMethod
from samples.models import Sample


class AssayQuerySet(StaffRecords["Assay"]):
    def awaiting_verification(self) -> Self:
        # Through the samples in testing, so that the history is never scanned.
        testing = Sample.objects.filter(in_testing=True)
        family = testing.values("pk").union(Sample.objects.filter(parent__in=testing).values("pk"))
        return self.filter(sample__in=family, verification=None, corrections=None)

    def with_results(self) -> Self:
        """Enough for a status and a calculation."""
        return self.select_related("sample", "verification").prefetch_related("results", "corrections__verification")

    def in_full(self) -> Self:
        related = ("test_method", "instrument", "analyst", "batch", "raw_file", "verification__verifier")
        return self.with_results().select_related(*related)


class Assay(models.Model):
    """One test of one sample. It is never edited: a correction is a new assay that names this one."""

    class Purpose(models.TextChoices):
        TEST = "test"
        RETEST = "retest"
        CONFIRMATION = "confirmation", "Confirming reanalysis"

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="assays")
    kind = models.CharField(max_length=20, choices=AssayKind)
    purpose = models.CharField(max_length=20, choices=Purpose, default=Purpose.TEST)
    test_method = models.ForeignKey(TestMethod, models.PROTECT, related_name="assays")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="assays")
    analyst = models.ForeignKey(User, models.PROTECT, related_name="+")
    performed_on = models.DateField()
    batch = models.ForeignKey(Batch, models.PROTECT, null=True, related_name="assays")
    raw_file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    readings_text = models.TextField()
    corrects = models.ForeignKey("self", models.PROTECT, null=True, related_name="corrections")
    note = models.TextField(max_length=5000, blank=True)
    entered_at = models.DateTimeField(default=timezone.now)

    objects = AssayQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [AppendOnly(name="assay_frozen")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.sample}"

    def get_absolute_url(self) -> str:
        return reverse("assays:detail", args=[self.pk])

    @property
    def docket(self) -> int:
        return self.sample.docket

    @property
    def readings(self) -> dict[str, Any]:
        return dict(json.loads(self.readings_text))

    @property
    def is_verified(self) -> bool:
        return hasattr(self, "verification") and self.verification.accepted

    @property
    def status(self) -> str:
        if not hasattr(self, "verification"):
            return "Corrected" if self.corrections.all() else "Awaiting verification"
        if not self.verification.accepted:
            return "Rejected"
        return "Corrected" if self.is_replaced else "Verified"

    @property
    def is_replaced(self) -> bool:
        """By a verified correction, which may be the correction of one that was never verified."""
        return any(each.is_verified or each.is_replaced for each in self.corrections.all())

    @property
    def failed_checks(self) -> list[QualityCheck]:
        """A correction is of the same run, so naming another batch, or none, clears no failure."""
        own = self.batch.failed_checks if self.batch else []
        return list(dict.fromkeys([*own, *(self.corrects.failed_checks if self.corrects else [])]))


class Result(models.Model):
    assay = models.ForeignKey(Assay, models.PROTECT, related_name="results")
    analyte = models.CharField(max_length=250)
    cas = models.CharField(max_length=12, blank=True)
    bin = models.PositiveSmallIntegerField(null=True)
    value = FigureField(null=True)
    unit = models.CharField(max_length=20, blank=True)
    qualifier = models.CharField(max_length=20, blank=True)
    replicates_text = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [AppendOnly(name="result_frozen")]

    def __str__(self) -> str:
        return f"{self.analyte}: {self.finding.shown}"

    @classmethod
    def of(cls, assay: Assay, finding: Finding) -> "Result":
        columns = finding._asdict()
        return cls(assay=assay, replicates_text=" ".join(map(plain, columns.pop("replicates"))), **columns)

    @property
    def finding(self) -> Finding:
        replicates = tuple(map(Decimal, self.replicates_text.split()))
        return Finding(self.analyte, self.value, self.unit, replicates, self.qualifier, self.cas, self.bin)


class Verification(models.Model):
    """A second person's verdict on an assay."""

    assay = models.OneToOneField(Assay, models.PROTECT, related_name="verification")
    verifier = models.ForeignKey(User, models.PROTECT, related_name="+")
    accepted = models.BooleanField()
    reason = models.TextField(max_length=5000, blank=True)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [AppendOnly(name="verification_frozen")]

    def __str__(self) -> str:
        return f"{'Verified' if self.accepted else 'Rejected'} by {self.verifier}"
