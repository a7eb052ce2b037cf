"""Lays tables out with arms across, tests beside their lines, and listings as they are."""

from __future__ import annotations

import itertools
from typing import Iterable, Iterator, Sequence

from comparisons.agreement.outcome import Outcome, Row
from comparisons.plan.model import Plan
from comparisons.report.tables.fields import Field, marked
from comparisons.report.tables.grid import GAP, HEADING, INNER, OUTER, Grid, Heading, Line, Printed
from comparisons.report.tables.parts import Keys, Part
from comparisons.report.tables.style import Style
from comparisons.report.values import counted, keys_phrase, worth_reading

ANY_TERM = "(any)"


def lay_out(plan: Plan, outcome: Outcome, parts: list[Part]) -> list[Grid]:
    sheets = [
        _Sheet(plan, outcome, part)
        for part in parts
        if not part.declared.bookkeeping or part.flagged or part.production
    ]
    sheets.sort(
        key=lambda sheet: sheet.part.declared.bookkeeping or sheet.part.declared.subject_rows
    )
    if len(sheets) > 1:
        main, tests = sheets[:2]
        if tests.part.declared.beside and main.has_lines_for(tests.part):
            main.tests = sheets.pop(1)
    return [sheet.pivoted() if sheet.part.across else sheet.flat() for sheet in sheets]


class _Sheet:
    def __init__(self, plan: Plan, outcome: Outcome, part: Part) -> None:
        self.part, self.output = part, outcome.output
        self.style = Style(plan, outcome, part)
        self.tests: _Sheet | None = None
        population = outcome.python.table("population")
        self.sizes = (
            dict(zip(population.keys["arm"], population.statistics["population_size"]))
            if population
            else {}
        )
        self.shown = [row for keys in part.chosen for row in part.blocks[keys]]
        in_order = (
            row for keys, rows in part.blocks.items() if keys in part.chosen for row in rows
        )
        statistics = dict.fromkeys(cell.statistic for row in in_order for cell in row.cells)
        self.fields = self.style.fields(list(statistics), self.silent_statistics())
        self.column_of = part.pick(part.across)
        self.columns = self.column_order()
        self.flagged = set(part.flagged)
        self.read = worth_reading(part.down, part.blocks) if part.across else []

    def silent_statistics(self) -> tuple[str, ...]:
        """A denominator that is the heading's N, and events that are one to a subject."""
        if "percent" not in self.part.declared.statistics:
            return ()
        same = {
            "denominator": "arm" in self.part.across,
            "events": "events" in self.part.declared.quiet,
        }
        for row in self.shown:
            values = {cell.statistic: cell.python for cell in row.cells}
            same["denominator"] &= values.get("denominator") == self.sizes.get(
                row.keys.get("arm", "")
            )
            same["events"] &= values.get("events") == values.get("n")
        return tuple(name for name, silent in same.items() if silent)

    def column_order(self) -> list[Keys]:
        if not self.part.across:
            return [()]
        seen = list(dict.fromkeys(self.column_of(row.key_values) for row in self.part.rows))
        if self.part.across[0] != "arm":
            return seen
        levels = (self.output.definition["treatment"] or {}).get("levels", [])
        arms = list(dict.fromkeys([*levels, *(column[0] for column in seen)]))
        return sorted(seen, key=lambda column: arms.index(column[0]))

    def has_lines_for(self, tests: Part) -> bool:
        size = len(tests.down)
        if not self.part.across or self.part.down[:size] != tests.down:
            return False
        return set(tests.flagged) <= {keys[:size] for keys in self.part.chosen}

    def printed(self, row: Row | None, fields: Sequence[Field]) -> list[Printed]:
        if row is None:
            return [""] * len(fields)
        cells = {cell.statistic: cell for cell in row.cells}
        formats, write = self.style.formats(row), self.style.writer.write
        texts = [write(field, cells, formats) for field in fields]
        production = self.part.production.get(row.key_values, {})
        if not production and not self.flagged:
            return [*texts]
        return [marked(text, field, cells, production) for text, field in zip(texts, fields)]

    def by_column(self, keys: Keys) -> list[list[Printed]]:
        rows = {self.column_of(row.key_values): row for row in self.part.blocks.get(keys, ())}
        return [self.printed(rows.get(column), self.fields) for column in self.columns]

    def runs(self) -> Iterator[tuple[list[Keys], Line | None]]:
        """Each run of blocks that is shown, or in its place a line that says what is not."""
        for chosen, run in itertools.groupby(self.part.blocks, self.part.chosen.__contains__):
            blocks = list(run)
            if chosen:
                yield blocks, None
                continue
            rows = sum(len(self.part.blocks[keys]) for keys in blocks)
            among = (
                "with differences among them"
                if self.flagged.intersection(blocks)
                else "all agreeing"
            )
            text = f"Not shown: {counted(rows, 'row')}, {among}. See results.csv."
            yield [], Line([text], style=GAP)

    def flat(self) -> Grid:
        lines: list[Line] = []
        for blocks, gap in self.runs():
            rows = (self.part.blocks[keys][0] for keys in blocks)
            lines += [Line(row.key_values, self.printed(row, self.fields)) for row in rows]
            lines += [gap] if gap else []
        headings = [Heading(field.label) for field in self.fields]
        is_listing = self.part.declared.subject_rows
        return Grid(self.style.title, self.part.key_names, headings, lines, is_listing=is_listing)

    def pivoted(self) -> Grid:
        lines: list[Line] = []
        for blocks, gap in self.runs():
            lines += [gap] if gap else self.lines(blocks)
        headings, groups = self.headings()
        title = self.style.title
        if len(self.fields) == 1 and (self.fields[0].is_count or self.fields[0].label == "p-value"):
            title += f", {self.fields[0].label}"
        # The engines' own keys are in lower case, and need no naming.
        if by := [name for name in self.part.down if not name.islower()]:
            title += f", by {', '.join(by)}"
        return Grid(title, [""], headings, lines, groups)

    def headings(self) -> tuple[list[Heading], list[Heading]]:
        def named(value: str, span: int = 1) -> Heading:
            size = self.sizes.get(value) if self.part.across[0] == "arm" else None
            return Heading(value, f"N = {size:.0f}" if isinstance(size, float) else "", span)

        before = self.part.declared.prefixes.get(self.part.across[-1], "")
        if len(self.part.across) > 1:
            arms = itertools.groupby(column[0] for column in self.columns)
            groups = [named(arm, len(list(run))) for arm, run in arms]
            return [Heading(before + column[1]) for column in self.columns], groups
        headings = [named(before + column[0]) for column in self.columns]
        if tests := self.tests:
            headings += [Heading(f.label, "".join(c)) for c in tests.columns for f in tests.fields]
        return headings, []

    def lines(self, blocks: Iterable[Keys]) -> Iterator[Line]:
        heading, tested = "", None
        for keys in blocks:
            beside: list[Printed] = []
            if self.tests:
                test = keys[: len(self.tests.part.down)]
                beside = [cell for column in self.tests.by_column(test) for cell in column]
                beside, tested = [""] * len(beside) if test == tested else beside, test
            above, labels, style = self.labels(keys)
            if above != heading and above:
                yield Line([above], style=HEADING)
            heading = above
            for label, cells in zip(labels, zip(*self.by_column(keys))):
                yield Line([label], [*cells, *beside], style)
                beside = [""] * len(beside)

    def phrase(self, keys: Keys) -> str:
        """Of a block's first keys."""
        places = [place for place in self.read if place < len(keys)]
        return keys_phrase([self.part.down[i] for i in places], [keys[i] for i in places])

    def labels(self, keys: Keys) -> tuple[str, list[str], str]:
        """The heading above a block, the label of each of its lines, and their style."""
        names = self.part.down
        if len(self.fields) > 1 or not keys:
            style = INNER if keys else ""
            return self.phrase(keys), [field.label for field in self.fields], style
        terms = [t for t in self.output.options.get("terms", ()) if t in names]
        if terms and not self.part.declared.bookkeeping:
            return self.term_labels(keys, names.index(terms[0]), len(terms))
        above = self.phrase(keys[:-1])
        label = self.part.declared.prefixes.get(names[-1], "") + (keys[-1] or "(missing)")
        return above, [label], INNER if above else ""

    def term_labels(self, keys: Keys, start: int, count: int) -> tuple[str, list[str], str]:
        group = self.phrase(keys[:start])
        terms = [term for term in keys[start : start + count] if term != ANY_TERM]
        grade = keys[start + count :]
        if grade:
            return " · ".join(filter(None, [group, *(terms or ["Any"])])), [grade[0]], INNER
        if len(terms) < count:
            return group, [" · ".join(terms) or "Any"], OUTER
        outer = (*keys[: start + count - 1], ANY_TERM)
        if count > 1 and outer not in self.part.chosen:
            return group, [" · ".join(terms)], INNER
        return group, terms[-1:], INNER if count > 1 else ""
