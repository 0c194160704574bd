from collections import defaultdict
from collections.abc import Hashable, Iterable

from rulebook.models.base import Row


class Clashes:
    """Finds overlapping dates and shared names among a table's rows without comparing every pair."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._by_claim: defaultdict[Hashable, list[Row]] = defaultdict(list)
        for row in rows:
            self.add(row)

    def add(self, row: Row) -> None:
        for claim in row.claims():
            self._by_claim[claim].append(row)

    def find(self, row: Row) -> str | None:
        """Why the row cannot stand beside the others, if it cannot."""
        for claim in row.claims():
            for other in self._by_claim[claim]:
                if other != row and (reason := row.clash_with(other)):
                    return reason
        return None
