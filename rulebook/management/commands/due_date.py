from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from rulebook.calendars import CALENDARS, FIRST_YEAR, LAST_YEAR, WorkingDays
from rulebook.models.procedure import DEFAULT_WORKING_DAYS, MOST_WORKING_DAYS


class Command(BaseCommand):
    help = "Print the due date of a request served on each date, with the holidays skipped."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("dates", nargs="+", metavar="DATE", help="a date of service, as YYYY-MM-DD")
        parser.add_argument("--calendar", choices=list(CALENDARS), default="federal")
        parser.add_argument("--days", type=int, default=DEFAULT_WORKING_DAYS, help="working days allowed")

    def handle(self, *args: Any, dates: list[str], calendar: str, days: int, **options: Any) -> None:
        if not 1 <= days <= MOST_WORKING_DAYS:
            raise CommandError(f"--days must be from 1 to {MOST_WORKING_DAYS}.", returncode=2)
        served = [read_date(text) for text in dates]
        working_days = WorkingDays(calendar)
        for served_on in served:
            count = working_days.count(served_on, days)
            skipped = "; ".join(f"{day} {reason}" for day, reason in count.holidays) or "none"
            self.stdout.write(f"{count.due_on} (served {served_on}) holidays skipped: {skipped}")


def read_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise CommandError(f"“{text}” is not a date. Write it as YYYY-MM-DD.", returncode=2) from None
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise CommandError(f"{day}: the calendars cover {FIRST_YEAR} to {LAST_YEAR}.", returncode=2)
    return day
