"""A backup's container: a gzipped tar file, written and read as a stream, that ends in a checksum."""

import gzip
import hashlib
import io
import os
import tarfile
import tempfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, cast

from django.core.exceptions import ValidationError

_CHECKSUM = "sha256"
_BLOCK = 1024 * 1024


class _Hashing:
    """Hashes what is read through it."""

    def __init__(self, source: IO[bytes]) -> None:
        self._source = source
        self.digest = hashlib.sha256()

    def read(self, size: int = -1) -> bytes:
        block = self._source.read(size)
        self.digest.update(block)
        return block


class Writer:
    def __init__(self, tar: tarfile.TarFile) -> None:
        self._tar = tar
        self.checksum = hashlib.sha256()

    def add_bytes(self, name: str, content: bytes) -> None:
        self.add(name, io.BytesIO(content), len(content))

    def add(self, name: str, source: IO[bytes], size: int) -> str:
        """Returns the SHA-256 of what was added."""
        member = tarfile.TarInfo(name)
        member.size, member.mode, member.mtime = size, 0o600, int(time.time())
        hashing = _Hashing(source)
        self._tar.addfile(member, hashing)
        _forget_members(self._tar)
        self.checksum.update(_line(name, hashing.digest.hexdigest()))
        return hashing.digest.hexdigest()


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """The file appears under its name only when it is whole and on the disk."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".unfinished-backup-") as folder:
        draft = Path(folder, path.name)
        draft.touch(mode=0o600)
        with draft.open("wb") as file:
            with (
                gzip.GzipFile(filename="", fileobj=file, mode="wb", compresslevel=1) as packed,
                tarfile.open(fileobj=packed, mode="w") as tar,
            ):
                writer = Writer(tar)
                yield writer
                writer.add_bytes(_CHECKSUM, writer.checksum.hexdigest().encode())
            file.flush()
            os.fsync(file.fileno())
        draft.rename(path)


def members(path: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """Each member's name and content, in the order written. Call `check` first."""
    with gzip.open(path) as packed, tarfile.open(fileobj=packed, mode="r:") as tar:
        while member := tar.next():
            _forget_members(tar)
            if not member.isfile():
                raise tarfile.ReadError("A backup holds only plain files.")
            yield member.name, cast(IO[bytes], tar.extractfile(member))
        # gzip compares its own checksum only at the end.
        while packed.read(_BLOCK):
            pass


def check(path: Path) -> None:
    """Reads the whole file, and refuses it if anything is changed, missing or added."""
    checksum, matches = hashlib.sha256(), False
    try:
        for name, content in members(path):
            matches = name == _CHECKSUM and content.read(_BLOCK) == checksum.hexdigest().encode()
            checksum.update(_line(name, hashlib.file_digest(cast(Any, content), "sha256").hexdigest()))
    except (EOFError, gzip.BadGzipFile, tarfile.TarError, zlib.error):
        matches = False
    if not matches:
        raise ValidationError(f"{path} is damaged, or is not an Airdocket backup.")


def _line(name: str, sha256: str) -> bytes:
    return f"{sha256} {name}\n".encode(errors="replace")


def _forget_members(tar: Any) -> None:
    # tarfile remembers every member, which would make memory grow with the backup.
    tar.members.clear()
