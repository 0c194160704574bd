"""Agilent MSD ChemStation quantitation reports."""

import re

from assays.instruments.rows import Export, Results

_PEAK = re.compile(
    r"\s*\d+[)\]] +(?P<name>\S.*?) +\d+\.\d{2,3} +(?:(?:\d+|TIC) +)?\d+[a-zA-Z]? +"
    r"(?:(?P<flag>N\.D\.|Below Cal|No Calib)|(?P<amount>-?\d[\d.]*(?:[eE][-+]?\d+)?)(?: +(?P<unit>[^\s#\d-]\S*))?)"
)


def read(export: Export) -> Results | None:
    if "Quantitation Report" not in export.text or "QIon" not in export.text:
        return None
    results = Results("an Agilent MSD quantitation report")
    sample, in_targets = "", False
    for number, line in enumerate(export.text.split("\n"), 1):
        heading = line.strip()
        if match := re.match(r"\s*Sample +: *(.*?)(?:\s{3,}.*)?$", line):
            sample = match[1]
        elif heading.startswith(("Internal Standards", "System Monitoring", "Target Compounds")):
            in_targets = heading.startswith("Target")
        elif in_targets and (match := _PEAK.match(line[:300])):
            results.add(number, sample, match["name"], match["flag"] or match["amount"], match["unit"] or "")
        elif in_targets and (match := re.match(r"\s*\d+[)\]] +(\S+)", line)):
            results.add(number, sample, match[1], heading)  # Reported as unreadable, so that none is lost.
    return results
