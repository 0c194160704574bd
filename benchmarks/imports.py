"""Reading and saving laboratory results, and previewing a formulation."""

from functools import partial

from assays.importing import Plan, import_results, plan_assays, upload_export
from assays.instruments.layouts import read_results
from assays.units import Aliquot
from benchmarks.harness import Bench, signed_in
from config.demo import products
from config.demo.office import Office
from config.demo.story import Story
from rulebook.snapshot import current_rulebook


def run(bench: Bench) -> None:
    seconds = []
    for rows in bench.size((10_000, 100_000), quick=(100, 1000)):
        lines = (f"S-{index // 100},Compound {index % 100},{index % 997 / 1000},%" for index in range(rows))
        (file := bench.folder / "results.csv").write_text("\n".join(["Sample,Compound,Amount,Unit", *lines]))
        bench.command(f"read_results, {rows:,} rows", "read_results", file, at_most_mb=400)
        seconds.append(bench.time(f"Reading {rows:,} rows", partial(read_results, file.read_bytes()), repeat=3))
    bench.ratio("Reading ten times the rows", seconds[1], seconds[0], at_most=12)
    office = Office.open()
    bench.ratio(
        "Queries to save 1,000 rows, against 100",
        _queries_to_save(bench, office, 100),
        _queries_to_save(bench, office, 10),
        at_most=2,
    )
    _preview(bench, office)


def _queries_to_save(bench: Bench, office: Office, samples: int) -> int:
    """Ten compounds a sample. SQLite takes rows a hundred or so to a query."""
    stories = [Story(office, products.BRAKE_CLEANER).register().release().accept() for _ in range(samples)]
    lines = (f"{sample},{compound},0.1,%" for sample in range(samples) for compound in range(10))
    content = "\n".join(["Sample,Compound,Amount,Unit", *lines]).encode()
    meanings = {str(index): each.cas for index, each in enumerate(current_rulebook().substances[1:11])}
    numbers = {str(index): (each.sample, Aliquot()) for index, each in enumerate(stories)}
    plan, run = Plan(numbers, meanings, {"%": "percent"}), stories[0].run("compounds")
    upload, planned = upload_export(office.chemist, content, "a.csv"), plan_assays(read_results(content), plan)
    return bench.queries(
        f"Saving {10 * samples:,} rows of {samples} samples",
        lambda: import_results(office.chemist, upload, planned, plan, run),
    )


def _preview(bench: Bench, office: Office) -> None:
    story = Story(office, products.BRAKE_CLEANER).register().ask()
    client, url = signed_in(story.agent), f"/portal/requests/{story.request.pk}/upload/"
    measured = []
    for rows in (200, 2000):
        cells = {
            "pasted": "Ingredient,CAS,Weight %\n"
            + "".join(f"Part {index},67-64-1,{100 / rows}\n" for index in range(rows))
        }

        def preview(cells: dict[str, str] = cells) -> None:
            assert "rows were read" in client.post(url, cells, follow=True).text

        measured.append((bench.time(f"Previewing {rows:,} ingredients", preview), bench.queries("The same", preview)))
    bench.ratio("Previewing ten times the ingredients", measured[1][0], measured[0][0], at_most=12)
    bench.figure("More queries for ten times the ingredients", measured[1][1] - measured[0][1], "queries", at_most=0)
