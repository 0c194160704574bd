"""The least and the most that a formulation with ranges can hold, given that it adds up to 100."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from methods.declared.formulation import Component
from methods.inputs import HUNDRED, ZERO
from methods.measures import brief, plain, round_to, settled

Weight = Callable[[Component], Decimal]


class Span(NamedTuple):
    least: Decimal
    most: Decimal

    def __str__(self) -> str:
        return " to ".join(dict.fromkeys(map(brief, self)))

    def rounded(self, places: int) -> str:
        return " to ".join(dict.fromkeys(plain(round_to(end, places)) for end in self))

    def times(self, factor: Decimal) -> "Span":
        return Span(self.least * factor, self.most * factor)


def span_of(components: Sequence[Component], weight: Weight) -> Span:
    """The range of Σ(percent × weight)."""
    weights = [weight(each) for each in components]
    low, high = (_dot(_fill(components, weights, highest), weights) for highest in (False, True))
    return Span(low, high)


def span_of_ratio(components: Sequence[Component], above: Weight, below: Weight, plus: Decimal) -> Span | None:
    """The range of Σ(percent × above) / (plus + Σ(percent × below)). None if the divisor can reach zero."""
    if round_to(plus + span_of(components, below).least, 20) <= 0:
        return None
    tops, bottoms = [above(each) for each in components], [below(each) for each in components]

    def extreme(highest: bool) -> Decimal:
        # Dinkelbach's method: each round moves to a better corner, and there are few corners.
        ratio = ZERO
        for _ in range(100):
            gains = [top - ratio * bottom for top, bottom in zip(tops, bottoms, strict=True)]
            percents = _fill(components, gains, highest)
            last, ratio = ratio, _dot(percents, tops) / (plus + _dot(percents, bottoms))
            if settled(last) == settled(ratio):
                break
        return ratio

    return Span(extreme(False), extreme(True))


def _fill(components: Sequence[Component], weights: Sequence[Decimal], highest: bool) -> list[Decimal]:
    """Starts each ingredient at its least, and gives what is left to the heaviest or the lightest first."""
    percents = [each.ingredient.min_percent for each in components]
    left = HUNDRED - sum(percents, ZERO)
    for index in sorted(range(len(components)), key=weights.__getitem__, reverse=highest):
        if left <= 0:
            break
        added = min(left, components[index].ingredient.max_percent - percents[index])
        percents[index] += added
        left -= added
    return percents


def _dot(percents: Sequence[Decimal], weights: Sequence[Decimal]) -> Decimal:
    return sum((percent * weight for percent, weight in zip(percents, weights, strict=True)), ZERO)
