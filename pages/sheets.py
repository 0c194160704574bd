"""A form for any `methods.inputs.Input`, so that a new method or assay needs no form of its own.

A field is named by its path, as a refusal names it: `compounds[2].percent`.
"""

import re
import types
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from django import forms
from pydantic import BaseModel

from methods.refusal import Refusal

_MOST_ROWS = 300
_FIRST_ROWS, _MORE_ROWS = 3, 5


@dataclass
class Node:
    """`kind` is "field", "group", "list" (of single values), "grid" (of rows) or "repeat" (of groups)."""

    kind: str
    name: str
    path: str
    title: str
    hint: str = ""
    children: list["Node"] = field(default_factory=list)
    default: object = None
    bound: Any = None


class SheetForm(forms.Form):
    """`resolve` turns a substance's name into its CAS number."""

    def __init__(
        self,
        *args: Any,
        model: type[BaseModel],
        resolve: Callable[[str], str],
        values: dict[str, Any] | None = None,
        without: Collection[str] = (),
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.own_fields = list(self.fields)
        self._resolve, self._without = resolve, without
        self._typed_at: dict[str, str] = {}
        self.initial = {**self.initial, **dict(_flat(values or {}, ""))}
        self.nodes = self._nodes(model, "", "")

    def plain_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.own_fields if name in self.fields]

    def values(self) -> dict[str, Any]:
        """What was typed, without what was left empty."""
        return self._object(self.nodes, "")

    def show(self, refusal: Refusal) -> None:
        """At the field that it names, or at the first field of the table or group that it names."""
        path = self._typed_at.get(refusal.key, refusal.key)
        inside = (name for name in self.fields if name == path or name.startswith((f"{path}[", f"{path}.")))
        name = next(inside, None) if path else None
        self.add_error(name, refusal.cause if name else str(refusal))

    def _nodes(self, model: type[BaseModel], prefix: str, within: str) -> list[Node]:
        nodes = []
        for name, info in model.model_fields.items():
            if prefix or name not in self._without:
                node = Node(
                    "field", name, prefix + name, info.title or name, info.description or "", default=info.default
                )
                self._fill(node, _bare(info.annotation), within)
                nodes.append(node)
        return nodes

    def _fill(self, node: Node, kind: Any, within: str) -> None:
        if get_origin(kind) is list:
            item = _bare(get_args(kind)[0])
            for index in range(self._row_count(node.path, item)):
                row = Node("field", "", f"{node.path}[{index}]", f"{node.title} {index + 1}")
                self._fill(row, item, within)
                node.children.append(row)
            node.kind = "list" if not _is_model(item) else "repeat" if _has_lists(item) else "grid"
        elif _is_model(kind):
            node.kind = "group"
            is_row = node.path.endswith("]")
            node.children = self._nodes(kind, f"{node.path}.", f"{within}{node.title}: " if is_row else within)
        else:
            self.fields[node.path] = _field(node, kind, within + node.title)
            node.bound = self[node.path]

    def _row_count(self, path: str, item: Any) -> int:
        pattern = re.compile(re.escape(path) + r"\[([0-9]{1,3})\]")
        shown = max(
            (int(match[1]) + 1 for key in self.data or self.initial if (match := pattern.match(key))), default=0
        )
        if self.is_bound:
            return min(max(shown, 1) + _MORE_ROWS * (self.data.get("more") == path), _MOST_ROWS)
        first = 2 if _is_model(item) and _has_lists(item) else 14 if "points" in path else _FIRST_ROWS
        return max(first, shown + 1)

    def _object(self, nodes: list[Node], prefix: str) -> dict[str, Any]:
        return {node.name: value for node in nodes if (value := self._value(node, prefix + node.name))}

    def _value(self, node: Node, key: str) -> Any:
        """`key` is the node's path once empty rows are dropped."""
        self._typed_at[key] = node.path
        if node.kind == "group":
            return self._object(node.children, f"{key}.")
        if node.kind != "field":
            rows: list[Any] = []
            for child in node.children:
                rows += filter(None, [self._value(child, f"{key}[{len(rows)}]")])
            return rows
        value = self.cleaned_data.get(node.path)
        if node.name == "cas" and value:
            return self._resolve(value)
        return None if value == node.default else value


def _field(node: Node, kind: Any, label: str) -> forms.Field:
    common: dict[str, Any] = {"label": label, "help_text": node.hint, "required": False}
    named = {"aria-label": label}
    if kind is bool:
        return forms.BooleanField(**common, widget=forms.CheckboxInput(named))
    if get_origin(kind) is Literal:
        choices = [(each, each) for each in get_args(kind)]
        blank = [] if node.default in get_args(kind) else [("", "Choose")]
        return forms.ChoiceField(**common, choices=blank + choices, widget=forms.Select(named))
    attrs = {"list": "substances"} if node.name == "cas" else {} if kind is str else {"inputmode": "decimal"}
    return forms.CharField(**common, max_length=200, widget=forms.TextInput(named | attrs | {"autocomplete": "off"}))


def _bare(annotation: Any) -> Any:
    """Without `Annotated` and `| None`."""
    while get_origin(annotation) in (Annotated, Union, types.UnionType):
        annotation = get_args(annotation)[0]
    return annotation


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _has_lists(model: type[BaseModel]) -> bool:
    return any(get_origin(_bare(info.annotation)) is list for info in model.model_fields.values())


def _flat(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, each in value.items():
            yield from _flat(each, f"{path}.{name}".removeprefix("."))
    elif isinstance(value, list):
        for index, each in enumerate(value):
            yield from _flat(each, f"{path}[{index}]")
    else:
        yield path, value
