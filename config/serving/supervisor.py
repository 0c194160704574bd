"""Keeps a few processes running, and ends them all together."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

logger = logging.getLogger(__name__)

# A process that ends sooner than this cannot start, and would only fail again.
_SETTLED_SECONDS = 10
_GRACE_SECONDS = 15
_PR_SET_PDEATHSIG = 1


class _Child:
    def __init__(self, command: Sequence[str]) -> None:
        self.started = time.monotonic()
        # In a session of its own, it gets one orderly SIGTERM instead of the terminal's Ctrl-C as well.
        self.process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, close_fds=False, start_new_session=True, preexec_fn=_end_with_parent
        )

    def kill(self) -> None:
        """Also ends what the process started."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def supervise(commands: Mapping[str, Sequence[str]]) -> bool:
    """Runs the commands until Ctrl-C or SIGTERM. Returns False if one of them could not be kept running."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # nohup ignores SIGHUP, and means it.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda received, frame: signals.append(received))
    children: dict[str, _Child] = {}
    try:
        for name, command in commands.items():
            children[name] = _Child(command)
        while not signals:
            for name, child in children.items():
                if child.process.poll() is None:
                    continue
                if time.monotonic() - child.started < _SETTLED_SECONDS:
                    logger.error("The %s process ended as it started, so all are stopped.", name)
                    return False
                logger.error("The %s process ended, and is started again.", name)
                child.kill()
                children[name] = _Child(commands[name])
            time.sleep(0.2)
        return True
    finally:
        _stop(list(children.values()))


def _stop(children: list[_Child]) -> None:
    for child in children:
        child.process.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(deadline - time.monotonic())
        child.kill()


def _end_with_parent() -> None:
    """Leaves no orphan even if the supervisor is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
