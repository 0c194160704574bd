"""The sweep, an evidence bundle and an export, each at a large size."""

import os
import sys
import time
from datetime import timedelta

from django.db import transaction

from accounts.models import today
from benchmarks.harness import Bench, signed_in
from cases.bundles.building import order_bundle
from cases.casework import add_document
from cases.models import Case, DataRequest
from cases.tasks import run_sweep
from config.demo import products
from config.demo.office import Office
from config.demo.story import Story
from records.files import store_file
from samples.models import Sample

_EXPORT = """
import django; django.setup()
from benchmarks.harness import signed_in
from config.demo.office import Office
answer = signed_in(Office.find().inspector).get("/cases/?export={}")
assert sum(map(len, answer.streaming_content)) > 1000
"""


def run(bench: Bench) -> None:
    office = Office.open()
    story = Story(office, products.BRAKE_CLEANER).to_initial().ask()
    small, large = bench.size((10_000, 100_000), quick=(100, 1000))
    _multiply(story, small, with_requests=True)
    _sweep(bench, office)
    before = _exports(bench, small)
    _multiply(story, large - small, with_requests=False)
    for kind, seconds in _exports(bench, large).items():
        bench.ratio(f"Exporting ten times the rows as {kind}", seconds, before[kind], at_most=12)
    for number in range(bench.size(20, quick=1)):
        add_document(
            office.inspector, story.case, title="Scan", file=store_file(None, os.urandom(25 * 1024**2), f"{number}.bin")
        )
    bundle = order_bundle(office.inspector, story.case, is_public=False)
    bench.command(
        "A bundle with 500 MB of files",
        "shell",
        "-c",
        "from cases.tasks import build_bundles; build_bundles()",
        at_most_mb=300,
    )
    bundle.refresh_from_db()
    assert bundle.status == "Ready"


@transaction.atomic
def _multiply(story: Story, count: int, *, with_requests: bool) -> None:
    """Bare copies of the case, with no history."""
    sample, case, request = (
        model.objects.values().earliest("pk") | {"id": None} for model in (Sample, Case, DataRequest)
    )
    start = Sample.objects.count()
    samples = Sample.objects.bulk_create(Sample(**sample | {"number": f"X-{start + index}"}) for index in range(count))
    cases = Case.objects.bulk_create(Case(**case | {"number": each.number, "sample_id": each.pk}) for each in samples)
    DataRequest.objects.bulk_create(DataRequest(**request | {"case_id": each.pk}) for each in cases if with_requests)


def _sweep(bench: Bench, office: Office) -> None:
    client = signed_in(office.inspector)
    page = bench.time("The case list", lambda: client.get("/cases/"))
    bench.ratio(
        "A sweep with nothing due, against the case list",
        bench.time("A sweep with nothing due", lambda: list(run_sweep())),
        page,
        at_most=5,
    )
    bench.queries("A sweep with nothing due", lambda: list(run_sweep()), at_most=12)
    seconds = []
    for count in bench.size((100, 1000), quick=(2, 10)):
        due = DataRequest.objects.open().order_by("-pk").values("pk")[:count]
        DataRequest.objects.filter(pk__in=due).update(due_on=today() - timedelta(days=1), next_step_on=today())
        start = time.perf_counter()
        assert len(list(run_sweep())) == count
        seconds.append(time.perf_counter() - start)
        bench.figure(f"A sweep that escalates {count:,} cases", seconds[-1], "s")
    bench.ratio("Escalating ten times the cases", seconds[1], seconds[0], at_most=12)


def _exports(bench: Bench, rows: int) -> dict[str, float]:
    bench.installation.env["DJANGO_SETTINGS_MODULE"] = "config.settings"
    return {
        kind: bench.child(
            f"Exporting {rows:,} cases as {kind}", sys.executable, "-c", _EXPORT.format(kind), at_most_mb=300
        ).seconds
        for kind in ("csv", "xlsx")
    }
