"""CAS registry numbers."""

import re
import unicodedata

WATER = "7732-18-5"
ETHANOL = "64-17-5"
AMMONIA = frozenset({"7664-41-7", "1336-21-6", "14798-03-9"})  # The gas, its solution and the ion.

_DASH = r"\s*[-\u2010-\u2015\u2212]\s*"
_WITH_DASHES = re.compile(rf"0*([1-9][0-9]{{1,6}}){_DASH}([0-9]{{2}}){_DASH}([0-9])")
_WITHOUT_DASHES = re.compile(r"0*([1-9][0-9]{1,6})([0-9]{2})([0-9])")


def normalize_cas(text: str) -> str | None:
    """`64-17-5` from any usual spelling, or None for text of another shape. The check digit is not tested."""
    text = unicodedata.normalize("NFKC", text).strip()
    match = _WITH_DASHES.fullmatch(text) or _WITHOUT_DASHES.fullmatch(text)
    return "-".join(match.groups()) if match else None


def has_valid_check_digit(cas: str) -> bool:
    normalized = normalize_cas(cas)
    if normalized is None:
        return False
    check, *digits = map(int, reversed(normalized.replace("-", "")))
    return sum(place * digit for place, digit in enumerate(digits, start=1)) % 10 == check
