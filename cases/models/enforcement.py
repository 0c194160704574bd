from datetime import date
from decimal import Decimal
from typing import Self

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Value, When
from django.urls import reverse
from django.utils import timezone

from accounts.models import Company, User
from accounts.visibility import StaffRecords
from calculations.models import Determination
from cases.models.cases import Case
from cases.models.requests import DataRequest
from records.constraints import AppendOnly
from records.fields import FigureField

# Code of Civil Procedure 338(k).
YEARS_TO_SUE = 3
NOT_NEGATIVE = [MinValueValidator(0)]
A_CENT_OR_MORE = [MinValueValidator(Decimal("0.01"))]


class Stage(models.TextChoices):
    DRAFT = "draft"
    APPROVED = "approved"
    ISSUED = "issued"
    SETTLED = "settled"
    REFERRED = "referred"
    WITHDRAWN = "withdrawn"


class NoticeQuerySet(StaffRecords["Notice"]):
    def with_stage(self) -> Self:
        stage = models.Case(
            When(outcome__isnull=False, then=F("outcome__kind")),
            When(issued_on__isnull=False, then=Value(Stage.ISSUED)),
            When(approved_by__isnull=False, then=Value(Stage.APPROVED)),
            default=Value(Stage.DRAFT),
            output_field=models.CharField(choices=Stage),
        )
        return self.annotate(stage_code=stage).select_related("company", "outcome")


class Notice(models.Model):
    """A notice of violation. It may cover several cases against one company, and is frozen once issued."""

    number = models.CharField(max_length=20, unique=True)
    company = models.ForeignKey(Company, models.PROTECT, related_name="notices")
    statement = models.TextField(
        "further statement", max_length=5000, blank=True, help_text="It follows the list of violations."
    )
    drafted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    approved_text = models.TextField(blank=True, help_text="What the supervisor approved is what is issued.")
    issued_on = models.DateField(null=True, blank=True, db_index=True)

    objects = NoticeQuerySet.as_manager()

    class Meta:
        constraints = [AppendOnly(name="notice_frozen", once="issued_on")]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("enforcement:notice", args=[self.pk])

    @property
    def stage(self) -> Stage:
        if hasattr(self, "outcome"):
            return Stage(self.outcome.kind)
        return Stage.ISSUED if self.issued_on else Stage.APPROVED if self.approved_by_id else Stage.DRAFT

    @property
    def cases(self) -> models.QuerySet[Case]:
        return Case.objects.filter(violations__notice=self).distinct().order_by("pk")


class ViolationQuerySet(StaffRecords["Violation"]):
    def open(self) -> Self:
        return self.filter(state=Violation.State.OPEN)

    def standing(self) -> Self:
        return self.exclude(state=Violation.State.WITHDRAWN)


class Violation(models.Model):
    class Kind(models.TextChoices):
        EXCESS = "excess", "Excess VOC or reactivity"
        PROHIBITED = "prohibited", "Prohibited compound"
        NO_RESPONSE = "no-response", "Failure to respond"

    class State(models.TextChoices):
        OPEN = "open"
        SETTLED = "settled"
        REFERRED = "referred"
        WITHDRAWN = "withdrawn"

    case = models.ForeignKey(Case, models.PROTECT, related_name="violations")
    kind = models.CharField(max_length=12, choices=Kind)
    state = models.CharField(max_length=12, choices=State, default=State.OPEN, db_index=True)
    description = models.TextField()
    discovered_on = models.DateField()
    determination = models.ForeignKey(Determination, models.PROTECT, null=True, related_name="+")
    request = models.ForeignKey(DataRequest, models.PROTECT, null=True, related_name="violations")
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="violations")
    # Of an excess: the result, and the sales that turn it into tons.
    measure = models.CharField(max_length=40, blank=True)
    value = FigureField(null=True, blank=True)
    limit = FigureField(null=True, blank=True)
    units_sold = models.PositiveIntegerField(null=True, blank=True)
    unit_size = FigureField(null=True, blank=True, validators=NOT_NEGATIVE)
    excess_tons = models.DecimalField(max_digits=14, decimal_places=3, null=True, blank=True)

    objects = ViolationQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.case}: {self.description}"

    @property
    def docket(self) -> int:
        return self.case.sample_id

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    @property
    def sue_by(self) -> date:
        day = self.discovered_on
        return date(day.year + YEARS_TO_SUE, day.month, min(day.day, 28) if day.month == 2 else day.day)


class Worksheet(models.Model):
    """Informs the person who sets a penalty, by the factors of Health and Safety Code 42403. It decides nothing."""

    FACTORS = ("harm", "nature", "duration", "history", "maintenance", "innovation", "mitigation", "burden")

    notice = models.OneToOneField(Notice, models.PROTECT, related_name="worksheet")
    rate_per_ton = models.DecimalField(
        "rate, $ per excess ton", max_digits=10, decimal_places=2, null=True, blank=True, validators=NOT_NEGATIVE
    )
    days = models.PositiveSmallIntegerField("days of violation", null=True, blank=True)
    rate_per_day = models.DecimalField(
        "rate, $ per day", max_digits=10, decimal_places=2, null=True, blank=True, validators=NOT_NEGATIVE
    )
    harm = models.TextField("extent of the harm", max_length=2000, blank=True)
    nature = models.TextField("nature and persistence", max_length=2000, blank=True)
    duration = models.TextField(max_length=2000, blank=True)
    history = models.TextField("past violations", max_length=2000, blank=True)
    maintenance = models.TextField("maintenance record", max_length=2000, blank=True)
    innovation = models.TextField("unproven or innovative controls", max_length=2000, blank=True)
    mitigation = models.TextField(max_length=2000, blank=True)
    burden = models.TextField("financial burden", max_length=2000, blank=True)
    penalty = models.DecimalField(
        "penalty to name in the notice, $",
        max_digits=12,
        decimal_places=2,
        null=True,
        blank=True,
        validators=A_CENT_OR_MORE,
    )
    provision = models.CharField("provision that it rests on", max_length=200, blank=True)
    explanation = models.TextField("how the amount was reached", max_length=5000, blank=True)

    def __str__(self) -> str:
        return f"Penalty worksheet of {self.notice}"


class Conference(models.Model):
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="conferences")
    held_on = models.DateField()
    attendees = models.CharField(max_length=500)
    summary = models.TextField(max_length=5000, help_text="Name no confidential ingredient.")

    class Meta:
        ordering = ["held_on"]
        constraints = [AppendOnly(name="conference_frozen")]

    def __str__(self) -> str:
        return f"Conference of {self.held_on}"


class Outcome(models.Model):
    """How a notice ended."""

    notice = models.OneToOneField(Notice, models.PROTECT, related_name="outcome")
    kind = models.CharField(max_length=12, choices=Stage.choices[3:])
    decided_on = models.DateField(db_index=True)
    amount = models.DecimalField("penalty, $", max_digits=12, decimal_places=2, default=0, validators=NOT_NEGATIVE)
    note = models.TextField(max_length=5000, blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    objects = StaffRecords.as_manager()

    class Meta:
        constraints = [AppendOnly(name="outcome_frozen")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on {self.decided_on}"

    @property
    def paid(self) -> Decimal:
        return sum((payment.amount for payment in self.payments.all()), Decimal(0))

    @property
    def owed(self) -> Decimal:
        return self.amount - self.paid


class Installment(models.Model):
    settlement = models.ForeignKey(Outcome, models.PROTECT, related_name="installments")
    due_on = models.DateField()
    amount = models.DecimalField(max_digits=12, decimal_places=2, validators=A_CENT_OR_MORE)
    is_paid = models.BooleanField(default=False, help_text="Payments cover the earliest first.")

    objects = StaffRecords.as_manager()

    class Meta:
        ordering = ["due_on", "pk"]
        indexes = [models.Index(fields=["due_on"], condition=models.Q(is_paid=False), name="installment_unpaid")]

    def __str__(self) -> str:
        return f"${self.amount:,.2f} due on {self.due_on}"


class Payment(models.Model):
    """Money received. A payment entered by mistake is reversed by a second row with the opposite amount."""

    settlement = models.ForeignKey(Outcome, models.PROTECT, related_name="payments")
    received_on = models.DateField(db_index=True)
    amount = models.DecimalField("amount, $", max_digits=12, decimal_places=2)
    reference = models.CharField(max_length=200, blank=True, help_text="Such as a check number.")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    entered_at = models.DateTimeField(default=timezone.now)

    objects = StaffRecords.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [AppendOnly(name="payment_frozen")]

    def __str__(self) -> str:
        return f"${self.amount:,.2f} on {self.received_on}"
