from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from rulebook.choices import ANY
from rulebook.models.base import Row

CODE_HELP = "Letters, digits and hyphens, for spreadsheets and the API. It cannot be changed later."


class RuleSet(Row):
    """One regulation's categories, limits and procedure."""

    code = models.SlugField(unique=True, help_text=CODE_HELP)
    name = models.CharField(max_length=200)
    citation = models.CharField(max_length=200, blank=True)
    sell_through_years = models.PositiveSmallIntegerField(
        "sell-through years",
        default=0,
        validators=[MaxValueValidator(50)],
        help_text="How long date-coded stock made before a limit took effect may still be sold.",
    )
    alternatives_need_epa = models.BooleanField("alternative test methods need US EPA's approval too", default=False)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Category(Row):
    rule_set = models.ForeignKey(RuleSet, models.PROTECT, related_name="categories")
    code = models.SlugField(max_length=80, help_text=CODE_HELP)
    name = models.CharField(max_length=200)
    method = models.CharField(
        "usual method", max_length=40, help_text="The measures of the limits in force may choose another."
    )
    lowest_limit_exception = models.BooleanField(
        "excepted from the lowest-limit rule",
        default=False,
        help_text="Keeps its own limit when the label also claims a category with a lower one.",
    )
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["rule_set__name", "name"]
        verbose_name_plural = "categories"
        constraints = [models.UniqueConstraint(fields=["rule_set", "code"], name="category_code_once")]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.code == ANY:
            raise ValidationError({"code": f"“{ANY}” stands for every category. Choose another code."})


class ScopedRow(Row):
    """A row for one category, or for every category of its rule set."""

    rule_set = models.ForeignKey(RuleSet, models.PROTECT)
    category = models.ForeignKey(Category, models.PROTECT, null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def scope(self) -> str:
        return self.category.name if self.category else f"every category of {self.rule_set}"

    def clean(self) -> None:
        if self.category and self.category.rule_set_id != self.rule_set_id:
            raise ValidationError({"category": f"This category belongs to {self.category.rule_set}."})
