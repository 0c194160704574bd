"""The one way in which values become text that is stored and hashed."""

import hashlib
import json
from datetime import date
from decimal import Decimal

from django.db.models import Model
from django.utils.functional import Promise


def canonical_json(value: object) -> str:
    return _ENCODER.encode(value)


def sha256_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _as_text(value: object) -> str:
    match value:
        case Decimal():
            return format(value, "f")
        case date():
            return value.isoformat()
        case Model() | Promise():
            return str(value)
    raise TypeError(f"A {type(value).__name__} has no canonical text.")


_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False, default=_as_text)
