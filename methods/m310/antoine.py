"""The curve fit of Appendix B: an Antoine term for the sample, and a linear one for fixed gases."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from methods.refusal import Refusal

KELVIN = 273.15
_LOWEST_B2 = -235.0
_LN_10 = math.log(10)


class Fit(NamedTuple):
    b0: float
    b1: float
    b2: float
    b3: float

    def vapor_pressure(self, kelvin: float) -> float:
        return float(self.b0 * 10 ** (self.b1 / (kelvin + self.b2)))


def fit_vapor_pressure(points: Sequence[tuple[float, float]]) -> Fit:
    """Unweighted least squares over (kelvin, mmHg), in rising order, with -235 ≤ B2 ≤ 0 and B3 ≥ 0."""
    # These take longer to import than all the rest of a calculation.
    import numpy as np
    from scipy.optimize import least_squares, leastsq

    kelvin, mmhg = np.array(points).T
    refusal = Refusal("vapor_pressure_points", "These readings fit no vapor-pressure curve. Check them.")

    # The first parameter is log10 of B0, which keeps the four on similar scales.
    def residuals(b: Any) -> Any:
        return 10 ** (b[0] + b[1] / (kelvin + b[2])) + b[3] * kelvin - mmhg

    def jacobian(b: Any) -> Any:
        shifted = kelvin + b[2]
        slope = _LN_10 * 10 ** (b[0] + b[1] / shifted)
        return np.column_stack([slope, slope / shifted, -slope * b[1] / shifted**2, kelvin])

    (t1, p1), (t2, p2) = points[len(points) // 2], points[-1]
    if p2 <= p1 or t2 <= t1:
        raise refusal
    b1 = math.log10(p2 / p1) / (1 / (t2 - 50) - 1 / (t1 - 50))
    start = [math.log10(p2) - b1 / (t2 - 50), b1, -50.0, points[0][1] / points[0][0] / 2]
    with np.errstate(all="ignore"):
        try:
            # The unbounded solver is ten times as quick, and usually ends inside the bounds.
            best, *_, status = leastsq(residuals, start, Dfun=jacobian, full_output=True)
            if status > 4 or not (_LOWEST_B2 <= best[2] <= 0 and best[3] >= 0):
                bounds = ([-np.inf, -np.inf, _LOWEST_B2, 0], [np.inf, 0, 0, np.inf])
                best = least_squares(residuals, start, jacobian, bounds, x_scale="jac", max_nfev=2000).x
            fit = Fit(math.pow(10, best[0]), *map(float, best[1:]))
        except (ValueError, OverflowError):
            raise refusal from None
    if not all(map(math.isfinite, fit)) or fit.b1 >= 0:
        raise refusal
    return fit
