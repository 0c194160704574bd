"""Bench sheets: for each kind of assay, the readings that it takes and the findings that follow."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from assays.findings import FAILS, MEETS, Finding, kept
from assays.instruments.rows import BELOW_CALIBRATION, LESS_THAN, read_result
from methods.analysis import Identity
from methods.baaqmd31 import Method31Readings
from methods.bench import Cup, Dish, Vial
from methods.calculator import calculate
from methods.inputs import HUNDRED, SLACK, ZERO, Amount, Cas, Density, Input, Percent, Positive, Readings, Rows, Whole
from methods.inputs import Text as Words
from methods.m310.lvp import Cut, PressureReading
from methods.m310.propellant import Aerosol
from methods.measures import MEASURES, brief, plain
from methods.refusal import Refusal, quoted
from methods.working import Working
from rulebook.models import AssayKind
from tables.numbers import NumberStyle


class Sheet(Input):
    def findings(self, working: Working) -> list[Finding]:
        raise NotImplementedError


def _either(typed: Sequence[Decimal] | None, computed: Sequence[Decimal], key: str, raw: str) -> Sequence[Decimal]:
    if bool(typed) == bool(computed):
        raise Refusal(key, f"Give either this or the {raw}.")
    return typed or computed


class TotalVolatiles(Sheet):
    percent: Readings[Percent] | None = Field(None, title="Total volatiles, %", description="Give the result…")
    dishes: Rows[Dish] = Field([], title="Dishes", description="…or the weighings, and it is worked out.")

    def findings(self, working: Working) -> list[Finding]:
        values = _either(self.percent, [dish.volatile_percent for dish in self.dishes], "percent", "dishes")
        return [Finding.of("Total volatiles", values, "%")]


class DensitySheet(Sheet):
    g_ml: Readings[Density] | None = Field(None, title="Density, g/mL", description="Give the result…")
    cups: Rows[Cup] = Field([], title="Cups", description="…or the weighings, and it is worked out.")

    def findings(self, working: Working) -> list[Finding]:
        return [Finding.of("Density", _either(self.g_ml, [cup.density for cup in self.cups], "g_ml", "cups"), "g/mL")]


class Water(Sheet):
    percent: Readings[Percent] = Field(title="Water, %")

    def findings(self, working: Working) -> list[Finding]:
        return [Finding.of("Water", self.percent, "%")]


class Ammonium(Sheet):
    percent: Readings[Percent] = Field(title="Ammonium, %")

    def findings(self, working: Working) -> list[Finding]:
        return [Finding.of("Ammonium", self.percent, "%")]


class VolumeSolids(Sheet):
    percent: Readings[Percent] = Field(title="Volume solids, %")

    def findings(self, working: Working) -> list[Finding]:
        return [Finding.of("Volume solids", self.percent, "%")]


class UseWeight(Sheet):
    grams: Readings[Positive] = Field(title="Weight of one use, g")

    def findings(self, working: Working) -> list[Finding]:
        return [Finding.of("Weight of one use", self.grams, "g")]


def _as_written(value: object) -> object:
    return (
        plain(Decimal(str(value)))
        if isinstance(value, int | float | Decimal) and not isinstance(value, bool)
        else value
    )


class Peak(Input):
    cas: Cas | None = Field(None, title="Substance")
    bin: Whole | None = Field(None, title="Hydrocarbon bin")
    percent: Annotated[Words, BeforeValidator(_as_written)] = Field("", title="Amount, %")
    area: Amount | None = Field(None, title="Peak area")
    response_factor: Positive | None = Field(None, title="Response factor")
    name: Words = Field("", title="Peak name")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.cas is None and self.bin is None:
            raise Refusal("cas", "Give the substance or, for a hydrocarbon solvent, its bin.")
        if self.area is not None and (self.percent or self.response_factor is None):
            raise Refusal("area", "Give either the amount, or the peak area with its response factor.")
        return self

    def amount(self, vial: Vial | None, key: str) -> tuple[Decimal | None, str]:
        if self.area is not None and self.response_factor:
            if vial is None:
                raise Refusal("vial", "Peak areas need the weights and the internal standard's area.")
            value, qualifier = vial.percent(self.area, self.response_factor), None
        else:
            try:
                value, qualifier = read_result(self.percent, NumberStyle())  # type: ignore[assignment]
            except ValueError:
                raise Refusal(key, f"{quoted(self.percent)} is not an amount. Write 12.5, ND or <0.05.") from None
        if value is not None and not ZERO <= value <= HUNDRED:
            raise Refusal(key, f"{brief(value)} is not a percentage from 0 to 100.")
        return value, qualifier or ""


class Compounds(Sheet):
    compounds: Rows[Peak] = Field(
        title="Compounds",
        description=(
            "In percent of the non-propellant portion, or ND, or <0.05. Repeat a substance for a replicate. "
            "To add up several peaks of one substance or bin, give each its own name."
        ),
        min_length=1,
    )
    vial: Vial | None = Field(None, title="Vial, if you give peak areas")

    def findings(self, working: Working) -> list[Finding]:
        peaks: dict[Identity, dict[str, list[tuple[Decimal | None, str]]]] = defaultdict(lambda: defaultdict(list))
        for index, peak in enumerate(self.compounds):
            if peak.bin:
                working.bin(peak.bin, f"compounds[{index}].bin")
            peaks[Identity(peak.cas or "", peak.bin or 0)][peak.name.strip().casefold()].append(
                peak.amount(self.vial, f"compounds[{index}].percent")
            )
        findings = [
            _sum_of([_compound(each.name(working), readings) for readings in named.values()])._replace(
                cas=each.cas, bin=each.bin or None
            )
            for each, named in peaks.items()
        ]
        if (total := sum((each.amount or ZERO for each in findings), ZERO)) > HUNDRED + SLACK:
            raise Refusal("compounds", f"The compounds add up to {brief(total)} %.")
        return findings


def _compound(name: str, readings: list[tuple[Decimal | None, str]]) -> Finding:
    readings = [each for each in readings if each != (None, "")] or readings
    numbers = [value for value, qualifier in readings if value is not None and not qualifier]
    if len(numbers) == len(readings):
        return Finding.of(name, numbers, "%")
    if numbers:
        raise Refusal("compounds", f"{name} was measured in one replicate and not in another. Keep one, or retest.")
    value, qualifier = max(readings, key=lambda each: each[0] or ZERO)
    return Finding(name, value and kept(value), "%", qualifier=qualifier)


def _sum_of(peaks: list[Finding]) -> Finding:
    """Different peaks of one substance or bin. One that was not quantified adds nothing to those that were."""
    if found := [each for each in peaks if each.value is not None and not each.qualifier]:
        are_paired = len({len(each.replicates) for each in found}) == 1
        runs = zip(*(each.replicates for each in found), strict=True) if are_paired else ()
        total = sum((each.value or ZERO for each in found), ZERO)
        return found[0]._replace(value=total, replicates=tuple(sum(run, ZERO) for run in runs))
    # The qualifier that leaves the most room speaks for all.
    widest = max(peaks, key=lambda each: (each.qualifier == BELOW_CALIBRATION, each.value is not None, each.qualifier))
    if widest.qualifier == LESS_THAN:
        return widest._replace(value=sum((each.value or ZERO for each in peaks), ZERO))
    return widest


class Propellant(Sheet, Aerosol):
    def findings(self, working: Working) -> list[Finding]:
        liquid, propellant = self.weights
        return [
            Finding("Non-propellant portion", liquid, "g"),
            Finding("Propellant", propellant, "g"),
            *(
                Finding(working.name_of(cas), kept(share * HUNDRED).normalize(), "% of propellant", cas=cas)
                for cas, share in self.weight_fractions(working).items()
            ),
        ]


class Method31Sheet(Sheet, Method31Readings):
    def findings(self, working: Working) -> list[Finding]:
        return [
            Finding.of("Total volatiles", self.volatiles(working), "%"),
            Finding.of("Density", self.densities(working), "g/mL"),
            *(Finding.of(working.name_of(cas), values, "%") for cas, values in self.analytes(working).items()),
        ]


class _LvpSheet(Sheet):
    def findings(self, working: Working) -> list[Finding]:
        answer = calculate({"method": "310-lvp", **self.model_dump()}, working.rulebook)
        working.warnings, working.details, working.steps = answer.warnings, answer.details, answer.steps
        return [
            Finding(MEASURES[name].label, Decimal(result["value"]), result["unit"])
            for name, result in answer.results.items()
        ]


class Distillation(_LvpSheet):
    distillation: Rows[Cut] = Field(title="Distillation curve")


class VaporPressure(_LvpSheet):
    vapor_pressure_points: Rows[PressureReading] = Field(title="Readings", description="Twelve or more.")


class CoatingProperty(Sheet):
    name: Words = Field(title="Property, such as gloss", min_length=1)
    found: Words = Field(title="What was found, with its unit", min_length=1)
    outcome: Literal["meets", "fails"] = Field(title="Against the claimed category's definition, it")

    def findings(self, working: Working) -> list[Finding]:
        qualifier = MEETS if self.outcome == "meets" else FAILS
        return [Finding(f"{self.name[:100]}: {self.found[:140]}", None, "", qualifier=qualifier)]


SHEETS: dict[str, type[Sheet]] = {
    AssayKind.TOTAL_VOLATILES: TotalVolatiles,
    AssayKind.WATER: Water,
    AssayKind.AMMONIUM: Ammonium,
    AssayKind.COMPOUNDS: Compounds,
    AssayKind.PROPELLANT: Propellant,
    AssayKind.DENSITY: DensitySheet,
    AssayKind.USE_WEIGHT: UseWeight,
    AssayKind.VOLUME_SOLIDS: VolumeSolids,
    AssayKind.METHOD_31: Method31Sheet,
    AssayKind.DISTILLATION: Distillation,
    AssayKind.VAPOR_PRESSURE: VaporPressure,
    AssayKind.COATING_PROPERTY: CoatingProperty,
}
