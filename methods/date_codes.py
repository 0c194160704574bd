"""The standard date code of 17 CCR 94512(b): two digits of the year, then three of the day in that year."""

import calendar
import re
from datetime import date, timedelta

from methods.refusal import Refusal, quoted

_FIRST_YEAR = 1980


def read_date_code(code: str) -> date:
    """The date of manufacture, from 1980 to 2079, that a `YYDDD` code stands for."""
    match = re.fullmatch(r"([0-9]{2}) ?([0-9]{3})", code.strip())
    if not match:
        raise Refusal("date_code", f"{quoted(code)} is not a date code of the form YYDDD, such as 26015.")
    year, day = _FIRST_YEAR + (int(match[1]) - _FIRST_YEAR) % 100, int(match[2])
    if not 1 <= day <= 365 + calendar.isleap(year):
        raise Refusal("date_code", f"{year} has no day {day}.")
    return date(year, 1, 1) + timedelta(days=day - 1)
