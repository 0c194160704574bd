"""Shows whether the scheduler is alive."""

from datetime import datetime, timedelta

from django.utils import timezone

from records.models import Heartbeat

SWEEP = "sweep"
SWEEP_OVERDUE_AFTER = timedelta(hours=2)


def note_sweep() -> None:
    Heartbeat.objects.update_or_create(job=SWEEP, defaults={"at": timezone.now()})


def last_sweep() -> datetime | None:
    return Heartbeat.objects.filter(job=SWEEP).values_list("at", flat=True).first()


def sweep_is_overdue() -> bool:
    last = last_sweep()
    return last is None or timezone.now() - last > SWEEP_OVERDUE_AFTER
