"""Where the code and the data are."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()

ROOT = Path(__file__).resolve().parents[2]

# Set by the `demo` command for its own processes.
IS_DEMO = env.bool("AIRDOCKET_DEMO", default=False)


def _data_folder() -> Path:
    if named := env.str("AIRDOCKET_DATA", default=""):
        return Path(named).expanduser().resolve()
    name = "data-demo" if IS_DEMO else "data"
    if (ROOT / "manage.py").exists():
        return ROOT / name
    # An installed package must not keep records where the next upgrade would remove them.
    return Path(env.str("XDG_DATA_HOME", default="") or Path.home() / ".local/share") / "airdocket" / name


DATA_DIR = _data_folder()


def secret_key() -> str:
    """The installation's own key, made on first use."""
    path = DATA_DIR / "secret-key"
    try:
        if not path.exists():
            DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
            _write_once(path, secrets.token_urlsafe(50))
        return path.read_text()
    except OSError as error:
        raise ImproperlyConfigured(f"The data folder {DATA_DIR} cannot be used: {error.strerror}.") from None


def _write_once(path: Path, text: str) -> None:
    """Of two processes that start together, one links its finished file, and both read that one."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
        draft.write(text)
        draft.flush()
        os.fsync(draft.fileno())
        os.link(draft.name, path)
