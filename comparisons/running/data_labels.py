"""Collects what the data call their columns and values, for matching delivered tables.

It runs in the Python engine's worker, through its `apply` request.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, Iterator

from comparisons.common.results import key_text
from comparisons.matching.data_labels import DataLabels
from comparisons.matching.vocabulary import TIME_WORDS
from comparisons.plan.model import Output

if TYPE_CHECKING:
    import pandas as pd

    from comparisons.running.python_side import PythonSide

_CODE_SUFFIX = re.compile(r"(?<=...)(CD|NUM|N|C)$")
_MOST_VALUES = 2000


def collect_labels(side: PythonSide, output_ids: list[str]) -> dict[str, dict[str, Any]]:
    """The fields of each output's `DataLabels`. An output that is refused has none."""
    from pyimpl.errors import Refusal

    outputs = [side.plan.outputs[name] for name in output_ids]
    collector, found = _Collector(side, outputs), {}
    for output in outputs:
        try:
            found[output.id] = vars(collector.labels_of(output))
        except Refusal:
            continue
    return found


def _partners(column: str) -> tuple[list[str], list[str]]:
    """The columns that CDISC pairs with this one, and those that group its values."""
    name = column.upper()
    stems = {name, _CODE_SUFFIX.sub("", name)}
    same = {stem + suffix for stem in stems for suffix in ("", "CD", "C")} - {name}
    groups = [f"PARCAT{n}" for n in (1, 2, 3)] if "PARAM" in stems else []
    groups += [stem[:2] + "CAT" for stem in stems if stem[2:] == "TEST"]
    return sorted(same), groups


class _Collector:
    def __init__(self, side: PythonSide, outputs: list[Output]) -> None:
        from comparisons.data.define_xml import find_define, read_define

        self.side, self.plan = side, side.plan
        folders = [source.path.parent for source in self.plan.inputs.values()]
        define = find_define(dict.fromkeys([*folders, self.plan.path.parent]))
        self.define = read_define(define) if define else {}
        columns = {column for output in outputs for column in output.definition["columns"]}
        self.wanted = {name for column in columns for names in _partners(column) for name in names}
        self._pairs: dict[tuple[str, str, str], dict[str, str]] = {}

    def labels_of(self, output: Output) -> DataLabels:
        found = DataLabels()
        if output.definition["dataset"] is None:
            return found
        datasets = list(
            dict.fromkeys([output.definition["dataset"], *self.plan.datasets_behind([output])])
        )
        selection = self.side.session.select(output.definition)
        for column in [name for name in selection.rows.columns if name != self.plan.subject]:
            same, groups = _partners(column)
            found.columns[column] = list(dict.fromkeys(self._column_labels(column, datasets)))
            found.values[column] = self._names(column, same, datasets)
            found.groups[column] = self._names(column, groups, datasets)
            self._add_decodes(found.values[column], column, datasets)
            self._add_selected(found, output, selection.rows[column])
        if population := output.definition["population"]:
            columns = self.side.session.dataset(population["dataset"]).columns
            found.divide_population = [by for by in output.definition["by"] if by in columns]
        return found

    def _definitions(self, column: str, datasets: list[str]) -> Iterator[Any]:
        for name in [name for name in datasets if name in self.plan.inputs]:
            stem = self.plan.inputs[name].path.name.partition(".")[0]
            defined = self.define.get(stem.upper()) or self.define.get(name.upper())
            if defined and column.upper() in defined.variables:
                yield defined.variables[column.upper()]

    def _column_labels(self, column: str, datasets: list[str]) -> Iterator[str]:
        for name in [name for name in datasets if name in self.plan.inputs]:
            labels = self.side.inputs.dataset(name).labels
            yield from (text for own, text in labels.items() if own.upper() == column.upper())
        yield from (own.label for own in self._definitions(column, datasets) if own.label)

    def _add_decodes(self, names: dict[str, list[str]], column: str, datasets: list[str]) -> None:
        for variable in self._definitions(column, datasets):
            for code, decode in variable.code_list.decodes.items() if variable.code_list else ():
                if decode:
                    names.setdefault(code, []).append(decode)

    def _has(self, dataset: str, *columns: str) -> bool:
        if dataset in self.plan.inputs:
            names = self.side.inputs.dataset(dataset).names
        else:
            names = list(self.side.session.dataset(dataset).columns)
        return {name.upper() for name in names}.issuperset(columns)

    def _column(self, dataset: str, column: str) -> pd.Series:
        """A run reads only the columns that the plan names, so a partner may need a second read."""
        if dataset in self.plan.inputs:
            read = self.side.inputs.dataset(dataset)
            if column not in map(str.upper, read.frame.columns):
                more = [name for name in read.names if name.upper() in {column, *self.wanted}]
                read = self.side.inputs.dataset(dataset, more)
            frame = read.frame
        else:
            frame = self.side.session.dataset(dataset)
        return frame[next(name for name in frame.columns if name.upper() == column)]

    def _names(self, column: str, partners: list[str], datasets: list[str]) -> dict[str, list[str]]:
        """From the output's own dataset, which comes first, or else from those behind it."""
        names: dict[str, list[str]] = {}
        for partner in partners:
            having = [name for name in datasets if self._has(name, column.upper(), partner)]
            for dataset in having[:1] if having[:1] == datasets[:1] else having:
                for value, text in self._paired(dataset, column.upper(), partner).items():
                    names[value] = list(dict.fromkeys([*names.get(value, ()), text]))
        return names

    def _paired(self, dataset: str, column: str, partner: str) -> dict[str, str]:
        """Each value's text in the partner column, where it has only one."""
        if (dataset, column, partner) not in self._pairs:
            texts, values = self._column(dataset, partner), self._column(dataset, column)
            both = values.to_frame("value").assign(text=texts).dropna().drop_duplicates()
            both = both.drop_duplicates("value", keep=False)
            is_coded = texts.dtype.kind not in "fMm" and values.dtype.kind not in "Mm"
            pairs = zip(map(key_text, both["value"]), both["text"])
            is_short = is_coded and len(both) <= _MOST_VALUES
            self._pairs[dataset, column, partner] = dict(pairs) if is_short else {}
        return self._pairs[dataset, column, partner]

    def _add_selected(self, found: DataLabels, output: Output, values: pd.Series) -> None:
        """Where all selected rows have one value, its names describe the output."""
        column = str(values.name)
        if values.dtype.kind in "Mm" or values.nunique(dropna=False) != 1 or values.isna().any():
            return
        own, names = key_text(values.iloc[0]), found.values[column]
        dataset = output.definition["dataset"]
        has_it = self._has(dataset, column.upper())
        whole = self._column(dataset, column.upper()) if has_it else values
        others = set(map(key_text, whole.dropna().unique()[:_MOST_VALUES])) - {own}
        is_text = values.dtype.kind != "f"

        def names_of(value: str) -> list[str]:
            if not (is_text or names) and "VIS" in column.upper():
                return [f"{word} {value}" for word in TIME_WORDS]
            return [*names.get(value, ()), *[value] * (is_text and len(value) > 1)]

        found.selected += [*names_of(own), *found.groups[column].get(own, ())]
        found.left_out += [name for value in sorted(others) for name in names_of(value)]
