"""The pieces that pages are put together from."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from pages.views import Link

register = template.Library()

_TONES = {
    "success": (
        "Complies|Verified|Agrees|Answered|Settled|Sent|Granted|Ready|Passed|Paid|Confirmed|Approved|No violation|Done"
    ),
    "danger": (
        "Exceeds|Overdue|Enforcement|Differs|Found but not declared|Failed|Rejected|Late|Could not be delivered|Refused"
    ),
    "warning": "Awaiting verification|Unsettled|Not confirmed|Outdated|To do|No limit applies|Awaiting a decision|"
    "Awaiting approval|Not sent: no mail server|Confidential",
    "quiet": "Closed|Withdrawn|Corrected|Draft|If needed|Not measured|No longer needed|Sent back",
}
_TONE_OF = {word: tone for tone, words in _TONES.items() for word in words.split("|")}


@register.filter
def tag(status: object) -> str:
    """A status is always a word. Its color only repeats it."""
    return format_html('<span class="tag {}">{}</span>', _TONE_OF.get(str(status), ""), status) if status else ""


@register.filter
def link(row: Any) -> str:
    target = row if isinstance(row, Link) else Link.of(row)
    return format_html('<a href="{}">{}</a>', target.url, target.label)


@register.simple_tag(takes_context=True)
def button(
    context: template.Context, label: str, name: str, *args: object, style: str = "secondary", **query: Any
) -> str:
    """A link to an action, for those whose role may take it."""
    target = Link.to(label, name, *args, **query)
    if not target.is_open_to(context["user"]):
        return ""
    return format_html('<a class="button {}" href="{}">{}</a>', style, target.url, label)


@register.simple_tag
def facts(pairs: Iterable[tuple[str, object]]) -> str:
    rows = (
        (label, link(value) if isinstance(value, Link) else value) for label, value in pairs if value not in (None, "")
    )
    return format_html('<dl class="facts">{}</dl>', format_html_join("", "<dt>{}</dt><dd>{}</dd>", rows))


@register.simple_block_tag
def table(content: SafeString, label: str, *headings: str) -> str:
    """Wraps rows. A heading that begins with ">" stands over figures, and one with "_" is read out but not shown."""
    cells = [
        format_html(
            '<th scope="col" class="{}"><span class="{}">{}</span></th>',
            "figure" * heading.startswith(">"),
            "visually-hidden" * heading.startswith("_"),
            heading.lstrip(">_"),
        )
        for heading in headings
    ]
    return format_html(
        '<div class="scroll" role="region" aria-label="{}, as a table" tabindex="0">'
        "<table><thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>",
        label,
        format_html_join("", "{}", ([cell] for cell in cells)),
        content,
    )
