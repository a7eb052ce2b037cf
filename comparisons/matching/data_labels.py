"""What an output's data say about their own columns and values."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class DataLabels:
    """Plain data, so that it can be cached. running/data_labels.py collects it."""

    # Each column's labels, from its file and from define.xml.
    columns: dict[str, list[str]] = field(default_factory=dict)
    # By column and value: the same row's PARAM for a PARAMCD, and the code list's decode.
    values: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    # By column and value: the group that the value is in, such as a parameter's category.
    groups: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    # What every selected row has in common, such as `Week 24`, and what no selected row has.
    selected: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    # The `by` columns that divide the population too.
    divide_population: list[str] = field(default_factory=list)
