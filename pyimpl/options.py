"""The types of the plan's values that several steps and methods take. See docs/engines.md."""

from __future__ import annotations

from typing import Any, Literal, Mapping, TypedDict, Union

Tree = Mapping[str, Any]
Unmatched = Union[Literal["allow", "refuse"], None]
# False stands for the plan's `none`, and None for an option that was left out.
ColumnOrNone = Union[str, Literal[False], None]


class SortKey(TypedDict):
    column: str
    descending: bool


class Interval(TypedDict):
    lower: float | None
    upper: float | None
    lower_closed: bool
    upper_closed: bool


class Criterion(TypedDict):
    label: str
    among: Tree | None
    when: Tree


class OtherRows(TypedDict):
    dataset: str
    where: Tree | None
