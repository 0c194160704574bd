from django.db.models import QuerySet

from records.models import Counter
from records.transactions import action


@action
def next_number(series: str, numbered: QuerySet) -> str:
    """The next free `number` in a series: "C-2026" gives "C-2026-00001". Skips numbers that were imported."""
    counter, _ = Counter.objects.get_or_create(series=series)
    while True:
        counter.last += 1
        number = f"{series}-{counter.last:05}"
        if not numbered.filter(number=number).exists():
            counter.save()
            return number
