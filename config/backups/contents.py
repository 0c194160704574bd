"""What a backup holds, in this order: the manifest, the tables in parts, the stored files."""

from dataclasses import dataclass, field

FORMAT = 1
MANIFEST = "manifest.json"
TABLES = "tables"
FILES = "files"


@dataclass
class Summary:
    """What was saved or loaded, and the damage that was seen on the way."""

    head: tuple[int, str]
    rows: int = 0
    files: int = 0
    faults: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.rows:,} rows and {self.files:,} files, up to chain head {self.head[0]}:{self.head[1]}"
