"""Shares a page's width among a table's columns.

Typst's automatic columns lay out each cell several times, and let one long word crowd out the rest.
"""

from collections.abc import Sequence

_PADDING = 3
_LONGEST_WHOLE_WORD = 22
_LONGEST_LINE = 70


def column_widths(header: Sequence[str], rows: Sequence[Sequence[str]], page_width: int) -> list[float]:
    """In characters. Each column gets room for its longest word; the rest goes to those that would wrap."""
    if any(len(row) != len(header) for row in rows):
        raise ValueError(f"Each row must have {len(header)} cells, as the header has.")
    least, wanted = [], []
    for cells in zip(header, *rows, strict=True):
        word = max((len(word) for cell in cells for word in cell.split()), default=1)
        least.append(min(word, _LONGEST_WHOLE_WORD) + _PADDING)
        wanted.append(min(max(1, *map(len, cells)), _LONGEST_LINE) + _PADDING)
    if sum(wanted) <= page_width:
        return [width * page_width / sum(wanted) for width in wanted]
    if sum(least) >= page_width:
        return [width * page_width / sum(least) for width in least]
    share = (page_width - sum(least)) / (sum(wanted) - sum(least))
    return [low + (high - low) * share for low, high in zip(least, wanted, strict=True)]
