"""Every error is JSON: `{"field": ["cause"]}` for a wrong value, and `{"detail": "cause"}` for the rest."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from methods.refusal import Refusal


def as_json(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        error = ValidationError({error.key or NON_FIELD_ERRORS: error.cause})
    if isinstance(error, ValidationError):
        fields: dict[str, Any] = (
            error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
        )
        if NON_FIELD_ERRORS in fields:
            fields["detail"] = " ".join(fields.pop(NON_FIELD_ERRORS))
        error = exceptions.ValidationError(fields)
    return exception_handler(error, context)


@login_not_required
@csrf_exempt
def not_found(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"detail": "There is no such address. They end with a slash: see /api/v1/docs/."}, status=404)
