import re
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q

from accounts.models import Company
from accounts.visibility import StaffRecords
from records.fields import FigureField
from rulebook.models import Category, Form


class ProductQuerySet(StaffRecords["Product"]):
    def like(self, company: Company | None, name: str, upc: str) -> Self:
        """The products that a new one is likely to duplicate."""
        same_name = Q(company=company, comparable_name=_comparable(name))
        return self.filter(same_name | Q(upc=upc) if upc else same_name)


class Product(models.Model):
    """What a label says. Samples bought on different days share one."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="products", verbose_name="responsible party")
    name = models.CharField("product name", max_length=200)
    comparable_name = models.CharField(max_length=600, editable=False, blank=True)
    upc = models.CharField(
        "UPC",
        max_length=14,
        blank=True,
        db_index=True,
        validators=[RegexValidator(r"^[0-9]{8,14}\Z", "Give the 8 to 14 digits under the bar code.")],
    )
    category = models.ForeignKey(Category, models.PROTECT, related_name="+")
    other_categories = models.ManyToManyField(
        Category, blank=True, related_name="+", verbose_name="other categories that the label claims"
    )
    form = models.CharField(max_length=20, choices=Form)
    dilution_water = FigureField(
        "the label's dilution, in parts of water to one of product",
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text="By weight. The least dilution for a consumer product; the most thinning for a coating.",
    )

    objects = ProductQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.comparable_name = _comparable(self.name)
        if self.dilution_water and self.form == Form.AEROSOL:
            raise ValidationError({"dilution_water": "An aerosol is not diluted."})


def _comparable(name: str) -> str:
    return "".join(re.findall(r"\w+", name.casefold()))
