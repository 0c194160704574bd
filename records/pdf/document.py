"""Reports and letters, built from blocks of plain text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Letterhead:
    """The agency, as it stands at the top of a document's first page."""

    name: str
    address: str
    contact: str
