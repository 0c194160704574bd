"""What `serve` and `demo` share: the port, and the web server, worker and beat."""

import errno
import os
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand
from django.db import connection

from config.installation import mark_in_use
from config.serving.supervisor import supervise
from config.settings.environment import ROOT

LOOPBACK = "127.0.0.1"

_CELERY = [sys.executable, "-m", "celery", "--app=config", "--quiet"]
_COMMANDS = {
    "web": [sys.executable, "-m", "gunicorn", "--config=python:config.gunicorn"],
    # Threads, since tasks mostly wait; several, so that a slow mail server does not hold up the sweep.
    "worker": [*_CELERY, "worker", "--pool=threads", "--concurrency=4", "--without-gossip", "--without-mingle"],
    "beat": [*_CELERY, "beat"],
}


class ServingCommand(BaseCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="the web server's port (default: 8000)")
        parser.add_argument("--only", choices=list(_COMMANDS), help="run this one process instead of all three")

    def make_ready(self, **options: Any) -> None:
        """Refuses a data folder that is not for this command, and fills one that needs it."""
        raise NotImplementedError

    def announce(self) -> None:
        """Says where the site is, and how to get in."""
        raise NotImplementedError

    def handle(self, *args: Any, port: int, only: str | None, host: str = LOOPBACK, **options: Any) -> None:
        commands = {only: _COMMANDS[only]} if only else dict(_COMMANDS)
        if "web" in commands:
            # Opened here, so that a busy port is refused before anything starts.
            listener = _listen(host, port)
            commands["web"] = [*commands["web"], f"--bind=fd://{listener.fileno()}"]
        in_use = mark_in_use()
        os.set_inheritable(in_use.fileno(), True)
        if settings.IS_DEMO or not os.environ.get("AIRDOCKET_URL"):
            os.environ["AIRDOCKET_URL"] = settings.SITE_URL = f"http://{LOOPBACK}:{port}"
        self.make_ready(**options)
        if "web" in commands:
            self.announce()
            self.stdout.flush()
        connection.close()
        # The children must import this code and find this data, wherever the command was given.
        os.environ["AIRDOCKET_DATA"] = str(settings.DATA_DIR)
        os.chdir(ROOT)
        if only:
            os.execv(sys.executable, commands[only])
        if not supervise(commands):
            sys.exit(1)


def _listen(host: str, port: int) -> socket.socket:
    if not 1 <= port <= 65535:
        raise ValidationError("--port must be from 1 to 65535.")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise ValidationError(f"Port {port} is in use. Choose another with --port.") from None
        raise ValidationError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None
    listener.set_inheritable(True)
    return listener
