"""JSON in which no number passes through a float, and no key is given twice."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

from methods.refusal import Refusal, quoted


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=str, object_pairs_hook=_each_key_once)
    except json.JSONDecodeError as error:
        raise Refusal(
            "", f"This is not JSON: {error.msg.lower()} at line {error.lineno}, column {error.colno}."
        ) from None
    except Refusal:
        raise
    except (RecursionError, InvalidOperation, ValueError):
        raise Refusal("", "The JSON is nested too deeply, or holds a number that is far too large.") from None


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key in values:
            raise Refusal("", f"The key {quoted(key)} is given twice.")
        values[key] = value
    return values
