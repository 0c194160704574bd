"""Shows a calculator's answer."""

from decimal import Decimal

from django import template

from calculations import reports
from pages import charts

register = template.Library()
register.filter("result_lines", reports.result_lines)
register.filter("lvp_plot", charts.lvp_plot)


@register.filter
def shares_chart(shares: list[dict[str, str]]) -> charts.BarChart:
    bars = [
        charts.Bar(each["name"], Decimal(each["share_percent"]), [each["percent"], each["mir"], each["share_percent"]])
        for each in shares
    ]
    return charts.BarChart("Each compound’s share of the reactivity", ["Compound", "Weight %", "MIR", "Share, %"], bars)
