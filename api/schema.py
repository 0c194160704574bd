from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

_ERRORS = {
    "400": "A value is wrong, or the record's state forbids this.",
    "401": "No valid token was sent.",
    "403": "Your role does not allow this.",
    "404": "There is no such record, or you may not see it.",
    "415": "The body is not JSON.",
    "429": "Too many calls. Wait a minute.",
}
_ERROR = {"type": "object", "description": "Each key is a field with its messages, or `detail` with one message."}


class Schema(AutoSchema):
    """Adds the errors that any operation can answer with."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            content = {"application/json": {"schema": _ERROR}}
            operation["responses"] |= {
                status: {"description": text, "content": content} for status, text in _ERRORS.items()
            }
        return operation


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "api.tokens.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
