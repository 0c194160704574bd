from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from accounts.visibility import StaffRecords
from records.constraints import AppendOnly
from records.fields import FigureField


class AcceptanceLimit(models.Model):
    """What the laboratory asks of one kind of blank, duplicate or control sample."""

    class Kind(models.TextChoices):
        BLANK = "blank"
        DUPLICATE = "duplicate"
        CONTROL = "control", "Control sample"

    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=100, unique=True, help_text="Such as: Acetone check standard, lot 12.")
    unit = models.CharField(max_length=20, default="%")
    target = FigureField(default=0, help_text="A control sample's true value. 0 for a blank or a duplicate.")
    tolerance = FigureField(
        validators=[MinValueValidator(0)],
        help_text="How far a result may lie from the target, or a duplicate from its twin.",
    )
    retired = models.BooleanField(default=False)

    objects = StaffRecords.as_manager()

    class Meta:
        ordering = ["kind", "name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("assays:control-chart", args=[self.pk])

    def clean(self) -> None:
        if self.kind != self.Kind.CONTROL and self.target:
            raise ValidationError({"target": "Only a control sample has a target other than 0."})


class Batch(models.Model):
    number = models.CharField(max_length=20, unique=True)
    name = models.CharField(max_length=100)
    opened_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    opened_at = models.DateTimeField(default=timezone.now)

    objects = StaffRecords.as_manager()

    class Meta:
        verbose_name_plural = "batches"

    def __str__(self) -> str:
        return f"{self.number} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("assays:batch", args=[self.pk])

    @property
    def failed_checks(self) -> list["QualityCheck"]:
        return [check for check in self.checks.all() if not check.passed]

    @property
    def standing(self) -> str:
        return "Failed" if self.failed_checks else "To do" if self.missing_checks else "Passed"

    @property
    def missing_checks(self) -> list[str]:
        made = {check.limit.kind for check in self.checks.all()}
        return [label.lower() for kind, label in AcceptanceLimit.Kind.choices if kind not in made]


class QualityCheck(models.Model):
    """Keeps the target and tolerance that it was judged by. A duplicate's value is the difference."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="checks")
    limit = models.ForeignKey(AcceptanceLimit, models.PROTECT, related_name="checks")
    value = FigureField()
    target = FigureField()
    tolerance = FigureField()
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    entered_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [AppendOnly(name="quality_check_frozen")]

    def __str__(self) -> str:
        return f"{self.limit}: {self.value:f} {self.limit.unit}, against {self.target:f} ± {self.tolerance:f}"

    @property
    def passed(self) -> bool:
        return bool(abs(self.value - self.target) <= self.tolerance)
