"""The notations for a CAS number."""

import re
from typing import NamedTuple

from formulations.reading.amounts import MONTHS
from methods.cas import has_valid_check_digit, normalize_cas
from methods.refusal import quoted
from tables.numbers import plain_text

_NUMBER = re.compile(r"\d{2,10} ?- ?\d\d ?- ?\d\b")
_ISO_DATE = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)(?:[ T]00:00(?::00)?)?")
_SHOWN_DATE = re.compile(r"(\d{1,2})[/.](\d{1,2})[/.](\d{4}|\d\d)")
_NAMED_DATE = re.compile(r"(\d{1,2})[- ]([a-z]{3})[a-z]*[- ](\d{4}|\d\d)")


class CasCell(NamedTuple):
    cas: str | None = None
    code: str = ""
    message: str = ""
    repair: str | None = None


def read_cas(cell: str) -> CasCell:
    text = re.sub(r"(?i)^cas\b[ #:.]*(no\b[. :]*)?", "", plain_text(cell[:200])).strip("*' ")
    if not re.search("[1-9]", text):
        return CasCell()
    if (candidates := _numbers_behind_date(text)) is not None:
        valid = list(dict.fromkeys(filter(has_valid_check_digit, candidates)))
        message = f"{quoted(cell)} looks like a CAS number that a spreadsheet turned into a date."
        return CasCell(None, "cas-looks-like-date", message, valid[0] if valid else None)
    numbers = _NUMBER.findall(text)
    if len(numbers) > 1:
        return CasCell(None, "cas-several", "The cell holds several CAS numbers. Give each substance its own row.")
    cas = normalize_cas(numbers[0] if numbers else text.removesuffix(".0"))
    if cas is None:
        return CasCell(None, "cas-unreadable", f"{quoted(cell)} is not a CAS number, such as 67-64-1.")
    if not has_valid_check_digit(cas):
        return CasCell(None, "cas-check-digit", f"{cas} has a wrong check digit, so one of its digits is wrong.")
    return CasCell(cas)


def _numbers_behind_date(text: str) -> list[str] | None:
    """75-09-2 becomes 2 September 1975, and 7664-07-5 a day in the year 7664."""
    if match := _ISO_DATE.fullmatch(text):
        year, orders = match[1], [(match[2], match[3])]
    elif match := _SHOWN_DATE.fullmatch(text):
        year, orders = match[3], [(match[1], match[2]), (match[2], match[1])]
    elif (match := _NAMED_DATE.fullmatch(text.casefold())) and match[2] in MONTHS:
        year, orders = match[3], [(str(MONTHS.index(match[2]) + 1), match[1])]
    else:
        return None
    years = [year[-2:], year] if year[:2] in ("19", "20") else [year]
    return [f"{int(each)}-{int(month):02}-{int(day)}" for each in years for month, day in orders]
