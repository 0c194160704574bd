"""The database, the task queue, mail and files: embedded unless the environment names a server."""

from datetime import UTC, datetime
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from config.settings.environment import DATA_DIR, env


def _url(name: str, *schemes: str) -> str:
    """A server's address, or "" if none is set. An error never repeats it: it may hold a password."""
    url = env.str(name, default="").strip()
    try:
        parts = urlsplit(url)
        if not url or (parts.scheme in schemes and parts.port != 0):
            return url
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} is not an address of the form {schemes[0]}://user:password@host:port.")


def _database() -> dict[str, Any]:
    url = _url("DATABASE_URL", "postgres", "postgresql", "sqlite")
    database = env.db_url_config(url or "sqlite:///airdocket.sqlite3")
    if database["ENGINE"].endswith("sqlite3"):
        database["NAME"] = str(DATA_DIR / database["NAME"])
        options = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        options = {"connect_timeout": 5, "keepalives_idle": 30, "tcp_user_timeout": 30_000}
    # The health check replaces a connection that a restart of PostgreSQL has broken.
    kept_open = {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
    return kept_open | database | {"OPTIONS": options | database.get("OPTIONS", {})}


def _every(task: str, variable: str, default: int) -> dict[str, Any]:
    text = env.str(variable, default="") or str(default)
    if not text.isdecimal() or not 1 <= int(text) <= 3600:
        raise ImproperlyConfigured(f"{variable} must be a whole number of seconds from 1 to 3600.")
    return {
        "task": task,
        "schedule": int(text),
        # Due as soon as beat starts, so that what was missed is caught up at once.
        "last_run_at": datetime(2000, 1, 1, tzinfo=UTC),
        # One run does the work of all that piled up while no worker ran.
        "options": {"expires": max(2 * int(text), 60)},
    }


def _file_storage() -> dict[str, Any]:
    bucket = env.str("AIRDOCKET_S3_BUCKET", default="")
    if not bucket:
        return {"BACKEND": "django.core.files.storage.FileSystemStorage"}
    if not find_spec("storages"):
        raise ImproperlyConfigured("AIRDOCKET_S3_BUCKET needs the s3 extra: pip install '.[s3]'.")
    return {"BACKEND": "config.s3.Storage", "OPTIONS": {"bucket_name": bucket}}


DATABASES = {"default": _database()}

if _redis_url := _url("REDIS_URL", "redis", "rediss"):
    CELERY_BROKER_URL = _redis_url
    # A request that queues a task must not wait for a Redis that is down.
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {
        "max_retries": 0,
        "socket_connect_timeout": 2,
        "socket_timeout": 2,
    }
else:
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "config.folder_queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": DATA_DIR / "queue"}

CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = bool(_redis_url)
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    "sweep": _every("cases.tasks.sweep", "AIRDOCKET_SWEEP_SECONDS", 600),
    "outbox": _every("records.tasks.deliver_outbox", "AIRDOCKET_OUTBOX_SECONDS", 30),
    "sessions": {"task": "accounts.tasks.clear_expired_sessions", "schedule": 24 * 3600},
    "bundles": _every("cases.tasks.build_bundles", "AIRDOCKET_OUTBOX_SECONDS", 30),
}

# Without a mail server, messages stay in the outbox, marked as not sent.
_email_url = _url("EMAIL_URL", "smtp", "smtp+tls", "smtp+ssl")
HAS_MAIL_SERVER = bool(_email_url)
if HAS_MAIL_SERVER:
    _mail = env.email_url_config(_email_url)
    EMAIL_HOST = _mail["EMAIL_HOST"]
    EMAIL_HOST_USER = _mail["EMAIL_HOST_USER"]
    EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_PASSWORD"]
    EMAIL_USE_TLS = _mail.get("EMAIL_USE_TLS", False)
    EMAIL_USE_SSL = _mail.get("EMAIL_USE_SSL", False)
    EMAIL_PORT = _mail["EMAIL_PORT"] or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("AIRDOCKET_FROM_EMAIL", default="") or "airdocket@localhost"

MEDIA_ROOT = DATA_DIR / "files"
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700
STORAGES = {
    "default": _file_storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
