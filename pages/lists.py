"""Lists that sort, filter, page and export, and keep all of that in the address."""

from functools import cached_property
from typing import Any, ClassVar

import django_filters
import django_tables2
from django.core.paginator import InvalidPage
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from pages.exports import FORMATS, export_response
from pages.views import Link, Page

ROWS_PER_PAGE = 20
# An offset past this would overflow the database's integers.
LAST_PAGE = 1_000_000


class ListPage(Page):
    template_name = "pages/list.html"
    table_class: ClassVar[type[django_tables2.Table]]
    filterset_class: ClassVar[type[django_filters.FilterSet] | None] = None
    # Each column's heading, with its lookup for `values_list`.
    export_columns: ClassVar[dict[str, str]] = {}
    # Buttons under the list, by route. The route gets the ticked rows as `?selected=1&selected=2`.
    bulk_actions: ClassVar[dict[str, str]] = {}
    empty_text = "There is nothing here yet."

    def get_queryset(self) -> QuerySet:
        """Starts from `visible_to`, and has a default order."""
        raise NotImplementedError

    @cached_property
    def filterset(self) -> django_filters.FilterSet | None:
        if self.filterset_class is None:
            return None
        return self.filterset_class(self.request.GET, self.get_queryset(), request=self.request)

    @property
    def is_filtered(self) -> bool:
        return bool(self.filterset and self.filterset.form.has_changed())

    def linked_filters(self) -> list[object]:
        """The rows that a link has narrowed the list to, which its form does not show."""
        if self.filterset is None or not self.filterset.is_valid():
            return []
        form = self.filterset.form
        return [value for field in form.hidden_fields() if (value := form.cleaned_data[field.name])]

    @cached_property
    def rows(self) -> QuerySet:
        if self.filterset is None:
            return self.get_queryset()
        return self.filterset.qs if self.filterset.is_valid() else self.get_queryset().none()

    def allowed_bulk_actions(self) -> list[Link]:
        return self.permitted(Link.to(label, name) for name, label in self.bulk_actions.items())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.notices: list[str] = []
        table = self._sorted_table()
        if kind := request.GET.get("export"):
            if kind not in FORMATS or not self.export_columns:
                self.notices.append(f"This list cannot be exported as “{kind}”.")
            elif self.filterset is None or self.filterset.is_valid():
                return export_response(self.get_title(), table.data.data, self.export_columns, kind)
        return self._show(table)

    def _sorted_table(self) -> django_tables2.Table:
        table = self.table_class(self.rows)
        if sort := self.request.GET.get("sort"):
            name = sort.removeprefix("-")
            if name in table.columns and table.columns[name].orderable:
                table.order_by = sort
                # Without a tie-break, a row could show on two pages or on none.
                rows = table.data.data
                table.data.data = rows.order_by(*rows.query.order_by, "-pk" if sort != name else "pk")
            else:
                self.notices.append(f"This list cannot be sorted by “{sort}”. It is in its usual order.")
        return table

    def _show(self, table: django_tables2.Table) -> HttpResponse:
        # The lazy paginator never counts, so a long list costs no more than a short one.
        paginator = django_tables2.LazyPaginator(table.rows, ROWS_PER_PAGE)
        number = self.request.GET.get("page", "1")
        try:
            page = paginator.page(min(int(number) or -1, LAST_PAGE))
        except (InvalidPage, ValueError):
            self.notices.append(f"This list has no page “{number}”. Here is its first page.")
            page = paginator.page(1)
        count = self.rows.count() if self.is_filtered else None
        return self.render_to_response(self.get_context_data(table=table, page=page, count=count))
