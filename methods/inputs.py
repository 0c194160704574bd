"""The kinds of value that a method takes, and how a wrong one is refused."""

from datetime import date
from decimal import Decimal, InvalidOperation
from difflib import get_close_matches
from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from methods.cas import has_valid_check_digit, normalize_cas
from methods.refusal import Refusal, quoted

T = TypeVar("T")

ZERO, ONE, HUNDRED = Decimal(0), Decimal(1), Decimal(100)
# Rounded amounts may add up to a little more or less than the whole.
SLACK = Decimal("0.5")
MOST_ROWS = 2000

_LARGEST = Decimal(10) ** 12
_MOST_PLACES = 30


def read_number(value: object) -> Decimal:
    """Bounded on both sides, so that no quotient of two inputs can overflow."""
    try:
        if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal) or "_" in str(value):
            raise InvalidOperation
        number = Decimal(str(value))
        if not number.is_finite():
            raise InvalidOperation
    except (InvalidOperation, ValueError):
        raise ValueError(f"{quoted(value)} is not a number.") from None
    if number.copy_abs() > _LARGEST or int(number.as_tuple().exponent) < -_MOST_PLACES:
        raise ValueError(f"{quoted(value)} is too large, or has too many decimal places.")
    return number if number else number.copy_abs()


def _amount(value: object) -> Decimal:
    if (number := read_number(value)) < 0:
        raise ValueError(f"{quoted(value)} is negative.")
    return number


def _positive(value: object) -> Decimal:
    if not (number := _amount(value)):
        raise ValueError("This must be more than zero.")
    return number


def read_percent(value: object) -> Decimal:
    if (number := _amount(value)) > HUNDRED:
        raise ValueError(f"{quoted(value)} is more than 100 %.")
    return number


def _density(number: Decimal) -> Decimal:
    if number > 25:
        raise ValueError(f"No product weighs {number:f} g/mL. Give the density in g/mL, not in g/L.")
    return number


def _whole(value: object) -> int:
    if (number := _positive(value)) != int(number):
        raise ValueError(f"{quoted(value)} is not a whole number.")
    return int(number)


def _cas(value: object) -> str:
    cas = normalize_cas(value) if isinstance(value, str) else None
    if cas is None:
        raise ValueError(f"{quoted(value)} is not a CAS number, such as 67-64-1.")
    if not has_valid_check_digit(cas):
        raise ValueError(f"{cas} has a wrong check digit.")
    return cas


def _day(value: object) -> date:
    try:
        return value if isinstance(value, date) else date.fromisoformat(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError(f"{quoted(value)} is not a date written as YYYY-MM-DD.") from None


def _printable(text: str) -> str:
    if not text.isprintable():
        raise ValueError("This holds a line break or a control character.")
    return text


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Number = Annotated[Decimal, BeforeValidator(read_number)]
Amount = Annotated[Decimal, BeforeValidator(_amount)]
Positive = Annotated[Decimal, BeforeValidator(_positive)]
Percent = Annotated[Decimal, BeforeValidator(read_percent)]
Density = Annotated[Positive, AfterValidator(_density)]
Whole = Annotated[int, BeforeValidator(_whole)]
Cas = Annotated[str, BeforeValidator(_cas)]
Day = Annotated[date, BeforeValidator(_day)]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(max_length=200), AfterValidator(_printable)]
Rows = Annotated[list[T], Field(max_length=MOST_ROWS)]
# One reading, or several that are averaged.
Readings = Annotated[list[T], BeforeValidator(_as_list), Field(min_length=1, max_length=20)]


class Input(BaseModel):
    """Checked, unchangeable values. Each field's title is its label on a form."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def read(cls, values: object) -> Self:
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            # A misspelt key also leaves one missing, and is the cause.
            errors = sorted(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
            raise _refusal(errors[0], list(cls.model_fields)) from None


def _refusal(error: Any, known: list[str]) -> Refusal:
    key = "".join(f"[{part}]" if isinstance(part, int) else f".{part[:80]}" for part in error["loc"])
    key = "".join(letter if letter.isprintable() else "?" for letter in key.removeprefix("."))
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, Refusal):
        return cause.under(key)
    if error["type"] == "extra_forbidden":
        near = get_close_matches(key, known, 1, cutoff=0.8)
        return Refusal(key, "This method takes no such key." + (f" Did you mean {near[0]}?" if near else ""))
    wordings = {
        "missing": "This is needed.",
        "model_type": "This must be an object with keys.",
        "list_type": "This must be a list.",
        "bool_type": "This must be true or false.",
    }
    return Refusal(key, str(cause or wordings.get(error["type"], error["msg"] + ".")))
