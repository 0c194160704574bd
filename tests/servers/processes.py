"""Starts, awaits and stops child processes."""

import os
import signal
import socket
import subprocess
import time
from contextlib import suppress
from pathlib import Path

LOOPBACK = "127.0.0.1"
# Only bounds a test that would otherwise hang; nothing is meant to come near it.
PATIENCE = 180


def free_port():
    with socket.create_server((LOOPBACK, 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex((LOOPBACK, port)) == 0


def wait_for(condition, what="the condition"):
    """Polls until `condition()` gives something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.1)
    return outcome


def living_processes():
    """Each living process's id, with its parent's."""
    listing = subprocess.run(["ps", "-A", "-o", "pid=,ppid=,stat="], capture_output=True, text=True, check=True)
    rows = (line.split() for line in listing.stdout.splitlines())
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


class Process:
    """A command that can be started, stopped or killed, and started again. Its output goes to a file."""

    def __init__(self, command, log, ready=lambda: True, **options):
        self.command = [str(word) for word in command]
        self.log = Path(log)
        self._ready = ready
        self._options = options
        self._child = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.kill()

    @property
    def pid(self):
        return self._child.pid

    @property
    def is_running(self):
        return self._child is not None and self._child.poll() is None

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def start(self):
        with self.log.open("ab") as log:
            self._child = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True, **self._options
            )
        try:
            self.wait_for(self._ready, "the start")
        except BaseException:
            self.kill()
            raise
        return self

    def wait_for(self, condition, what="the condition"):
        """Like `wait_for`, but fails at once, and with the output, if this process ends."""

        def checked():
            if not self.is_running:
                raise RuntimeError(f"{' '.join(self.command)} ended before {what}:\n{self.output}")
            return condition()

        try:
            return wait_for(checked, what)
        except TimeoutError as error:
            error.add_note(self.output)
            raise

    def family(self):
        """The ids of this process and of all that descend from it."""
        parents, found = living_processes(), [self.pid]
        for ancestor in found:
            found.extend(pid for pid, parent in parents.items() if parent == ancestor)
        return found

    def stop(self, how=signal.SIGTERM):
        """Asks the process to end, and returns its exit status."""
        self._child.send_signal(how)
        return self._child.wait(PATIENCE)

    def kill(self):
        """Ends the process and its descendants at once, as a power cut would."""
        if not self.is_running:
            return
        family = self.family()
        for pid in family:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self._child.wait()
        wait_for(lambda: living_processes().keys().isdisjoint(family), "the killed processes to end")
