"""From raw weighings and peak areas to percentages and densities."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Self

from pydantic import Field, model_validator

from methods.inputs import HUNDRED, ZERO, Amount, Input, Positive
from methods.refusal import Refusal


def mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, ZERO) / len(values)


def spread(values: Sequence[Decimal]) -> Decimal:
    return max(values) - min(values)


class Dish(Input):
    empty_g: Amount = Field(title="Empty dish, g")
    with_sample_g: Positive = Field(title="With sample, g")
    dried_g: Amount = Field(title="After drying, g")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.with_sample_g <= self.empty_g:
            raise Refusal("with_sample_g", "The dish must weigh more with the sample than empty.")
        if not self.empty_g <= self.dried_g <= self.with_sample_g:
            raise Refusal("dried_g", "The dried dish must weigh between the empty and the filled one.")
        return self

    @property
    def volatile_percent(self) -> Decimal:
        return HUNDRED * (self.with_sample_g - self.dried_g) / (self.with_sample_g - self.empty_g)


class Cup(Input):
    volume_ml: Positive = Field(title="Cup volume, mL")
    empty_g: Amount = Field(title="Empty cup, g")
    filled_g: Positive = Field(title="Filled cup, g")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.filled_g <= self.empty_g:
            raise Refusal("filled_g", "The cup must weigh more filled than empty.")
        return self

    @property
    def density(self) -> Decimal:
        return (self.filled_g - self.empty_g) / self.volume_ml


class Vial(Input):
    """An aliquot with its internal standard."""

    sample_g: Positive = Field(title="Sample, g")
    internal_g: Positive = Field(title="Internal standard, g")
    internal_area: Positive = Field(title="Internal standard's peak area")

    def percent(self, area: Decimal, response_factor: Decimal) -> Decimal:
        return HUNDRED * area * self.internal_g / (self.internal_area * self.sample_g * response_factor)
