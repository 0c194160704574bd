"""The weight and composition of an aerosol's propellant (Appendix A)."""

from collections import defaultdict
from decimal import Decimal
from typing import Literal, Self

from pydantic import Field, model_validator

from methods.inputs import HUNDRED, SLACK, ZERO, Amount, Cas, Input, Percent, Positive, Rows
from methods.measures import brief, round_to
from methods.refusal import Refusal
from methods.working import Working


class Gas(Input):
    cas: Cas = Field(title="Substance")
    percent: Percent = Field(title="Share of the propellant, %")


class Aerosol(Input):
    full_g: Positive | None = Field(None, title="Full can, g", description="Give these three can weights…")
    vented_g: Positive | None = Field(None, title="Vented can, g")
    empty_g: Amount | None = Field(None, title="Emptied can, g")
    non_propellant_g: Amount | None = Field(
        None, title="Non-propellant portion, g", description="…or the weights of the two portions."
    )
    propellant_g: Positive | None = Field(None, title="Propellant, g")
    basis: Literal["weight", "mole", "volume"] = Field("weight", title="The composition is by")
    propellant: Rows[Gas] = Field([], title="Propellant composition", description="What is unnamed is VOC.")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        can, portions = ("full_g", "vented_g", "empty_g"), ("non_propellant_g", "propellant_g")
        needed, other = (can, portions) if self.is_from_can else (portions, can)
        for key in needed:
            if getattr(self, key) is None:
                raise Refusal(key, "This is needed: give all three can weights, or both portions.")
        for key in other:
            if getattr(self, key) is not None:
                raise Refusal(key, "Give the can weights or the portions, not both.")
        liquid, propellant = self.weights
        if propellant <= 0:
            raise Refusal("vented_g", "The vented can must weigh less than the full one.")
        if liquid <= 0:
            key = "empty_g" if self.is_from_can else "non_propellant_g"
            raise Refusal(key, "The non-propellant portion must weigh more than zero.")
        if self.named_percent > HUNDRED + SLACK:
            raise Refusal("propellant", f"The propellant adds up to {brief(self.named_percent)} %.")
        return self

    @property
    def is_from_can(self) -> bool:
        return any(weight is not None for weight in (self.full_g, self.vented_g, self.empty_g))

    @property
    def weights(self) -> tuple[Decimal, Decimal]:
        """WL and WP."""
        if self.full_g and self.vented_g and self.empty_g is not None:
            return round_to(self.vented_g - self.empty_g, 2), round_to(self.full_g - self.vented_g, 2)
        return self.non_propellant_g or ZERO, self.propellant_g or ZERO

    @property
    def named_percent(self) -> Decimal:
        return sum((gas.percent for gas in self.propellant), ZERO)

    def require_whole(self, needed_by: str) -> None:
        if self.named_percent < HUNDRED - SLACK:
            raise Refusal(
                "aerosol.propellant",
                f"Only {brief(self.named_percent)} % of the propellant is named, and {needed_by} needs all of it.",
            )

    def weight_fractions(self, working: Working) -> dict[str, Decimal]:
        """Each gas's share of the propellant."""
        shares: dict[str, Decimal] = defaultdict(Decimal)
        for gas in sorted(self.propellant, key=lambda gas: gas.cas):
            shares[gas.cas] += gas.percent / HUNDRED
        if self.basis == "weight":
            return shares
        self.require_whole(f"a {self.basis} basis")
        masses = {cas: share * _molar_mass(working, cas) for cas, share in shares.items()}
        total = sum(masses.values(), ZERO)
        for cas, mass in masses.items():
            working.labelled_step(
                f"Appendix A, {working.name_of(cas)}",
                "weight fraction = mole fraction × molar mass / their sum = {} × {} / {} = {}",
                *(shares[cas], _molar_mass(working, cas), total, mass / total),
            )
        return {cas: mass / total for cas, mass in masses.items()}

    def show_weights(self, working: Working) -> None:
        liquid, propellant = self.weights
        if self.full_g and self.vented_g and self.empty_g is not None:
            text = "Appendix A: WP = full − vented = {} − {} = {} g; WL = vented − emptied = {} − {} = {} g"
            working.step(text, self.full_g, self.vented_g, propellant, self.vented_g, self.empty_g, liquid)
        else:
            working.step("Appendix A: WL = {} g; WP = {} g", liquid, propellant)


def _molar_mass(working: Working, cas: str) -> Decimal:
    substance = working.substance(cas)
    if substance is None or substance.molar_mass is None:
        raise Refusal("aerosol.propellant", f"The rulebook has no molar mass for {working.name_of(cas)}.")
    return substance.molar_mass
