"""An Airdocket installation that is run as its users run it: by commands, in processes of its own."""

import http.client
import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

from tests.servers.processes import LOOPBACK, PATIENCE, Process, free_port

CHECKOUT = Path(__file__).resolve().parents[2]
_NOT_INHERITED = ("AIRDOCKET_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "SECRET_KEY")


def plain_environment():
    """This process's environment, without anything that points at another installation's data."""
    return {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}


class Installation:
    """A data folder and an environment. Keywords are environment variables, such as DATABASE_URL."""

    def __init__(self, folder, program=(sys.executable, CHECKOUT / "manage.py"), **variables):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.data = self.folder / "data"
        self.program = [str(word) for word in program]
        self.env = plain_environment() | {"AIRDOCKET_DATA": str(self.data)}
        self.env |= {name: str(value) for name, value in variables.items()}
        self._processes = []

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self._processes:
            process.kill()

    def run(self, *arguments, check=True, timeout=PATIENCE):
        """Runs a command to its end. The result has `returncode`, `stdout` and `stderr`."""
        command = [*self.program, *map(str, arguments)]
        done = subprocess.run(command, env=self.env, cwd=self.folder, capture_output=True, text=True, timeout=timeout)
        if check and done.returncode:
            raise RuntimeError(f"{arguments[0]} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
        return done

    def python(self, code):
        """Runs code inside the installation, with the models imported, and returns what it printed."""
        return self.run("shell", "--verbosity=0", "--command", textwrap.dedent(code)).stdout.strip()

    def serve(self, *arguments, command="serve", port=None):
        """Starts the web server, a worker and beat, and waits for the first answer."""
        port = port or free_port()
        return self._start(WebServer, [command, "--port", port, *arguments], port=port)

    def demo(self, *arguments):
        return self.serve(*arguments, command="demo")

    def web(self, port=None):
        return self.serve("--only", "web", port=port)

    def worker(self, command="serve"):
        return self._start(Process, [command, "--only", "worker"])

    def beat(self, command="serve"):
        return self._start(Process, [command, "--only", "beat"])

    def _start(self, kind, arguments, **options):
        log = self.folder / f"process-{len(self._processes)}.log"
        process = kind([*self.program, *arguments], log, env=self.env, cwd=self.folder, **options)
        self._processes.append(process)
        return process.start()


class WebServer(Process):
    def __init__(self, command, log, port, **options):
        self.port = port
        self.url = f"http://{LOOPBACK}:{port}"
        super().__init__(command, log, self._answers, **options)

    def get(self, path, timeout=PATIENCE):
        """The status and text of a page, for a visitor who is not signed in."""
        connection = http.client.HTTPConnection(LOOPBACK, self.port, timeout=timeout)
        try:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode(errors="replace")
        finally:
            connection.close()

    def health(self):
        return json.loads(self.get("/healthz")[1])

    def _answers(self):
        try:
            return self.get("/healthz", timeout=5)
        except OSError:
            return False
