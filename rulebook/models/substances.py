from decimal import Decimal
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models

from records.fields import FigureField
from rulebook.choices import SubstanceKind
from rulebook.models.base import ConfirmableRow

NOT_NEGATIVE = [MinValueValidator(0)]
# The equations divide by these figures.
POSITIVE = [MinValueValidator(Decimal("0.0001"))]


class Substance(ConfirmableRow):
    """A compound or mixture. A missing figure is unknown, never zero."""

    cas = models.CharField("CAS number", max_length=12, unique=True)
    name = models.CharField(max_length=200)
    synonyms = models.JSONField(default=list, blank=True, help_text="One on each line.")
    kind = models.CharField(max_length=20, choices=SubstanceKind)
    carbons = models.PositiveSmallIntegerField("carbon atoms", null=True, blank=True)
    molar_mass = FigureField("molar mass, g/mol", null=True, blank=True, validators=POSITIVE)
    density_g_ml = FigureField("density, g/mL", null=True, blank=True, validators=POSITIVE)
    boiling_c = FigureField("boiling point, °C", null=True, blank=True, validators=[MinValueValidator(-273)])
    vapor_pressure_mmhg_20c = FigureField(
        "vapor pressure at 20 °C, mmHg", null=True, blank=True, validators=NOT_NEGATIVE
    )
    lvp = models.BooleanField("LVP-VOC", null=True, blank=True, help_text="17 CCR 94508")
    exempt_california = models.BooleanField("exempt in California", default=False, help_text="17 CCR 94508")
    exempt_federal = models.BooleanField("federally exempt", default=False, help_text="40 CFR 51.100(s)")
    heavy_methyl_ester = models.BooleanField(
        "methyl ester of 17 or more carbons", default=False, help_text="Method 310, 4.2.4"
    )
    mir_2010 = FigureField(
        "MIR (2010), g O₃/g", null=True, blank=True, validators=NOT_NEGATIVE, help_text="17 CCR 94700"
    )
    mir_2001 = FigureField(
        "MIR (2001), g O₃/g", null=True, blank=True, validators=NOT_NEGATIVE, help_text="17 CCR 94700"
    )

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return f"{self.name} ({self.cas})"

    def claims(self) -> set[str]:
        return {name.casefold() for name in [self.name, *self.synonyms]}

    def clash_with(self, other: Self) -> str:
        return f"The name “{min(self.claims() & other.claims())}” already belongs to {other}."


class HydrocarbonBin(ConfirmableRow):
    """A class of hydrocarbon solvents with one reactivity (17 CCR 94701)."""

    bin = models.PositiveSmallIntegerField(unique=True)
    boiling_from_f = FigureField("boiling from, °F")
    boiling_to_f = FigureField("boiling to, °F")
    description = models.CharField(max_length=200)
    mir_2010 = FigureField("MIR (2010), g O₃/g", validators=NOT_NEGATIVE, help_text="17 CCR 94701")
    mir_2001 = FigureField(
        "MIR (2001), g O₃/g", null=True, blank=True, validators=NOT_NEGATIVE, help_text="17 CCR 94701"
    )

    class Meta:
        ordering = ["bin"]

    def __str__(self) -> str:
        return f"Bin {self.bin}: {self.description}"

    def clean(self) -> None:
        if None not in (self.boiling_from_f, self.boiling_to_f) and self.boiling_to_f <= self.boiling_from_f:
            raise ValidationError({"boiling_to_f": f"This must be above {self.boiling_from_f}."})
