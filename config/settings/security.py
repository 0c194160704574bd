"""Sign-in, sessions and headers."""

from urllib.parse import urlsplit

from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import IS_DEMO, env, secret_key

DEBUG = env.bool("AIRDOCKET_DEBUG", default=False)
SECRET_KEY = env.str("SECRET_KEY", default="") or secret_key()

# Where people reach this installation; letters and mail link to it.
SITE_URL = (env.str("AIRDOCKET_URL", default="") or "http://127.0.0.1:8000").rstrip("/")
_site = urlsplit(SITE_URL)
if _site.scheme not in ("http", "https") or not _site.hostname or _site.path:
    raise ImproperlyConfigured("AIRDOCKET_URL must be an address such as https://airdocket.example.gov.")
ALLOWED_HOSTS = [_site.hostname, "127.0.0.1", "localhost"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]

# An https address means that a TLS proxy stands in front, and sets these two headers itself.
_has_tls = _site.scheme == "https"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _has_tls
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
if _has_tls:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
ALLAUTH_TRUSTED_PROXY_COUNT = int(_has_tls)

SESSION_COOKIE_AGE = 10 * 3600
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
# The import of an instrument's file asks about each of up to 1,000 samples and names.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 6000
DATA_UPLOAD_MAX_NUMBER_FILES = 500

# Rate limits count in the database: all servers share it, and sign-in must work while Redis is down.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "rate_limits",
        "OPTIONS": {"MAX_ENTRIES": 20_000},
    }
}

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_ADAPTER = "accounts.adapter.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"  # Accepting an invitation proves the address.
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_SESSION_REMEMBER = False

STAFF_NEED_SECOND_FACTOR = not IS_DEMO
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_ISSUER = "Airdocket"
MFA_TOTP_TOLERANCE = 1

_oidc_url = env.str("AIRDOCKET_OIDC_URL", default="")
HAS_OIDC = bool(_oidc_url)
SOCIALACCOUNT_ADAPTER = "accounts.oidc.StaffOnly"
SOCIALACCOUNT_PROVIDERS = {
    "openid_connect": {
        "OAUTH_PKCE_ENABLED": True,
        "APPS": [
            {
                "provider_id": "agency",
                "name": "your agency account",
                "client_id": env.str("AIRDOCKET_OIDC_CLIENT_ID", default=""),
                "secret": env.str("AIRDOCKET_OIDC_SECRET", default=""),
                "settings": {"server_url": _oidc_url},
            }
        ]
        * HAS_OIDC,
    }
}

_oidc = urlsplit(_oidc_url)
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        # A browser holds the redirect that follows a form to this too.
        "form-action": [SELF, *[f"{_oidc.scheme}://{_oidc.netloc}"] * HAS_OIDC],
        "frame-ancestors": [NONE],
    }
}
