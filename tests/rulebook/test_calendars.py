import csv
from datetime import date, timedelta
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from rulebook.calendars import CALENDARS, WorkingDays
from rulebook.models import ClosureDay

pytestmark = pytest.mark.django_db

DEADLINES = list(csv.DictReader((Path(__file__).parents[1] / "examples/deadlines.csv").read_text().splitlines()))
DAY = timedelta(days=1)


def due_date(*arguments):
    out = StringIO()
    call_command("due_date", *arguments, stdout=out)
    return out.getvalue().splitlines()


def is_day_off(day, calendar):
    """The statutes as questions about one day, sharing nothing with the product or the holidays library."""

    def on(dates, offset=0):
        other = day + offset * DAY
        return (other.month, other.day) in dates

    weekday, month, nth = day.strftime("%a"), day.month, (day.day + 6) // 7
    if weekday in ("Sat", "Sun"):
        return True
    if weekday == "Mon" and ((month, nth) in [(1, 3), (2, 3), (9, 1)] or (month == 5 and day.day > 24)):
        return True
    if (weekday, month, nth) == ("Thu", 11, 4):
        return True
    fixed = [(1, 1), (7, 4), (11, 11), (12, 25)]
    if calendar == "california":
        fixed.append((3, 31))
        moves_to_friday = [(11, 11)]
        own = weekday == "Fri" and month == 11 and 23 <= day.day <= 29
    else:
        fixed += [(6, 19), (4, 16)] if calendar == "dc" else [(6, 19)]
        moves_to_friday = fixed
        inauguration = day.year % 4 == 1 and (on([(1, 20)]) or (weekday == "Mon" and on([(1, 21)])))
        own = (weekday, month, nth) == ("Mon", 10, 2) or (calendar == "dc" and inauguration)
    observed = (weekday == "Mon" and on(fixed, -1)) or (weekday == "Fri" and on(moves_to_friday, 1))
    return own or on(fixed) or observed


@pytest.mark.parametrize("calendar", CALENDARS)
def test_the_command_gives_each_example_deadline(calendar):
    lines = due_date(*[example["served"] for example in DEADLINES], "--calendar", calendar)
    assert [line.split()[0] for line in lines] == [example[calendar] for example in DEADLINES]


@pytest.mark.parametrize("calendar", CALENDARS)
def test_each_start_date_in_ten_years_agrees_with_an_independent_count(calendar):
    days = [date(2024, 1, 1) + offset * DAY for offset in range(3653 + 60)]
    is_open = [not is_day_off(day, calendar) for day in days]
    open_days = [day for day, counts in zip(days, is_open, strict=True) if counts]
    working_days, passed = WorkingDays(calendar), 0
    for served, counts in zip(days[:3653], is_open, strict=False):
        passed += counts
        due = open_days[passed + 24]
        count = working_days.count(served, 25)
        assert count.due_on == due, served
        assert len(count.skipped) == (due - served).days - 25
        assert working_days.between(served, due) == 25


@pytest.mark.parametrize("day", [date(2025, 1, 9), date(2025, 12, 24), date(2025, 12, 26)])
@pytest.mark.parametrize("calendar", ["federal", "dc"])
def test_a_closure_by_executive_order_is_not_a_holiday(calendar, day):
    assert WorkingDays(calendar).why_skipped(day) is None


def test_a_closure_day_moves_the_deadline_and_says_why():
    ClosureDay.objects.create(day=date(2026, 3, 10), reason="Wildfire smoke")
    count = WorkingDays("federal").count(date(2026, 3, 2), 25)
    assert count.due_on == date(2026, 4, 7)
    assert count.holidays == [(date(2026, 3, 10), "Agency closed: Wildfire smoke")]


def test_closing_on_a_holiday_or_a_weekend_moves_nothing():
    ClosureDay.objects.create(day=date(2026, 11, 11), reason="Flood")
    ClosureDay.objects.create(day=date(2026, 11, 14), reason="Flood")
    assert WorkingDays("federal").count(date(2026, 11, 2), 25).due_on == date(2026, 12, 9)


def test_counting_backward_skips_the_same_days():
    working_days = WorkingDays("federal")
    assert working_days.add(date(2026, 11, 30), -2) == date(2026, 11, 25)
    assert working_days.between(date(2026, 11, 30), date(2026, 11, 25)) == -2


def test_many_counts_take_one_query(django_assert_num_queries):
    with django_assert_num_queries(1):
        working_days = WorkingDays("dc")
        for offset in range(50):
            working_days.count(date(2027, 1, 1) + offset * DAY, 25)


def test_the_command_names_the_holidays_skipped():
    [line] = due_date("2026-11-20", "--days", "5", "--calendar", "california")
    assert line.startswith("2026-12-01 ")
    assert line.endswith("2026-11-26 Thanksgiving Day; 2026-11-27 Day after Thanksgiving")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["2026-02-30"], "not a date"),
        (["2026-03-02", "soon"], "“soon” is not a date"),
        (["9999-12-31"], "1986 to 2099"),
        (["2026-03-02", "--days", "0"], "from 1 to 250"),
    ],
)
def test_the_command_refuses_bad_input(arguments, cause):
    with pytest.raises(CommandError, match=cause) as refusal:
        due_date(*arguments)
    assert refusal.value.returncode == 2
