"""Keeps what people typed or uploaded, and the tokens in links, out of the logs."""

import logging
import re
import traceback
from collections.abc import Iterator

from django.core.exceptions import DisallowedHost, ImproperlyConfigured
from django.db import OperationalError
from kombu.exceptions import OperationalError as BrokerError

# These describe a server or the code. Any other error's message may quote a row, a cell or a form.
_QUOTABLE = (BrokerError, DisallowedHost, ImportError, ImproperlyConfigured, OperationalError, OSError)

_QUERY_STRING = re.compile(r"(?<=\S)\?\S+")
_TOKEN_IN_PATH = re.compile(r"(?<=/)[\w-]{24,}")


class DiscreetFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        errors = list(_with_causes(record.exc_info[1] if record.exc_info else None))
        message = record.getMessage()
        for error in errors:
            if str(error) and not isinstance(error, _QUOTABLE):
                message = message.replace(repr(error), type(error).__name__).replace(str(error), "[withheld]")
        message = _TOKEN_IN_PATH.sub("[token]", _QUERY_STRING.sub("", message))
        heading = f"{self.formatTime(record)} {record.levelname} {record.name}[{record.process}] {message}"
        return "\n".join([heading, *map(_describe, reversed(errors))])


def _with_causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _describe(error: BaseException) -> str:
    frames = "".join(traceback.format_tb(error.__traceback__))
    message = str(error) if isinstance(error, _QUOTABLE) else "[withheld]"
    return f"Traceback (most recent call last):\n{frames}{type(error).__name__}: {message}"
