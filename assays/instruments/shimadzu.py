"""Shimadzu GCMSsolution and LabSolutions text exports: sections in square brackets."""

import csv
import re
from collections.abc import Iterator

from assays.instruments.rows import AREA_PERCENT, Export, Results
from tables.errors import UnreadableFile
from tables.headers import cell_at

_SECTION = re.compile(r'"?\[([^\]]+)\]"?[\t,; ]*')
_QUANTIFIED = ("Compound Results", "MS Quantitative Results", "GC Quantitative Results")


def read(export: Export) -> Results | None:
    if not re.match(r'\s*"?\[Header\]', export.text):
        return None
    results = Results("a Shimadzu export")
    sample, has_table = "", False
    columns: dict[str, int] = {}
    for number, section, row in _rows(export.text):
        if section == "Header":
            sample = ""
        elif section == "Sample Information" and row[0] == "Sample Name":
            sample = cell_at(row, 1)
        elif not section.startswith(_QUANTIFIED) or row[0].startswith("#"):
            continue
        elif row[0] == "ID#":
            columns, has_table = {name: row.index(name) for name in row}, True
        elif "Name" in columns and "Conc." in columns:
            cells = {name: cell_at(row, index) for name, index in columns.items()}
            if cells.get("Type", "").upper() not in ("ISTD", "IS", "ISTD & REFERENCE"):
                absent = next((cell for cell in row if cell.casefold().startswith(("not identified", "no peak"))), "")
                amount = "ND" if absent and not cells["Conc."] else cells["Conc."]
                results.add(number, sample, cells["Name"], amount, cells.get("Unit", ""))
    if not has_table and "Peak Table" in export.text:
        raise UnreadableFile(f"The export has a peak table and no compound results. {AREA_PERCENT}")
    return results


def _rows(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Skips the chromatograms, which are most of a file."""
    found = re.search(r"(?:Name|Date)\"?([\t,;])", text)
    separator, section = found[1] if found else "\t", ""
    for number, line in enumerate(text.split("\n"), 1):
        if match := _SECTION.fullmatch(line.strip()):
            section = match[1]
        elif line.strip(" \t,;") and section.startswith(("Header", "Sample Information", *_QUANTIFIED)):
            yield (number, section, [cell.strip() for cell in next(csv.reader([line[:100_000]], delimiter=separator))])
