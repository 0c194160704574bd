"""Files in an S3 bucket. Credentials, region and endpoint come from the usual AWS_ variables."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files import File
from storages.backends.s3 import S3Storage


@contextmanager
def _as_os_error() -> Iterator[None]:
    """Callers handle a bucket that fails as they handle a disk that fails."""
    try:
        yield
    except (BotoCoreError, ClientError) as error:
        raise OSError(f"The S3 bucket cannot be used: {error}") from error


class Storage(S3Storage):
    client_config = Config(connect_timeout=5, read_timeout=30, retries={"total_max_attempts": 2})
    # A larger download goes to a temporary file.
    max_memory_size = 5 * 1024 * 1024

    @_as_os_error()
    def _open(self, name: str, mode: str = "rb") -> File:
        return super()._open(name, mode)

    @_as_os_error()
    def _save(self, name: str, content: Any) -> str:
        return super()._save(name, content)

    @_as_os_error()
    def delete(self, name: str) -> None:
        super().delete(name)
