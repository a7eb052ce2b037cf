"""What `--no-subject-rows` keeps out of a report. In doubt, a thing is withheld."""

from __future__ import annotations

import functools
import re
from typing import Any, Callable, Iterator

from comparisons.agreement.evidence import NOT_COMPARED, NOT_ESTIMABLE
from comparisons.agreement.outcome import Outcome
from comparisons.agreement.production_join import UNMATCHED
from comparisons.methods.declaration import PROGRAM
from comparisons.pipeline.run import Run
from comparisons.plan.model import Output
from comparisons.report.cautions import Listed
from comparisons.running.identifiers import identifier_columns

WITHHELD = "(withheld)"
_WORD = re.compile(r"[^\W_]+")
_FIGURES_OF_SUBJECTS = ("profiles", "residuals", "qq")
_COLUMNS_SHOWN = ("variables", "variable", "rows", "terms", "baseline", "value", "factors")
_KEYS_OF_GROUPS = frozenset(("arm", "contrast", "variable", "level", "visit", "term", "test"))
# The comparison's own messages that quote nothing from the data.
_HARMLESS = (
    "The accepted difference",
    NOT_ESTIMABLE,
    NOT_COMPARED,
    "The production file has no row",
)


class Disclosure:
    """Shows everything."""

    withholds = False

    def shows_table(self, output: Output, table: str, key_names: tuple[str, ...]) -> bool:
        return True

    def shows_figure(self, output: Output, figure: dict[str, Any]) -> bool:
        return True

    def shows_delivered(self, served: list[Outcome]) -> bool:
        """Whether a delivered table is shown, given the outputs that serve it."""
        return True

    def messages(self, outcome: Outcome) -> list[str]:
        return outcome.messages

    def from_data(self, texts: list[str], what: str) -> list[str]:
        """Free text written by an engine, a reader or the diagnosis."""
        return texts

    def caution(self, caution: Listed) -> Listed:
        return caution

    def from_plan(self, text: str) -> str:
        """Text that the user wrote."""
        return text

    def anywhere(self, text: str) -> str:
        """Any text of a report, in which a bare number may be a result and must stay."""
        return text

    def tree(self, tree: dict[str, Any]) -> dict[str, Any]:
        return tree


def _masker(identifiers: list[str]) -> Callable[[str], str]:
    """Replaces each identifier, in any case, wherever it is not part of a longer word."""
    by_last_word: dict[str, list[str]] = {}
    for name in identifiers:
        by_last_word.setdefault("".join(_WORD.findall(name.casefold())[-1:]), []).append(name)

    @functools.lru_cache(None)
    def masked(text: str) -> str:
        found = [
            n for word in {*_WORD.findall(text.casefold())} for n in by_last_word.get(word, ())
        ]
        if not found:
            return text
        names = "|".join(map(re.escape, sorted(found, key=len, reverse=True)))
        return re.sub(rf"(?<![^\W_])(?:{names})(?![^\W_])", WITHHELD, text, flags=re.IGNORECASE)

    return masked


class WithoutSubjects(Disclosure):
    withholds = True

    def __init__(self, run: Run) -> None:
        self.identifiers = identifier_columns(run.plan.subject)
        known = {
            *(run.subjects or ()),
            *(n for outcome in run.outcomes for n in self._subjects_in(outcome)),
        }
        # One or two characters cannot be told from any other number in a title.
        names = [name for name in known if len(name) > 2]
        self._masked = _masker(names)
        self._masked_anywhere = _masker([name for name in names if not name.isdigit()])
        self._with_subject_columns = {
            (outcome.output.id, table.name)
            for outcome in run.outcomes
            for side in filter(None, (outcome.python, outcome.r))
            for table in side.tables
            if self._names_subjects(table.statistics)
        }

    def _names_subjects(self, columns: Any) -> bool:
        return any(str(name).casefold() in self.identifiers for name in columns)

    def _subjects_in(self, outcome: Outcome) -> Iterator[str]:
        sides = filter(None, (outcome.python, outcome.r))
        tables = [table for side in sides for table in side.tables]
        columns: list[Any] = [entry["keys"] or {} for entry in outcome.output.accept]
        columns += [named for table in tables for named in (table.keys, table.statistics)]
        for name, values in (pair for named in columns for pair in named.items()):
            if self._names_subjects([name]):
                yield from (value for value in values if isinstance(value, str))
        for use in outcome.output.uses:
            yield from self._constants(use.tree)

    def _constants(self, tree: dict[str, Any]) -> Iterator[str]:
        arguments = tree.get("args", ())
        if self._compares_subjects(tree):
            yield from (str(a["value"]).removesuffix(".0") for a in arguments if "value" in a)
        for argument in arguments:
            yield from self._constants(argument)

    def _compares_subjects(self, tree: dict[str, Any]) -> bool:
        """Whether an argument is the subject's column, or a function of it alone."""
        for argument in tree.get("args", ()):
            while len(argument.get("args", ())) == 1:
                argument = argument["args"][0]
            if self._names_subjects([argument.get("name")]):
                return True
        return False

    def shows_table(self, output: Output, table: str, key_names: tuple[str, ...]) -> bool:
        if output.declaration.table(table).subject_rows or self._names_subjects(key_names):
            return False
        if (output.id, table) in self._with_subject_columns:
            return False
        if table in ("selection", "population"):
            return True
        if table in (PROGRAM.name, UNMATCHED):
            known = _KEYS_OF_GROUPS.union(output.definition["by"], output.options.get("terms", ()))
            if output.declaration.is_listing or not known.issuperset(key_names):
                return False
        return not self._by_subject(output)

    def shows_delivered(self, served: list[Outcome]) -> bool:
        rows = [(own.output, row) for own in served for row in own.production_rows]
        return bool(rows) and all(self.shows_table(o, row.table, row.key_names) for o, row in rows)

    def _by_subject(self, output: Output) -> bool:
        """Whether the output's groups or levels are subjects, or it selects some by name."""
        options = output.options
        shown = [options[key] for key in _COLUMNS_SHOWN if options.get(key)]
        shown += [output.definition["by"], *options.get("model", {}).get("terms", ())]
        columns = [c for value in shown for c in ([value] if isinstance(value, str) else value)]
        return self._names_subjects(columns) or any(self._picks(use.tree) for use in output.uses)

    def _picks(self, tree: dict[str, Any]) -> bool:
        if tree["op"] in ("and", "or"):
            return any(map(self._picks, tree["args"]))
        return tree["op"] in ("==", "in") and self._compares_subjects(tree)

    def shows_figure(self, output: Output, figure: dict[str, Any]) -> bool:
        of_subjects = figure["type"] in _FIGURES_OF_SUBJECTS or output.declaration.is_listing
        return not of_subjects and not self._by_subject(output)

    def messages(self, outcome: Outcome) -> list[str]:
        sides = (("Python", outcome.python), ("R", outcome.r))
        stops = [f"{n} stopped ({s.problem.code})." for n, s in sides if s and s.problem]
        harmless = [text for text in outcome.messages if text.startswith(_HARMLESS)]
        others = [text for text in outcome.messages if text not in harmless]
        return [*stops, *map(self.from_plan, harmless), *self.from_data(others, "Messages")]

    def from_data(self, texts: list[str], what: str) -> list[str]:
        return [f"{what} withheld, as they may name subjects: {len(texts)}."] if texts else []

    def caution(self, caution: Listed) -> Listed:
        return Listed(
            caution.code,
            "Its message is withheld, as it may name subjects.",
            caution.reason and self.from_plan(caution.reason),
            [self.from_plan(name) for name in caution.outputs],
        )

    def from_plan(self, text: str) -> str:
        return self._masked(text)

    def anywhere(self, text: str) -> str:
        return self._masked_anywhere(text)

    def tree(self, tree: dict[str, Any]) -> dict[str, Any]:
        if "args" not in tree:
            return tree
        hidden = {"op": "text", "value": WITHHELD} if self._compares_subjects(tree) else None
        arguments = [hidden if hidden and "value" in a else self.tree(a) for a in tree["args"]]
        return {**tree, "args": arguments}
