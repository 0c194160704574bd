"""Working days: Monday to Friday, less a calendar's holidays and the agency's closure days."""

from calendar import FRIDAY, MONDAY, SATURDAY, SUNDAY, THURSDAY
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from rulebook.models import ClosureDay

ONE_DAY = timedelta(days=1)
# Outside these years the holiday lists are empty or were different law.
FIRST_YEAR, LAST_YEAR = 1986, 2099

CALENDARS = {
    "federal": "Federal holidays (5 U.S.C. 6103)",
    "california": "California state employees' holidays (Gov. Code 19853)",
    "dc": "District of Columbia government holidays",
}


class SkippedDay(NamedTuple):
    day: date
    reason: str

    @property
    def is_weekend(self) -> bool:
        return self.day.weekday() > FRIDAY


@dataclass(frozen=True)
class Count:
    """A due date with its working: each day since service that did not count, weekends included."""

    due_on: date
    skipped: tuple[SkippedDay, ...]

    @property
    def holidays(self) -> list[SkippedDay]:
        """The weekdays that did not count."""
        return [skipped for skipped in self.skipped if not skipped.is_weekend]


class WorkingDays:
    """One calendar, with the closure days as they stood when it was made."""

    def __init__(self, calendar: str, closures: Mapping[date, str] | None = None) -> None:
        if calendar not in CALENDARS:
            raise ValueError(f"There is no calendar “{calendar}”. Choose from {', '.join(CALENDARS)}.")
        self.calendar = calendar
        self.closures = dict(ClosureDay.objects.values_list("day", "reason")) if closures is None else closures

    def why_skipped(self, day: date) -> str | None:
        """Why the day does not count, or None for a working day."""
        if day.weekday() > FRIDAY:
            return "Saturday" if day.weekday() == SATURDAY else "Sunday"
        if holiday := _holidays(self.calendar, day.year).get(day):
            return holiday
        return f"Agency closed: {self.closures[day]}" if day in self.closures else None

    def add(self, start: date, days: int) -> date:
        """The working day that lies `days` after `start`, or before it if negative. `start` is day 0."""
        day, step = start, ONE_DAY if days > 0 else -ONE_DAY
        for _ in range(abs(days)):
            day += step
            while self.why_skipped(day):
                day += step
        return day

    def between(self, start: date, end: date) -> int:
        """The working days after `start`, up to and including `end`. Negative if `end` comes first."""
        if end < start:
            return -self.between(end, start)
        return sum(self.why_skipped(day) is None for day in _days_after(start, end))

    def skipped(self, start: date, end: date) -> tuple[SkippedDay, ...]:
        """The days after `start`, up to and including `end`, that do not count."""
        return tuple(SkippedDay(day, why) for day in _days_after(start, end) if (why := self.why_skipped(day)))

    def count(self, served_on: date, days: int) -> Count:
        due_on = self.add(served_on, days)
        return Count(due_on, self.skipped(served_on, due_on))


def _days_after(start: date, end: date) -> Iterator[date]:
    return (start + timedelta(days=offset + 1) for offset in range((end - start).days))


@cache
def _holidays(calendar: str, year: int) -> dict[date, str]:
    if calendar == "california":
        return dict(_california_holidays(year))

    import holidays  # Slow to import, and most commands never count a day.

    # The "public" category is the statutory list. "government" would add one-off closures by executive order.
    subdivision = "DC" if calendar == "dc" else None
    return dict(holidays.country_holidays("US", subdiv=subdivision, years=year, categories="public"))


def _california_holidays(year: int) -> Iterator[tuple[date, str]]:
    """The state employees' list, which the holidays library does not have."""

    def first(weekday: int, month: int, on_or_after: int) -> date:
        start = date(year, month, on_or_after)
        return start + timedelta(days=(weekday - start.weekday()) % 7)

    thanksgiving = first(THURSDAY, 11, 22)
    yield first(MONDAY, 1, 15), "Martin Luther King Jr. Day"
    yield first(MONDAY, 2, 15), "Presidents' Day"
    yield first(MONDAY, 5, 25), "Memorial Day"
    yield first(MONDAY, 9, 1), "Labor Day"
    yield thanksgiving, "Thanksgiving Day"
    yield thanksgiving + ONE_DAY, "Day after Thanksgiving"

    veterans_day = date(year, 11, 11)
    fixed = {
        date(year, 1, 1): "New Year's Day",
        date(year, 3, 31): "State holiday of March 31",
        date(year, 7, 4): "Independence Day",
        veterans_day: "Veterans Day",
        date(year, 12, 25): "Christmas Day",
    }
    for day, name in fixed.items():
        if day.weekday() == SUNDAY:
            yield day + ONE_DAY, f"{name} (observed)"
        elif day.weekday() == SATURDAY and day == veterans_day:
            yield day - ONE_DAY, f"{name} (observed)"
        else:
            yield day, name
