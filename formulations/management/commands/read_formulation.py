from typing import Any

from formulations.reading.lines import lines_from_file
from formulations.reading.reading import read_lines
from pages.commands import FileCommand
from rulebook.snapshot import current_rulebook


class Command(FileCommand):
    help = "Print what an import would read from a formulation, as JSON. Saves nothing."

    def answer(self, content: bytes) -> dict[str, Any]:
        return read_lines(lines_from_file(content), current_rulebook()).as_json()
