"""Where the code and the data are."""

import os
import secrets
from pathlib import Path

import environ

env = environ.Env()

ROOT = Path(__file__).resolve().parents[2]
DATA_DIR = Path(env.str("AIRDOCKET_DATA", default=str(ROOT / "data"))).resolve()


def secret_key() -> str:
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    path = DATA_DIR / "secret-key"
    if not path.exists():
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT, 0o600), "w") as file:
            file.write(secrets.token_urlsafe(50))
    return path.read_text()
