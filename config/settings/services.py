"""The database, the task queue, mail and files: embedded unless the environment names a server."""

from config.settings.environment import DATA_DIR, env

DATABASES = {"default": env.db_url("DATABASE_URL", default=f"sqlite:///{DATA_DIR / 'airdocket.sqlite3'}")}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }

CELERY_BROKER_URL = env.str("REDIS_URL", default="memory://")
CELERY_TASK_IGNORE_RESULT = True

# Without a mail server, messages stay in the outbox, marked as not sent.
HAS_MAIL_SERVER = bool(env.str("EMAIL_URL", default=""))

MEDIA_ROOT = DATA_DIR / "files"
