"""A deadline's working, as a small calendar."""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from cases.models import DataRequest
from rulebook.calendars import SkippedDay


class Cell(NamedTuple):
    day: int
    kind: str = ""
    note: str = ""


@dataclass(frozen=True)
class Deadline:
    request: DataRequest
    served_on: date
    due_on: date
    today: date

    weekdays = ("Su", "Mo", "Tu", "We", "Th", "Fr", "Sa")

    @classmethod
    def of(cls, request: DataRequest, today: date) -> "Deadline | None":
        return cls(request, request.served_on, request.due_on, today) if request.served_on and request.due_on else None

    @property
    def days_left(self) -> int:
        return self.request.days.between(self.today, self.due_on)

    @property
    def standing(self) -> str:
        if not self.request.is_open:
            return ""
        if self.today >= self.due_on:
            return "Due today" if self.today == self.due_on else "Overdue"
        return f"{self.days_left} working day{'s' * (self.days_left != 1)} left"

    @cached_property
    def holidays(self) -> list[SkippedDay]:
        return [each for each in self.request.days.skipped(self.served_on, self.due_on) if not each.is_weekend]

    def months(self) -> list[tuple[date, list[list[Cell]]]]:
        cells, count = {self.served_on: ("served", "served")}, 0
        for offset in range(1, (self.due_on - self.served_on).days + 1):
            day = self.served_on + timedelta(days=offset)
            if self.request.days.why_skipped(day):
                cells[day] = ("skipped", "") if day.weekday() > calendar.FRIDAY else ("holiday", "closed")
            else:
                count += 1
                cells[day] = ("due", "due") if day == self.due_on else ("counted", f"day {count}")

        def weeks(first: date) -> list[list[Cell]]:
            grid = calendar.Calendar(calendar.SUNDAY).monthdayscalendar(first.year, first.month)
            return [[Cell(day, *cells.get(first.replace(day=day), ()) if day else ()) for day in week] for week in grid]

        return [(first, weeks(first)) for first in dict.fromkeys(day.replace(day=1) for day in cells)]
