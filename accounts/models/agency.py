from datetime import date
from decimal import Decimal
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q
from django.utils import timezone

from records.pdf.document import Letterhead

PERCENT = [MinValueValidator(0), MaxValueValidator(100)]


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError("Give a time zone such as America/Los_Angeles.")


class Agency(models.Model):
    """The agency's details and the decisions that it may adjust. There is one row."""

    name = models.CharField(max_length=200, default="Air quality agency")
    address = models.TextField("postal address", max_length=500, blank=True)
    phone = models.CharField(max_length=40, blank=True)
    email = models.EmailField("email address", blank=True)
    time_zone = models.CharField(
        max_length=60,
        default="America/Los_Angeles",
        validators=[validate_time_zone],
        help_text="Deadlines end at midnight in this zone.",
    )
    calendar = models.CharField(
        "working-day calendar",
        max_length=20,
        default="federal",
        help_text="A request keeps the calendar that it was served under.",
    )
    reminder_schedule = models.CharField(
        "remind the manufacturer with these working days left",
        max_length=60,
        default="10, 5, 1",
        blank=True,
        validators=[RegexValidator(r"^[0-9]{1,3}( *, *[0-9]{1,3})*$", "Give whole numbers, such as 10, 5, 1.")],
    )
    inspector_reminder_days = models.PositiveSmallIntegerField(
        "tell the inspector with this many working days left", default=5
    )
    total_tolerance_points = models.DecimalField(
        "declared and measured totals agree within (points)",
        max_digits=4,
        decimal_places=1,
        default=Decimal("3.0"),
        validators=PERCENT,
    )
    compound_tolerance_points = models.DecimalField(
        "a compound agrees within (points)", max_digits=4, decimal_places=1, default=Decimal("0.5"), validators=PERCENT
    )
    compound_tolerance_percent = models.DecimalField(
        "or, if that is more, within (% of its amount)",
        max_digits=4,
        decimal_places=1,
        default=Decimal(10),
        validators=PERCENT,
    )
    penalty_per_ton = models.DecimalField(
        "penalty rate ($ per excess ton)",
        max_digits=10,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
    )
    is_demo = models.BooleanField(default=False, editable=False)

    class Meta:
        constraints = [models.CheckConstraint(name="one_agency", condition=Q(id=1))]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Agency":
        return cls.objects.get_or_create(pk=1)[0]

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def today(self) -> date:
        """The legal date, whatever the server's clock is set to."""
        return timezone.localdate(timezone=self.zone)

    @property
    def reminder_days(self) -> list[int]:
        return sorted({int(days) for days in self.reminder_schedule.split(",") if days}, reverse=True)

    @property
    def letterhead(self) -> Letterhead:
        return Letterhead(self.name, self.address, " · ".join(filter(None, [self.phone, self.email])))


def today() -> date:
    return Agency.current().today
