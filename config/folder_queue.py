"""The embedded task queue: kombu's filesystem transport, made safe for processes that run at once."""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    # Without broadcasts there are no shared exchange files, which kombu can read half written.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    @property
    def data_folder_in(self) -> Path:
        folder: Path = self.transport_options["folder"]
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return folder

    def _put(self, queue: str, payload: dict[str, Any], **kwargs: Any) -> None:  # type: ignore[override]
        """A message gets the name that workers look for only when it is whole."""
        draft = self.data_folder_in / f"{time.time_ns()}_{uuid.uuid4()}"
        draft.write_text(dumps(payload))
        draft.rename(f"{draft}.{queue}.msg")

    def _get(self, queue: str) -> Any:  # type: ignore[override]
        try:
            return super()._get(queue)
        except ValueError:
            # A power cut can leave an empty file. The next scheduled run does that task's work.
            raise Empty from None


class Transport(filesystem.Transport):
    Channel = Channel
