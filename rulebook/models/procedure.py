"""How products are tested, and how long a manufacturer has to answer."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from rulebook.choices import RequestKind
from rulebook.models.base import Row
from rulebook.models.rule_sets import CODE_HELP, RuleSet, ScopedRow

DEFAULT_WORKING_DAYS = 25
MOST_WORKING_DAYS = 250


class TestMethod(Row):
    """A laboratory procedure that a result can name."""

    __test__ = False  # Not a test class, whatever pytest makes of the name.

    code = models.SlugField(unique=True, help_text=CODE_HELP)
    title = models.CharField(max_length=200)
    assay_kinds = models.JSONField("assays it serves", default=list)
    citation = models.CharField(max_length=200)
    is_alternative = models.BooleanField(
        "alternative method", default=False, help_text="It can be used once its written approval is on file."
    )
    retired = models.BooleanField(default=False, help_text="New results cannot name it. Old ones keep it.")

    class Meta:
        ordering = ["title"]

    def __str__(self) -> str:
        return self.title


class CoatingTest(ScopedRow):
    """The test of a property that a coating category's definition rests on (20 DCMR 778.5)."""

    property = models.CharField(max_length=200)
    test_method = models.CharField(max_length=200)
    citation = models.CharField(max_length=200)

    class Meta:
        ordering = ["rule_set__name", "citation", "category__name"]

    def __str__(self) -> str:
        return f"{self.property} for {self.scope}"


class RequestRule(Row):
    rule_set = models.ForeignKey(RuleSet, models.PROTECT)
    kind = models.CharField("kind of request", max_length=20, choices=RequestKind)
    working_days = models.PositiveSmallIntegerField(
        default=DEFAULT_WORKING_DAYS, validators=[MinValueValidator(1), MaxValueValidator(MOST_WORKING_DAYS)]
    )
    silence_is_violation = models.BooleanField(
        "silence is a violation", default=False, help_text="Otherwise it becomes a task for the inspector."
    )
    citation = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["rule_set__name", "kind"]
        constraints = [models.UniqueConstraint(fields=["rule_set", "kind"], name="request_rule_once")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} under {self.rule_set}"


class ClosureDay(models.Model):
    """A day on which the agency is closed, and which no calendar counts."""

    day = models.DateField(unique=True)
    reason = models.CharField(max_length=200)

    class Meta:
        ordering = ["day"]

    def __str__(self) -> str:
        return f"{self.day}: {self.reason}"
