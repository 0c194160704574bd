"""Charts, drawn on the server as SVG. They carry their own colors, so that they also print."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.template.loader import render_to_string

_WIDTH, _HEIGHT = 640, 320
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 20, 16, 48
Point = tuple[float, float]


class Bar(NamedTuple):
    """One row of a table that has a bar in it. `part` is drawn darker, inside the bar."""

    label: str
    value: Decimal | float
    cells: Sequence[object]
    url: str = ""
    part: float = 0


@dataclass(frozen=True)
class BarChart:
    title: str
    # The first is over the labels, and the rest over each bar's cells.
    header: Sequence[str]
    bars: Sequence[Bar]
    note: str = ""

    def rows(self) -> list[tuple[Bar, str, str]]:
        longest = max((float(bar.value) for bar in self.bars), default=0) or 1
        return [
            (bar, f"{100 * float(bar.value) / longest:.1f}%", f"{100 * bar.part / longest:.1f}%") for bar in self.bars
        ]


class _Axis:
    def __init__(self, values: Sequence[float], start: float, end: float, logarithmic: bool = False) -> None:
        self.logarithmic, self.start, self.end = logarithmic, start, end
        low, high = self._scaled(min(values)), self._scaled(max(values))
        rough = (high - low or abs(high) or 1) / 5
        power = 10 ** math.floor(math.log10(rough))
        step = 1 if logarithmic else next(power * size for size in (1, 2, 5, 10) if power * size >= rough)
        first = math.floor(low / step)
        self.marks = [index * step for index in range(first, max(math.ceil(high / step), first + 1) + 1)]

    def _scaled(self, value: float) -> float:
        return math.log10(max(value, 1e-4)) if self.logarithmic else value

    def _place(self, scaled: float) -> str:
        share = (scaled - self.marks[0]) / (self.marks[-1] - self.marks[0])
        return f"{self.start + share * (self.end - self.start):.1f}"

    def at(self, value: float) -> str:
        return self._place(self._scaled(value))

    def ticks(self) -> list[tuple[str, str]]:
        return [(self._place(mark), f"{10**mark if self.logarithmic else mark:.6g}") for mark in self.marks]


def plot(
    x_label: str,
    y_label: str,
    points: Sequence[Point],
    curve: Sequence[Point],
    levels: dict[str, float],
    *,
    logarithmic: bool = False,
) -> str:
    """Points, a curve, and labelled horizontal lines."""
    x = _Axis([each[0] for each in (*points, *curve)], _LEFT, _WIDTH - _RIGHT)
    y = _Axis([*(each[1] for each in (*points, *curve)), *levels.values()], _HEIGHT - _BOTTOM, _TOP, logarithmic)
    return render_to_string(
        "pages/plot.svg",
        {
            "x_label": x_label,
            "y_label": y_label,
            "x_ticks": x.ticks(),
            "y_ticks": y.ticks(),
            "points": [(x.at(across), y.at(up)) for across, up in points],
            "curve": " ".join(f"{x.at(across)},{y.at(up)}" for across, up in curve),
            "levels": [(label, y.at(level)) for label, level in levels.items()],
        },
    )


def lvp_plot(data: dict) -> str:
    """The `plot` of a 310-lvp answer."""
    points, curve = ([(float(x), float(y)) for x, y in data[key]] for key in ("points", "curve"))
    level = {f"LVP-VOC threshold: {data['threshold']}": float(data["threshold"])}
    return plot(data["x"], data["y"], points, curve, level, logarithmic=data["logarithmic"])
