from django.db import models


class Counter(models.Model):
    """The last number given out in a series."""

    series = models.CharField(max_length=40, primary_key=True)
    last = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return self.series


class Heartbeat(models.Model):
    """When a scheduled job last finished."""

    job = models.CharField(max_length=40, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.job
