"""Pages, verify and backup at 10,000 and 100,000 samples, through real web servers."""

import statistics
import time
from contextlib import ExitStack
from pathlib import Path

from benchmarks.harness import Bench
from tests.servers.session import Session

ADMIN = "/stock-admin/samples/sample/"
_CASE = ["/cases/1/", "/cases/1/formulation/", "/cases/1/timeline/", "/cases/determinations/2/", "/samples/1/"]
_EVERY_ROLE = ["/work/", "/cases/", "/samples/", *_CASE]
_ENFORCING = ["/requests/", "/enforcement/", "/enforcement/violations/", "/companies/"]
# Each role's pages, held to the stock admin list.
PAGES = {
    "supervisor@agency.example": [*_EVERY_ROLE, *_ENFORCING, "/cases/11/", "/cases/21/", "/laboratory/"],
    "inspector@agency.example": [*_EVERY_ROLE, *_ENFORCING],
    "chemist@agency.example": [*_EVERY_ROLE, "/laboratory/"],
    "manufacturer@brightline.example": ["/portal/", "/portal/letters/"],
    "administrator@agency.example": ["/administration/", "/companies/"],
}
# The supervisor's, held to twice the stock admin list.
SUMMARIES = [
    "/dashboard/",
    "/search/?q=brake",
    "/search/?q=no+such+thing",
    "/search/?q=777",
    "/search/?q=SEAL-0000150",
    "/search/?q=2015-0004",
]


def run(bench: Bench) -> None:
    sizes = bench.size((10_000, 100_000), quick=(200, 600))
    with ExitStack() as stack:
        installations = [stack.enter_context(bench.another_installation(str(size))) for size in sizes]
        for size, each in zip(sizes, installations, strict=True):
            bench.command(f"demo --samples {size}", "demo", "--build-only", "--samples", size, on=each)
        _pages(bench, installations)
        for command in ("verify", "backup"):
            small, large = (
                bench.command(
                    f"{command} at {size:,}",
                    command,
                    *[each.folder / "backup"] * (command == "backup"),
                    on=each,
                    at_most_mb=300,
                )
                for size, each in zip(sizes, installations, strict=True)
            )
            bench.ratio(f"{command}, against its time at {sizes[0]:,}", large.seconds, small.seconds, at_most=12)


def _pages(bench: Bench, installations: list) -> None:
    for each in installations:
        each.env["DJANGO_SETTINGS_MODULE"] = "benchmarks.settings"
    servers = [each.demo("--only", "web") for each in installations]
    supervisor = Session(servers[1].url, "supervisor@agency.example")
    for email, paths in PAGES.items():
        role = email.partition("@")[0]
        small, large = (Session(server.url, email) for server in servers)
        for path in paths + SUMMARIES * (role == "supervisor"):
            # Taken in turn, so that whatever else the machine does falls on all four alike.
            visits = [(small, path), (large, path), (supervisor, ADMIN), (large, "/nothing/")]
            rounds = [[_seconds(*visit) for visit in visits] for _ in range(bench.size(32, quick=2))]
            before, now, admin, nothing = (statistics.median(times[1:]) for times in zip(*rounds, strict=True))
            label = f"{role} {path}"
            bench.ratio(
                f"{label} ({1000 * now:.0f} ms), against the admin list",
                now,
                admin,
                at_most=2 if path in SUMMARIES else 1,
            )
            bench.ratio(
                f"{label}, against a tenth of the samples", now, before, at_most=None if path in SUMMARIES else 1.5
            )
            bench.ratio(f"{label}, against a page that does nothing", now, nothing)
    status = Path(f"/proc/{servers[1].family()[-1]}/status").read_text()
    bench.figure(
        "A web worker after all pages", int(status.partition("VmRSS:")[2].split()[0]) / 1024, "MB", at_most=150
    )
    for server in servers:
        server.stop()


def _seconds(session: Session, path: str) -> float:
    start = time.perf_counter()
    session.get(path).raise_for_status()
    return time.perf_counter() - start
