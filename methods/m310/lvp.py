"""LVP-VOC status, from a distillation curve (3.5) or from vapor-pressure readings (Appendix B)."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Self

from pydantic import Field, model_validator

from methods.entry import Entry
from methods.inputs import HUNDRED, ZERO, Input, Number, Percent, Positive, Rows
from methods.m310.antoine import KELVIN, fit_vapor_pressure
from methods.measures import MEASURES, brief, plain
from methods.refusal import Refusal
from methods.working import Working

BOILS_ABOVE_C = Decimal(216)
LVP_BELOW_MMHG = Decimal("0.1")
_FEWEST_READINGS = 12
# The unweighted fit reads up to 14 % low on clean data.
_NEAR_THRESHOLD = (Decimal("0.08"), Decimal("0.12"))


class _AtTemperature(Input):
    temperature_c: Number = Field(title="Temperature, °C")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if not -30 <= self.temperature_c <= 1000:
            raise Refusal("temperature_c", "This must lie between -30 and 1000 °C.")
        return self


class Cut(_AtTemperature):
    percent: Percent = Field(title="Distilled, %")


class PressureReading(_AtTemperature):
    mmhg: Positive = Field(title="Pressure, mmHg")


class Lvp(Entry):
    code = "310-lvp"
    title = "Method 310: LVP-VOC status"
    measures = ()
    needs = ()

    distillation: Rows[Cut] | None = Field(None, title="Distillation", description="Give this curve…")
    vapor_pressure_points: Rows[PressureReading] | None = Field(
        None, title="Vapor pressure", description="…or twelve or more of these readings."
    )

    def work(self, working: Working) -> None:
        if self.distillation and not self.vapor_pressure_points:
            _distil(working, sorted(self.distillation, key=lambda cut: cut.percent))
        elif self.vapor_pressure_points and not self.distillation:
            _extrapolate(working, sorted(self.vapor_pressure_points, key=lambda each: each.temperature_c))
        else:
            raise Refusal("distillation", "Give either a distillation curve or vapor-pressure readings.")


def _distil(working: Working, curve: Sequence[Cut]) -> None:
    if len(curve) < 2:
        raise Refusal("distillation", "A curve needs at least two points.")
    for low, high in pairwise(curve):
        if low.percent == high.percent:
            raise Refusal("distillation", f"The cut at {brief(low.percent)} % is given twice.")
        if high.temperature_c < low.temperature_c:
            raise Refusal("distillation", f"The temperature falls at the {brief(high.percent)} % cut.")
    first, last = curve[0], curve[-1]
    if first.temperature_c > BOILS_ABOVE_C:
        lvp, unseen = HUNDRED, first.percent > 0
        working.step("3.5: the whole curve lies above 216 °C, so LVP-VOC = 100")
    elif last.temperature_c <= BOILS_ABOVE_C:
        lvp, unseen = ZERO, last.percent < HUNDRED
        working.step("3.5: the curve never passes 216 °C, so LVP-VOC = 0")
    else:
        low, high = next(pair for pair in pairwise(curve) if pair[1].temperature_c > BOILS_ABOVE_C)
        run, rise = high.percent - low.percent, high.temperature_c - low.temperature_c
        crossing = low.percent + run * (BOILS_ABOVE_C - low.temperature_c) / rise
        cut = Decimal(int(crossing) + 1)
        lvp, unseen = HUNDRED - cut, False
        text = "3.5: the curve reaches 216 °C at {} + {} × (216 − {}) / {} = {} %"
        working.step(text, low.percent, run, low.temperature_c, rise, crossing)
        working.step("3.5: the first whole cut above 216 °C is {} %, so LVP-VOC = 100 − {} = {}", cut, cut, lvp)
    if unseen:
        span = f"{brief(first.percent)} to {brief(last.percent)} %"
        working.warn("curve-cut-short", f"The curve spans only {span}. The rest may cross 216 °C.")
    working.report("lvp_percent", lvp)
    points = [[plain(cut.percent), plain(cut.temperature_c)] for cut in curve]
    working.details["plot"] = {
        "x": "Distilled, %",
        "y": "Temperature, °C",
        "points": points,
        "curve": points,
        "threshold": plain(BOILS_ABOVE_C),
        "logarithmic": False,
    }


def _extrapolate(working: Working, readings: Sequence[PressureReading]) -> None:
    key = "vapor_pressure_points"
    if (count := len({reading.temperature_c for reading in readings})) < _FEWEST_READINGS:
        raise Refusal(key, f"Appendix B needs readings at 12 or more temperatures, and there are {count}.")
    if readings[0].mmhg >= 1:
        raise Refusal(key, f"The first reading is {brief(readings[0].mmhg)} mmHg. It must be below 1 mmHg.")
    fit = fit_vapor_pressure([(float(each.temperature_c) + KELVIN, float(each.mmhg)) for each in readings])
    # Five digits, so that the last bits of a floating-point fit cannot differ between machines.
    pressure = Decimal(f"{fit.vapor_pressure(20 + KELVIN):.5g}")
    working.steps.append(
        "Appendix B: least squares on P = B0 × 10^(B1 / (T + B2)) + B3 × T gives "
        f"B0 = {fit.b0:.4g}, B1 = {fit.b1:.4g}, B2 = {fit.b2:.4g}, B3 = {fit.b3:.4g}"
    )
    working.step("Appendix B: the first term at 293.15 K is {} mmHg", pressure)
    working.report("vapor_pressure_mmhg_20c", pressure)
    is_lvp = MEASURES["vapor_pressure_mmhg_20c"].round(pressure) < LVP_BELOW_MMHG
    working.steps.append(f"That is {'' if is_lvp else 'not '}below 0.1 mmHg, the threshold for an LVP-VOC.")
    if _NEAR_THRESHOLD[0] <= pressure <= _NEAR_THRESHOLD[1]:
        working.warn("near-lvp-threshold", "The answer is near 0.1 mmHg, and this fit can read 14 % low.")
    hottest = float(readings[-1].temperature_c)
    degrees = [20 + (hottest - 20) * index / 24 for index in range(25)]
    working.details["is_lvp"] = is_lvp
    working.details["plot"] = {
        "x": "Temperature, °C",
        "y": "Pressure, mmHg",
        "points": [[plain(each.temperature_c), plain(each.mmhg)] for each in readings],
        "curve": [[f"{each:.1f}", f"{fit.vapor_pressure(each + KELVIN):.4f}"] for each in degrees],
        "threshold": plain(LVP_BELOW_MMHG),
        "logarithmic": True,
    }
