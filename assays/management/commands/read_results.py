from typing import Any

from assays.instruments.layouts import read_results
from pages.commands import FileCommand


class Command(FileCommand):
    help = "Print what an import would read from an instrument's export, as JSON. Saves nothing."

    def answer(self, content: bytes) -> dict[str, Any]:
        return read_results(content).as_json()
