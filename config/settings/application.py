"""The parts of the Django project and how pages are made."""

import django_stubs_ext

from config.settings.environment import ROOT
from config.settings.security import HAS_OIDC

# Lets generic classes such as `FormView[MyForm]` be written as they are type-checked.
django_stubs_ext.monkeypatch()

INSTALLED_APPS = [
    "config",
    "administration",
    "api",
    "portal",
    "cases",
    "calculations",
    "assays",
    "formulations",
    "samples",
    "rulebook",
    "pages",
    "accounts",
    "records",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    *["allauth.socialaccount.providers.openid_connect"] * HAS_OIDC,
    "rest_framework",
    "drf_spectacular",
    "django_filters",
    "django_tables2",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "pages.middleware.request_size",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "accounts.middleware.never_stored",
    "accounts.middleware.agency_time_zone",
    "accounts.middleware.staff_second_factor",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATE_DIR = ROOT / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "accounts.middleware.agency_context",
                "config.navigation.navigation",
                "config.demo.accounts.demo_context",
            ],
            "builtins": ["pages.templatetags.figures", "pages.templatetags.blocks"],
        },
    }
]

FORM_RENDERER = "pages.forms.FormRenderer"
FORMAT_MODULE_PATH = "config.formats"
FILTERS_EMPTY_CHOICE_LABEL = "Any"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ROOT / "static"]
WHITENOISE_USE_FINDERS = True

USE_I18N = False
TIME_ZONE = "UTC"
