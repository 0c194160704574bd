"""A formulation's rows as they were written: what a file, pasted cells and the portal's table all become."""

import re
from collections.abc import Iterator

from methods.inputs import MOST_ROWS
from tables.errors import UnreadableFile
from tables.headers import Table, cell_at, find_table, words
from tables.numbers import NUMBER, NumberStyle, NumericCell, plain_text
from tables.reader import Sheet, read_sheets

# Each value is a cell's text. `row` is the row's number in its file.
Line = dict[str, str]

FLAGS = ("fragrance", "propellant", "solid", "exempt", "confidential")
DETAILS = ("lvp_basis", "lvp_percent", "water_percent", "bin")
TEMPLATE_HEADER = {
    "name": "Ingredient",
    "cas": "CAS number",
    "amount": "Weight %",
    "fragrance": "Fragrance",
    "propellant": "Propellant",
    "solid": "Solid",
    "exempt": "Exempt",
    "lvp_basis": "LVP-VOC basis",
    "lvp_percent": "LVP-VOC share %",
    "water_percent": "Water in solution %",
    "bin": "Hydrocarbon bin",
    "confidential": "Confidential",
}

_ROLES = {
    "cas": r"^(cas|casrn|casno)\b|\bcas (no|number|rn)\b",
    **{flag: rf"^(is )?{flag}( y n| yes no)?$" for flag in FLAGS},
    "lvp_percent": r"^lvp\b.*(share|%)",
    "lvp_basis": r"^lvp\b",
    "water_percent": r"^water (in|content)\b",
    "bin": r"^(hydrocarbon )?bin$",
    "other": (
        r"\b(tlv|pel|twa|stel|ppm|ld50|voc|ec|einecs|supplier|function|cost|price|purity|active|density|g|kg|lbs?)\b"
    ),
    "least": r"\b(min|minimum|lower|low|from|greater than|more than)\b",
    "most": r"\b(max|maximum|upper|high|less than|up to)\b|^(% )?to( %)?$",
    "volume": r"\b(v v|vol|volume)\b",
    "amount": (
        r"%|\b(percent|percentage|pct|wt|w w|concentration|conc|amount|proportion|content|range)\b|^(weight|quantity)$"
    ),
    "name": r"\b(ingredients?|components?|chemicals?|substances?|materials?|compounds?|constituents?|inci)\b",
    "other_name": r"\b(name|description|identity|product)\b",
}
_NOT_AN_INGREDIENT = re.compile(
    r"(sub ?|grand )?totals?\b(?! petroleum).*|sum( of .*)?:?|(foot)?notes?\b.*|"
    r"(max(imum)? |actual |regulatory )?vocs?\b.*|volatile organic.*"
)
_TOTAL_OR_UNIT = re.compile(r"100([.,]0*)? ?%?|[(\[]?(%|wt\.? ?%|% ?w/w|w/w|percent)[)\]]?", re.I)
_LONE_NUMBER = re.compile(rf"{NUMBER} ?%?")


def lines_from_file(content: bytes, name: str = "") -> list[Line]:
    sheets = read_sheets(content, name, max_rows=MOST_ROWS)
    tables = [table for sheet in sheets if (table := _find(sheet))]
    found = [(table, lines) for table in tables if (lines := list(_lines(table)))]
    if not found:
        raise UnreadableFile(
            "The table has no ingredients."
            if tables
            else "No table of ingredients was found. It needs a header row with an ingredient and an amount, "
            "such as: Ingredient, CAS number, Weight %."
        )
    if len(found) > 1:
        names = " and ".join(f"“{table.sheet.name}”" for table, _ in found[:3])
        raise UnreadableFile(f"The sheets {names} each hold a formulation. Send this product's alone.")
    if len(found[0][1]) > MOST_ROWS:
        raise UnreadableFile(f"The table has more than {MOST_ROWS:,} ingredients.")
    return found[0][1]


def _find(sheet: Sheet) -> Table | None:
    def is_enough(roles: set[str]) -> bool:
        return bool(roles & {"name", "other_name", "cas"} and roles & {"amount", "least", "most", "volume"})

    table = find_table(sheet, _ROLES, is_enough)
    if table and len(amounts := table.columns.get("amount", [])) > 1:
        # "Amount" beside "Weight %" is a batch weight. Two percentages are a choice that is not ours.
        percents = [index for index in amounts if re.search(r"%|percent", table.header[index].casefold())]
        if len(percents) != 1:
            headings = " and ".join(f"“{table.header[index]}”" for index in amounts[:3])
            raise UnreadableFile(f"Row {table.header_row}: {headings} could each be the amount. Keep one.")
        table.columns["amount"] = percents
    return table


def _lines(table: Table) -> Iterator[Line]:
    for number, row in _in_one_style(table):
        name = table.cell(row, "name") or table.cell(row, "other_name")
        cas, amount = table.cell(row, "cas"), _amount(table, row)
        if not (name or cas or amount) or _is_remark(row, name, cas, amount):
            continue
        if table.overflows(row):
            cause = "has more cells than the header. Put quotation marks around a name or number with a comma"
            raise UnreadableFile(f"Row {number} {cause}.")
        details = {role: text for role in (*FLAGS, *DETAILS) if (text := table.cell(row, role))}
        yield {"row": str(number), "name": " ".join(name.split()), "cas": cas, "amount": amount, **details}


def _in_one_style(table: Table) -> list[tuple[int, list[str]]]:
    """A line is only text, so numeric amounts take the decimal comma of the text cells beside them."""
    rows = list(table.body())
    columns = [table.columns[role][0] for role in ("amount", "least", "most") if role in table.columns]
    if NumberStyle.of(cell_at(row, index) for _, row in rows for index in columns).decimal != ",":
        return rows

    def written(index: int, cell: str) -> str:
        return cell.replace(".", ",") if index in columns and isinstance(cell, NumericCell) else cell

    return [(number, [written(*each) for each in enumerate(row)]) for number, row in rows]


def _is_remark(row: list[str], name: str, cas: str, amount: str) -> bool:
    """A total, a row of units, a footnote or a VOC statement."""
    if re.search(r"\d{2}-\d{2}-\d", cas) and name:
        return False
    label = plain_text(name or next(filter(None, row))).casefold()
    if not name and not cas:
        return bool(_TOTAL_OR_UNIT.fullmatch(amount) or _NOT_AN_INGREDIENT.fullmatch(label))
    is_sentence = not amount and (label.startswith(("*", "†", "#", "(")) or label.count(" ") > 7)
    return is_sentence or bool(_NOT_AN_INGREDIENT.fullmatch(label))


def _amount(table: Table, row: list[str]) -> str:
    """The amount in one cell, with what its heading says of it."""
    if text := table.cell(row, "amount"):
        return text
    least, most = table.cell(row, "least"), table.cell(row, "most")
    heading = words(table.heading("least") + " " + table.heading("most"))
    by_volume = " by volume" if re.search(_ROLES["volume"], heading) else ""
    if least and most:
        return (least if least == most else f"{least} - {most}") + by_volume
    if text := least or most:
        is_bare = _LONE_NUMBER.fullmatch(plain_text(text)) and not re.search(r"min.*max|max.*min", _both(table))
        return (f"{'≥' if least else '≤'} {text}" if is_bare else text) + by_volume
    volume = cell_at(row, table.columns["volume"][0]) if "volume" in table.columns else ""
    return f"{volume} by volume" if volume else ""


def _both(table: Table) -> str:
    """The heading of a column that holds whole ranges, such as "Min-max %"."""
    return words(table.heading("least")) if "most" not in table.columns else ""
