"""A list of 10,000 mixed calculations, beside a list of one."""

import json
from pathlib import Path

from benchmarks.harness import Bench
from methods.calculator import answer_each
from rulebook.snapshot import current_rulebook

EXAMPLES = Path(__file__).parents[1] / "tests/examples/calculations.json"


def run(bench: Bench) -> None:
    examples = [each["input"] for each in json.loads(EXAMPLES.read_text()) if not each.get("refused")]
    entries = [examples[index % len(examples)] for index in range(bench.size(10_000, quick=200))]
    seconds = []
    for listed in (entries[:1], entries):
        (file := bench.folder / "entries.json").write_text(json.dumps(listed))
        seconds.append(
            bench.time(
                f"calculate, {len(listed):,}", lambda file=file: bench.installation.run("calculate", file), repeat=3
            )
        )
    bench.ratio("The long list, against the list of one", seconds[1], seconds[0], at_most=10)
    bench.command("The long list, once", "calculate", file, at_most_mb=300)
    current_rulebook()
    bench.queries("The long list", lambda: answer_each(entries, current_rulebook()), at_most=1)
