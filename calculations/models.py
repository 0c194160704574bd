import json
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.visibility import StaffRecords
from formulations.models import Submission
from methods.measures import MEASURES, plain
from records.constraints import AppendOnly
from records.fields import FigureField
from records.models import StoredFile
from samples.models import Sample, is_entrusted


class Verdict(models.TextChoices):
    COMPLIES = "complies"
    EXCEEDS = "exceeds"
    NO_LIMIT = "no-limit", "No limit applies"


class DeterminationQuerySet(StaffRecords["Determination"]):
    def workings_visible_to(self, user: User) -> Self:
        """An emission figure is never confidential (Gov. Code 7924.510), but the steps to it can be."""
        return self.visible_to(user).filter(Q(is_confidential=False) | is_entrusted(user, "sample"))


class Determination(models.Model):
    """A verdict with all that it rests on: inputs, rulebook rows, the methods' versions and each step."""

    class Stage(models.TextChoices):
        INITIAL = "initial", "Initial determination"
        FINAL = "final", "Final determination"

    class Basis(models.TextChoices):
        VERIFIED = "verified", "The verified formulation"
        DISCREPANCY = "discrepancy", "The laboratory's result, after an unresolved discrepancy"
        NO_ANSWER = "no-answer", "The initial determination, after no answer"
        LABORATORY = "laboratory", "The laboratory's result"

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="determinations")
    stage = models.CharField(max_length=10, choices=Stage)
    basis = models.CharField(max_length=20, choices=Basis)
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="+")
    is_confidential = models.BooleanField()
    # The result that stands worst against its limit.
    verdict = models.CharField(max_length=10, choices=Verdict)
    measure = models.CharField(max_length=40)
    value = FigureField()
    limit = FigureField(null=True)
    record_text = models.TextField()
    sha256 = models.CharField(max_length=64)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)

    objects = DeterminationQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [AppendOnly(name="determination_frozen")]

    def __str__(self) -> str:
        return f"{self.get_stage_display()} of {self.sample}"

    def get_absolute_url(self) -> str:
        return reverse("determinations:detail", args=[self.pk])

    @property
    def docket(self) -> int:
        return self.sample_id

    @cached_property
    def record(self) -> dict[str, Any]:
        return dict(json.loads(self.record_text))

    @property
    def is_final(self) -> bool:
        return self.stage == self.Stage.FINAL

    @property
    def awaits_approval(self) -> bool:
        return self.is_final and not hasattr(self, "approval")

    @property
    def is_approved(self) -> bool:
        return hasattr(self, "approval") and self.approval.accepted

    @property
    def headline(self) -> str:
        measure = MEASURES[self.measure]
        result = f"{measure.label}: {plain(self.value)} {measure.unit}"
        return result if self.limit is None else f"{result}, against a limit of {plain(self.limit)} {measure.unit}"


class Approval(models.Model):
    """A supervisor approves a final determination, or sends it back. A newer formulation sends it back too."""

    determination = models.OneToOneField(Determination, models.PROTECT, related_name="approval")
    supervisor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    accepted = models.BooleanField()
    note = models.TextField(max_length=5000, blank=True)
    confirmations = models.TextField(blank=True, help_text="Who had confirmed each limit and prohibition.")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [AppendOnly(name="approval_frozen")]

    def __str__(self) -> str:
        return f"{'Approved' if self.accepted else 'Sent back'} by {self.supervisor or 'Airdocket'}"


class Report(models.Model):
    """A determination's PDF. It is made once, when first asked for, and kept."""

    determination = models.OneToOneField(Determination, models.PROTECT, related_name="report")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    class Meta:
        constraints = [AppendOnly(name="report_frozen")]

    def __str__(self) -> str:
        return self.file.name
