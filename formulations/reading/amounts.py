"""The notations for an ingredient's amount."""

import re
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from methods.inputs import HUNDRED, ZERO
from methods.refusal import quoted
from tables.numbers import NUMBER, AmbiguousNumber, NumberStyle, plain_text

_BY_VOLUME = re.compile(r"\bv ?/ ?v\b|\bw ?/ ?v\b|\bvol(ume)?\b")
_BALANCE = re.compile(r"(balance|bal\.?|remainder|rest)( to 100)?|(q\.? ?s\.?p?\.? ?(to|ad)?|up to|to|ad) ?100(\.0+)?")
_MISSING = re.compile(r"|-+|q\.? ?s\.?|.*\bph\b.*|n/?a|n\.a\.|proprietary|trade secret|confidential")
_NOISE = re.compile(
    r"%|\*|†|\(?\bw ?/ ?w\b\)?|\bwt\b\.?|by weight|\bpercent\b|\bapprox(imately)?\b\.?|\babout\b|\bca\b\.?|[~≈]"
)
_LESS = r"(?:<=?|=<|≤|less than|up to|max(?:imum)?\.?)"
_MORE = r"(?:>=?|=>|≥|more than|greater than|at least|min(?:imum)?\.?)"
_RANGE = re.compile(rf"(?:{_MORE}|from)? ?({NUMBER}) ?(?:-+|to|\.\.\.?|(?=[<≤])) ?{_LESS}? ?({NUMBER})")
_BELOW = re.compile(rf"{_LESS} ?({NUMBER})|({NUMBER}) ?max(?:imum)?\.?")
_ABOVE = re.compile(rf"{_MORE} ?({NUMBER})|({NUMBER}) ?(?:\+|min(?:imum)?\.?)")
_SPREAD = re.compile(rf"({NUMBER}) ?(?:±|\+/?-) ?({NUMBER})")
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = f"({'|'.join(MONTHS)})[a-z]*"
_SHOWN_DATE = re.compile(rf"(\d{{1,2}})[- ]{_MONTH}(?:[- ]\d{{2,4}})?|{_MONTH}[- ](\d{{1,2}})")


class Amount(NamedTuple):
    """In percent by weight. None is unknown, and then `code` and `message` say why."""

    least: Decimal | None = None
    most: Decimal | None = None
    is_balance: bool = False
    code: str = ""
    message: str = ""
    repair: str | None = None


def read_amount(cell: str, style: NumberStyle) -> Amount:
    text = plain_text(cell[:200]).casefold()
    if _BY_VOLUME.search(text):
        return Amount(code="amount-by-volume", message=f"{quoted(cell)} is by volume. Give it by weight.")
    if repair := _range_behind_date(text):
        message = f"{quoted(cell)} looks like a range that a spreadsheet turned into a date."
        return Amount(code="amount-looks-like-date", message=message, repair=repair)
    text = " ".join(_NOISE.sub(" ", text).split())
    if _BALANCE.fullmatch(text):
        return Amount(is_balance=True)
    if _MISSING.fullmatch(text):
        written = f"{quoted(cell)} is no amount." if cell else "The amount is missing."
        return Amount(code="amount-missing", message=f"{written} Give a percentage by weight, or a range.")
    try:
        least, most = _bounds(text, style)
    except AmbiguousNumber as error:
        return Amount(code="amount-ambiguous", message=str(error), repair=text.replace(",", "."))
    except ValueError:
        return Amount(code="amount-unreadable", message=f"{quoted(cell)} cannot be read as a percentage.")
    if not ZERO <= least <= most <= HUNDRED:
        return Amount(code="amount-impossible", message=f"{quoted(cell)} is not an amount from 0 up to 100 %.")
    return Amount(least, most)


def _bounds(text: str, style: NumberStyle) -> tuple[Decimal, Decimal]:
    if match := _RANGE.fullmatch(text):
        return style.read(match[1]), style.read(match[2])
    if match := _BELOW.fullmatch(text):
        return ZERO, style.read(match[1] or match[2])
    if match := _ABOVE.fullmatch(text):
        return style.read(match[1] or match[2]), HUNDRED
    if match := _SPREAD.fullmatch(text):
        middle, margin = style.read(match[1]), style.read(match[2])
        return max(middle - margin, ZERO), min(middle + margin, HUNDRED)
    return style.read(text), style.read(text)


def _range_behind_date(text: str) -> str | None:
    """Excel makes 5-Jan of 1-5, and Oct-60 of 10-60."""
    if match := _SHOWN_DATE.fullmatch(text):
        ends = [int(match[1] or match[4]), MONTHS.index(match[2] or match[3]) + 1]
    elif match := re.fullmatch(r"(\d{1,2})/(\d{1,2})/\d{2,4}", text):
        ends = [int(match[1]), int(match[2])]
    elif re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        try:
            day = date.fromisoformat(text)
        except ValueError:
            return None
        ends = [day.month, day.year % 100 if day.day == 1 and day.year < 2000 else day.day]
    else:
        return None
    return f"{min(ends)}-{max(ends)}"
