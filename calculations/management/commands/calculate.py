from typing import Any

from methods.calculator import answer_each, calculate
from methods.json_input import parse_json
from methods.refusal import Refusal
from pages.commands import FileCommand
from rulebook.snapshot import current_rulebook
from tables.reader import decode


class Command(FileCommand):
    help = "Run a method on a JSON object, or on a list of them, and print the answer. Saves nothing."

    def answer(self, content: bytes) -> Any:
        values = parse_json(decode(content))
        if isinstance(values, list):
            return answer_each(values, current_rulebook())
        return calculate(values, current_rulebook()).as_json()

    def check_answer(self, answer: Any) -> None:
        refused = [
            (n, each["error"]) for n, each in enumerate(answer, 1) if "error" in each and isinstance(answer, list)
        ]
        if refused:
            number, error = refused[0]
            raise Refusal("", f"{len(refused)} of {len(answer)} entries were refused. Entry {number}: {error}")
