"""Every process logs to standard error, through a formatter that leaves secrets out."""

from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import env

_level = (env.str("AIRDOCKET_LOG_LEVEL", default="") or "WARNING").upper()
# No DEBUG: at that level, libraries log queries and messages with their values.
if _level not in {"INFO", "WARNING", "ERROR"}:
    raise ImproperlyConfigured("AIRDOCKET_LOG_LEVEL must be INFO, WARNING or ERROR.")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "config.log_format.DiscreetFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["stderr"], "level": _level},
    "loggers": {
        name: {"handlers": [], "level": _level, "propagate": True}
        for name in ["django", "gunicorn.access", "gunicorn.error"]
    },
}
