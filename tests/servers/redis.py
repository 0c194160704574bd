from tests.servers.processes import LOOPBACK, Process, free_port, is_listening


class Redis(Process):
    """A Redis of its own. It saves nothing, so it comes back empty."""

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"redis://{LOOPBACK}:{self.port}/0"
        command = ["redis-server", "--bind", LOOPBACK, "--port", self.port, "--save", "", "--dir", folder]
        super().__init__(command, folder / f"redis-{self.port}.log", lambda: is_listening(self.port))
