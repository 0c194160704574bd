from django import template
from django.utils.formats import localize
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django_tables2.rows import BoundRow

from pages.columns import FigureColumn

register = template.Library()

_FIGURE = SafeString(' class="figure"')


@register.filter
def cells(row: BoundRow) -> str:
    """In Python, which is quicker than a template's loop over every cell."""
    shown = ((_FIGURE if isinstance(each.column, FigureColumn) else "", localize(cell)) for each, cell in row.items())
    return format_html_join("", "<td{}>{}</td>", shown)
