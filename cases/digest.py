"""One mail a day to each member of staff who has something to do."""

from collections.abc import Iterator

from django.conf import settings
from django.utils import timezone

from accounts.models import Agency, User
from accounts.roles import CASE_STAFF
from cases.dashboards.queues import queue_of
from records.models import Heartbeat
from records.outbox import queue_message
from records.transactions import action

_FROM_HOUR = 6


def send_digests(*, dry_run: bool = False) -> Iterator[str]:
    agency = Agency.current()
    now = timezone.localtime(timezone=agency.zone)
    morning = now.replace(hour=_FROM_HOUR, minute=0, second=0, microsecond=0)
    if now < morning or Heartbeat.objects.filter(job="digest", at__gte=morning).exists():
        return
    for person in User.objects.with_role(*CASE_STAFF):
        if lines := _lines(person):
            if not dry_run:
                _queue(
                    person,
                    f"Due on {agency.today}: your cases at {agency}",
                    lines,
                    f"digest {agency.today} {person.pk}",
                )
            yield f"send {person} the daily digest"
    if not dry_run:
        Heartbeat.objects.update_or_create(job="digest", defaults={"at": now})


def _lines(person: User) -> list[str]:
    return [
        line
        for section in queue_of(person)
        for line in (
            f"\n{section.title}",
            *(f"- {item.name}: {item.text}\n  {settings.SITE_URL}{item.url}" for item in section.items),
            *["- and more"] * section.has_more,
        )
    ]


@action
def _queue(person: User, subject: str, lines: list[str], key: str) -> None:
    queue_message(person.email, subject, "\n".join(lines).strip() + "\n", key=key)
