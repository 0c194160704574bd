"""Sign-in, sessions and headers."""

from csp.constants import NONE, SELF

from config.settings.environment import env, secret_key

DEBUG = env.bool("AIRDOCKET_DEBUG", default=False)
SECRET_KEY = env.str("SECRET_KEY", default="") or secret_key()

# Where people reach this installation; letters and mail link to it.
SITE_URL = env.str("AIRDOCKET_URL", default="http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
