"""The editable table of ingredients. It shows one page of rows, and merges what comes back into all of them."""

from collections.abc import Mapping
from typing import Any

from formulations.reading.lines import DETAILS, FLAGS, Line
from formulations.reading.reading import ADVISORY, Reading, Row
from methods.declared.ranges import Span

ROWS_PER_PAGE = 100
_BLANK_ROWS = 3
_LONGEST_CELL = 300
_MAIN = ("name", "cas", "amount")


def merged(lines: list[Line], posted: Mapping[str, Any]) -> dict[int, Line]:
    """Every row by its old position, with the posted cells in. An emptied row is gone."""
    rows = dict(enumerate(lines))
    for index in range(len(lines) + 2 * _BLANK_ROWS):
        if f"{index}-name" in posted:
            cells = {name: _text(posted.get(f"{index}-{name}", "")) for name in (*_MAIN, *FLAGS, *DETAILS)}
            rows[index] = {name: text for name, text in cells.items() if text or name in _MAIN}
            if f"{index}-remove" in posted or not any(cells[name] for name in _MAIN):
                del rows[index]
    return rows


def renumbered(rows: Mapping[int, Line]) -> list[Line]:
    """From the first edit on, a row's number is its place in the table, not in the file."""
    return [{name: text for name, text in line.items() if name != "row"} for line in rows.values()]


def repair(rows: dict[int, Line], reading: Reading, wanted: str) -> None:
    """Takes the repair offered for one cell, named as "3-cas", or all of them."""
    for index, row in zip(rows, reading.rows, strict=True):
        for cell, problem in row.problems:
            if problem.repair and (wanted == f"{index}-{cell}" or (wanted == "all" and problem.code not in ADVISORY)):
                rows[index][cell] = problem.repair


def page_count(lines: list[Line]) -> int:
    return max(1, -(-len(lines) // ROWS_PER_PAGE))


def shown_rows(reading: Reading, page: int) -> list[dict[str, Any]]:
    start, count = (page - 1) * ROWS_PER_PAGE, len(reading.rows)
    rows = [_shown(index, reading.rows[index]) for index in range(start, min(start + ROWS_PER_PAGE, count))]
    if start + ROWS_PER_PAGE >= count:
        blanks = _BLANK_ROWS if count else 2 * _BLANK_ROWS
        flags = [(flag, False, "") for flag in FLAGS]
        rows += [{"index": index, "number": "new", "flags": flags} for index in range(count, count + blanks)]
    return rows


def _shown(index: int, row: Row) -> dict[str, Any]:
    least, most = row.amount.least, row.amount.most
    # A box or a list cannot hold these, and saving would drop them unseen.
    unread = {cell: row.line[cell] for cell, _ in row.problems if cell in (*FLAGS, "lvp_basis")}
    return {
        "index": index,
        "number": row.number,
        "line": row.line,
        "details": row.details,
        "flags": [(flag, row.details.get(flag, False), unread.get(flag, "")) for flag in FLAGS],
        "unread_basis": unread.get("lvp_basis", ""),
        "has_faulty_detail": any(cell not in _MAIN and each.code not in ADVISORY for cell, each in row.problems),
        "summary": ", ".join(
            name.replace("lvp_basis", "LVP-VOC").removesuffix("_percent")
            for name in row.details
            if name != "lvp_percent"
        ),
        "substance": row.substance,
        "amount": "" if least is None or most is None else str(Span(least, most)),
        "problems": [(cell, problem, problem.code in ADVISORY) for cell, problem in row.problems],
    }


def _text(value: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in value[:_LONGEST_CELL]).strip()
