"""A period's figures for the agency's board."""

import io
from decimal import Decimal, InvalidOperation

from django.template.loader import render_to_string
from django.utils.text import Truncator

from accounts.models import Agency
from cases.dashboards.figures import Figures
from pages.charts import BarChart
from pages.views import Link
from records.pdf.document import Document
from tables.writer import write_xlsx

_ROW_HEIGHT = 18


def board_pdf(figures: Figures) -> bytes:
    document = Document("Enforcement report", Agency.current().letterhead, _scope(figures))
    document.facts((stat.label, stat.value) for stat in figures.totals())
    for chart in _charts(figures):
        document.heading(chart.title)
        if chart.bars:
            bars = [
                (Truncator(bar.label).chars(40), length, part, _ROW_HEIGHT * index)
                for index, (bar, length, part) in enumerate(chart.rows())
            ]
            svg = render_to_string("dashboards/bars.svg", {"bars": bars, "height": _ROW_HEIGHT * len(bars)})
            legend = "The dark part was in violation, or above its limit." * any(bar.part for bar in chart.bars)
            caption = [f"{chart.header[1]}, by {chart.header[0].lower()}.", legend, chart.note]
            document.chart(svg, " ".join(filter(None, caption)))
        document.table(chart.header, _rows(chart), figures=range(1, len(chart.header)))
    return document.render()


def board_workbook(figures: Figures) -> bytes:
    totals: list[list[object]] = [
        ["Scope", _scope(figures)],
        *([stat.label, _typed(stat.value)] for stat in figures.totals()),
    ]
    sheets = {
        chart.title.removeprefix("Samples and violations ").capitalize(): (
            chart.header,
            [[row[0], *map(_typed, row[1:])] for row in _rows(chart)],
        )
        for chart in _charts(figures)
    }
    out = io.BytesIO()
    write_xlsx(out, {"Totals": (["Figure", "Value"], totals), **sheets})
    return out.getvalue()


def _scope(figures: Figures) -> str:
    return f"{figures.since} to {figures.until}; {figures.rule_set or 'all rule sets'}"


def _charts(figures: Figures) -> list[BarChart]:
    return [*figures.period_charts(), *figures.present_charts()]


def _rows(chart: BarChart) -> list[list[object]]:
    return [[bar.label, *(cell.label if isinstance(cell, Link) else cell for cell in bar.cells)] for bar in chart.bars]


def _typed(value: object) -> object:
    """A figure as a number, so that a spreadsheet can add it up."""
    try:
        return Decimal(str(value).replace(",", "").lstrip("$"))
    except InvalidOperation:
        return value
