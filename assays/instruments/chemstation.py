"""Agilent ChemStation text reports, by external or internal standard."""

import re

from assays.instruments.rows import AREA_PERCENT, NOT_DETECTED, Export, Results
from tables.errors import UnreadableFile

_TITLE = re.compile(
    r"^[ \t]*((?:External|Internal) Standard|Area Percent|Height Percent|Normalized Percent|ESTD ?%|ISTD ?%) Report\b",
    re.M,
)
_RULER = re.compile(r"-+(\|-+)+\|?")


def read(export: Export) -> Results | None:
    titles = _TITLE.findall(export.text)
    if not titles:
        return None
    if all(title.endswith("Percent") for title in titles):
        raise UnreadableFile(AREA_PERCENT)
    results = Results("an Agilent ChemStation report")
    lines = export.text.split("\n")
    sample, is_quantified = "", False
    columns: dict[str, slice] = {}
    unit = ""
    for index, line in enumerate(lines):
        if match := re.match(r"\s*Sample Name *: *(.*?)(?:\s{3,}.*)?$", line):
            sample = match[1]
        elif match := _TITLE.match(line):
            is_quantified = not match[1].endswith("Percent")
        elif _RULER.fullmatch(line.strip()) and index > 1 and is_quantified:
            columns, unit = _columns(line, lines[index - 2], lines[index - 1])
        elif line.lstrip().startswith(("Totals", "====")):
            columns = {}
        elif columns and re.match(r"\s*\d", line) and not _is_internal_standard(line[columns["type"]]):
            amount = line[columns["amount"]].strip()
            results.add(
                index + 1,
                sample,
                line[columns["name"]],
                NOT_DETECTED if amount == "-" else amount,
                unit,
            )
    return results


def _columns(ruler: str, headings: str, units: str) -> tuple[dict[str, slice], str]:
    """The ruler's bars mark the columns, and the two lines above it name them."""
    bars = [match.start() for match in re.finditer(r"\|", ruler)]
    spans = [slice(start, end) for start, end in zip([0, *bars], [*bars, None], strict=True)]
    named = {headings[span].casefold().split()[-1]: span for span in spans if headings[span].strip()}
    if "amount" not in named or "name" not in named:
        return {}, ""
    columns = {"amount": named["amount"], "name": slice(named["name"].start, None), "type": named.get("type", slice(0))}
    return columns, units[named["amount"]].strip(" []")


def _is_internal_standard(peak_type: str) -> bool:
    return "I" in peak_type
