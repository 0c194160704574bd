from collections.abc import Iterator

from celery import shared_task

from cases.bundles.building import build_bundle, unfinished_bundles
from cases.digest import send_digests
from cases.requests.sweep import sweep_requests
from records.heartbeats import note_sweep


def run_sweep(*, dry_run: bool = False) -> Iterator[str]:
    yield from sweep_requests(dry_run=dry_run)
    yield from send_digests(dry_run=dry_run)
    if not dry_run:
        note_sweep()


@shared_task
def sweep() -> None:
    for _ in run_sweep():
        pass


@shared_task
def build_bundles() -> None:
    """Beat runs this too, so a bundle is built even if the broker lost its order."""
    for bundle in unfinished_bundles():
        build_bundle(bundle)
