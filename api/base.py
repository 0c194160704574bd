"""What every endpoint shares."""

from typing import Any

from rest_framework.exceptions import ParseError
from rest_framework.pagination import CursorPagination
from rest_framework.parsers import BaseParser
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from methods.json_input import parse_json
from methods.refusal import Refusal
from pages.forms import is_id
from tables.reader import MAX_BYTES


class HasRole(BasePermission):
    """By the roles that the view names. Each action checks its actor again."""

    message = "Your account lacks the role that this needs."

    def has_permission(self, request: Request, view: Any) -> bool:
        return bool(request.user.is_authenticated and request.user.has_role(*view.roles))


class ExactJSONParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        content = stream.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise ParseError(f"The body is larger than {MAX_BYTES // 1024**2} MB.")
        try:
            return parse_json(content.decode("utf-8-sig"))
        except UnicodeDecodeError:
            raise ParseError("The body is not UTF-8.") from None
        except Refusal as refusal:
            raise ParseError(str(refusal)) from None


class NewestFirst(CursorPagination):
    page_size = 50
    ordering = "-pk"

    def decode_cursor(self, request: Request) -> Any:
        cursor = super().decode_cursor(request)
        if cursor and cursor.position is not None and not is_id(str(cursor.position)):
            raise ParseError(self.invalid_cursor_message)
        return cursor
