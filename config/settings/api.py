"""The REST API and its schema."""

from config.settings.environment import env
from config.settings.security import ALLAUTH_TRUSTED_PROXY_COUNT

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "api.tokens.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["api.base.HasRole"],
    "DEFAULT_PARSER_CLASSES": ["api.base.ExactJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "api.base.NewestFirst",
    "DEFAULT_SCHEMA_CLASS": "api.schema.Schema",
    "DEFAULT_THROTTLE_CLASSES": ["rest_framework.throttling.UserRateThrottle"],
    "DEFAULT_THROTTLE_RATES": {"user": f"{env.int('AIRDOCKET_API_CALLS_A_MINUTE', default=600)}/minute"},
    "EXCEPTION_HANDLER": "api.errors.as_json",
    "NUM_PROXIES": ALLAUTH_TRUSTED_PROXY_COUNT,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Airdocket",
    "DESCRIPTION": "VOC enforcement cases. Send a token as `Authorization: Bearer …`. Figures are strings.",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "ENUM_NAME_OVERRIDES": {
        "AssayKind": "rulebook.choices.AssayKind",
        "RequestKind": "rulebook.choices.RequestKind",
        "CaseState": "cases.states.State",
        "RequestState": "cases.models.DataRequest.State",
        "SampleKind": "samples.models.Sample.Kind",
        "ViolationKind": "cases.models.Violation.Kind",
        "ViolationState": "cases.models.Violation.State",
    },
}
