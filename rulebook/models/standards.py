"""Limits, prohibitions and fragrance allowances: the rows that hold between two dates of manufacture."""

from datetime import date
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from methods.measures import MEASURES
from records.fields import FigureField
from rulebook.choices import ANY, Area, Form, Provenance
from rulebook.models.base import ConfirmableRow, Row, Source
from rulebook.models.rule_sets import ScopedRow

FORMS = [(ANY, "Any form"), *Form.choices]
AREAS = [(ANY, "Any area"), *Area.choices]
PERCENT = [MinValueValidator(0), MaxValueValidator(100)]


def forms_overlap(one: str, other: str) -> bool:
    pair = {one, other}
    return one == other or ANY in pair or (Form.NON_AEROSOL in pair and Form.AEROSOL not in pair)


class DatedRow(ScopedRow, ConfirmableRow):
    made_from = models.DateField(
        null=True, blank=True, help_text="The first date of manufacture covered. Blank: no first date."
    )
    made_before = models.DateField(
        null=True, blank=True, help_text="The first date of manufacture no longer covered. Blank: no end."
    )
    citation = models.CharField(max_length=200)
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        abstract = True

    @property
    def period(self) -> str:
        bounds = [("from", self.made_from), ("before", self.made_before)]
        return "made " + (", ".join(f"{word} {day}" for word, day in bounds if day) or "on any date")

    def clean(self) -> None:
        super().clean()
        if self.made_from and self.made_before and self.made_before <= self.made_from:
            raise ValidationError({"made_before": f"This must be later than {self.made_from}."})

    def rivals(self) -> models.QuerySet[Self]:
        return type(self).objects.filter(rule_set=self.rule_set_id, category=self.category_id)

    def claims(self) -> set[tuple[int, int | None]]:
        return {(self.rule_set_id, self.category_id)}

    def covers_same_products(self, other: Self) -> bool:
        """Whether two rows of one category would rule on the same product, dates aside."""
        raise NotImplementedError

    def clash_with(self, other: Self) -> str | None:
        if not self.covers_same_products(other):
            return None
        start = max(self.made_from or date.min, other.made_from or date.min)
        end = min(self.made_before or date.max, other.made_before or date.max)
        return f"The dates overlap those of another row: {other}." if start < end else None


class Limit(DatedRow):
    form = models.CharField(max_length=20, choices=FORMS, default=ANY)
    area = models.CharField(max_length=30, choices=AREAS, default=ANY)
    measure = models.CharField(max_length=40)
    limit = FigureField(validators=[MinValueValidator(0)])
    date_provenance = models.CharField(
        "provenance of the start date", max_length=20, choices=Provenance, default=Provenance.AGENCY
    )

    class Meta:
        ordering = ["rule_set__name", "category__name", "form", "measure", "made_from"]

    def __str__(self) -> str:
        unit = MEASURES[self.measure].unit if self.measure in MEASURES else ""
        return f"{self.limit} {unit} for {self.scope} ({self.get_form_display().lower()}), {self.period}"

    def clean(self) -> None:
        super().clean()
        if self.category is None:
            raise ValidationError({"category": "A limit needs a category."})
        if self.measure.endswith("_percent") and self.limit is not None and self.limit > 100:
            raise ValidationError({"limit": "A percentage cannot be above 100."})

    def covers_same_products(self, other: Self) -> bool:
        return (
            self.measure == other.measure
            and forms_overlap(self.form, other.form)
            and (self.area == other.area or ANY in (self.area, other.area))
        )


class ProhibitedCompound(Row):
    """A member of a group of compounds that are banned together."""

    group = models.SlugField()
    cas = models.CharField("CAS number", max_length=12)
    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["group", "name"]
        constraints = [models.UniqueConstraint(fields=["group", "cas"], name="compound_in_group_once")]

    def __str__(self) -> str:
        return f"{self.name} in {self.group}"

    def is_last_of_a_banned_group(self) -> bool:
        others = ProhibitedCompound.objects.filter(group=self.group).exclude(pk=self.pk)
        return not others.exists() and Prohibition.objects.filter(group=self.group).exists()


class Prohibition(DatedRow):
    group = models.SlugField(help_text="A group from the table of prohibited compounds.")
    threshold_percent = FigureField(
        "threshold, %", validators=PERCENT, help_text="The trace of the whole group that the rule tolerates."
    )

    class Meta:
        ordering = ["rule_set__name", "category__name", "group", "made_from"]

    def __str__(self) -> str:
        return f"Ban on {self.group} above {self.threshold_percent} % for {self.scope}, {self.period}"

    @property
    def compounds(self) -> models.QuerySet[ProhibitedCompound]:
        return ProhibitedCompound.objects.filter(group=self.group)

    def clean(self) -> None:
        super().clean()
        if self.group and not self.compounds.exists():
            raise ValidationError({"group": "This group has no prohibited compounds. Add them first."})

    def covers_same_products(self, other: Self) -> bool:
        return self.group == other.group


class FragranceAllowance(DatedRow):
    """The most fragrance left out of the VOC total. A category's row overrides its rule set's."""

    form = models.CharField(max_length=20, choices=FORMS, default=ANY)
    allowance_percent = FigureField("allowance, %", validators=PERCENT)

    class Meta:
        ordering = ["rule_set__name", "category__name", "form", "made_from"]

    def __str__(self) -> str:
        return f"{self.allowance_percent} % fragrance for {self.scope}, {self.period}"

    def covers_same_products(self, other: Self) -> bool:
        return forms_overlap(self.form, other.form)
