from datetime import datetime
from zoneinfo import ZoneInfo


class Clock:
    """Moves the time. The process stays in UTC, as a server does."""

    def __init__(self, traveller):
        self._traveller = traveller

    @staticmethod
    def at(day, time="10:00"):
        return datetime.fromisoformat(f"{day}T{time}").replace(tzinfo=ZoneInfo("America/Los_Angeles")).timestamp()

    def set(self, day, time="10:00"):
        self._traveller.move_to(self.at(day, time))
