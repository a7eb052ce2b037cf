"""Kinds of option that name columns, and so leave a `Use` for the check against the data."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

from comparisons.common.errors import suggestion
from comparisons.syntax import expression_types as types
from comparisons.syntax.expressions import ExpressionError, Tree, all_of, parse_expression
from comparisons.syntax.nodes import Fault, Node, Scalar, as_items
from comparisons.syntax.options import NUMBER, Converted, Kind, ListOf, MapOf, Reading, Use, text_of
from comparisons.syntax.units import parse_with_units
from pyimpl.stats.linear.formula import FormulaError, parse_formula

MAX_RUN = 1000
_RUN = re.compile(r"(?P<stem>\w*?)(?P<first>[0-9]{1,6})\.\.(?P=stem)(?P<last>[0-9]{1,6})")
_BETWEEN = re.compile(r"([\[(])\s*([^,\s]*)\s*,\s*([^,\s]*)\s*([\])])")
_ONE_SIDED = re.compile(r"(<=|>=|==|<|>)\s*(\S+)")


def column_tree(name: str) -> Tree:
    return {"op": "column", "name": name}


def _spelled(tree: Tree, reading: Reading) -> Tree:
    if tree["op"] == "column":
        return column_tree(reading.spelled(tree["name"]))
    if "args" not in tree:
        return tree
    return {**tree, "args": [_spelled(argument, reading) for argument in tree["args"]]}


@dataclass
class Column(Kind):
    types: tuple[str, ...] = ()

    def read(self, node: Node, reading: Reading) -> Any:
        name = reading.spelled(text_of(node))
        reading.uses.append(Use(node.place, column_tree(name), self.types, reading.dataset))
        return name


class NewColumn(Kind):
    def read(self, node: Node, reading: Reading) -> Any:
        if not text_of(node):
            raise Fault(node.place, "a column needs a name.")
        reading.new_columns.append(reading.spelled(text_of(node)))
        return reading.new_columns[-1]


class ColumnName(Kind):
    """A column that is checked against the data elsewhere, such as the subject or the arm."""

    def read(self, node: Node, reading: Reading) -> Any:
        return reading.spelled(text_of(node))


class Columns(ListOf):
    """A list in which `Q01..Q30` stands for the run."""

    def __init__(self, item: Kind | None = None, at_least: int = 0) -> None:
        super().__init__(item or Column(), at_least, distinct=True)

    def items(self, node: Node) -> list[Node]:
        items: list[Node] = []
        for item in as_items(node):
            run = _RUN.fullmatch(text_of(item))
            numbers = range(int(run["first"]), int(run["last"]) + 1) if run else ()
            if run and not 0 < len(numbers) <= MAX_RUN:
                raise Fault(item.place, f"`{run[0]}` must count up, by {MAX_RUN} at most.")
            names = [f"{run['stem']}{n:0{len(run['first'])}}" for n in numbers if run]
            items.extend([Scalar(item.place, name) for name in names] or [item])
        return items


class SortKey(Kind):
    def read(self, node: Node, reading: Reading) -> Any:
        text = text_of(node)
        column = COLUMN.read(Scalar(node.place, text.removeprefix("-")), reading)
        return {"column": column, "descending": text.startswith("-")}


@dataclass
class Expression(Kind):
    types: tuple[str, ...] = ()

    def read(self, node: Node, reading: Reading) -> Any:
        tree = self.parse(node, reading)
        reading.uses.append(Use(node.place, tree, self.types, reading.dataset))
        return tree

    @staticmethod
    def parse(node: Node, reading: Reading) -> Tree:
        text, marked = text_of(node), getattr(node, "marked", "")
        try:
            return _spelled(parse_with_units(marked) if marked else parse_expression(text), reading)
        except ExpressionError as error:
            raise Fault(node.place, f"cannot read `{text_of(node)[:200]}`. {error}") from None


class Assignments(MapOf):
    """`{NEW: expression}`, where a later expression may use an earlier column."""

    def __init__(self) -> None:
        super().__init__(Expression(), NewColumn(), at_least=1)

    def read_value(self, key: str, node: Node, reading: Reading) -> Any:
        tree = super().read_value(key, node, reading)
        if tree is not None:
            reading.uses[-1] = replace(reading.uses[-1], defines=reading.spelled(key))
        return tree


class Aggregate(Kind):
    _ARGUMENTS: dict[str, tuple[str, ...]] = {
        **dict.fromkeys(("n", "n_distinct", "min", "max"), (types.NUMBER, types.TEXT, types.DATE)),
        **dict.fromkeys(("sum", "mean", "median", "sd", "geomean"), (types.NUMBER,)),
        **dict.fromkeys(("any", "all"), (types.CONDITION,)),
    }

    def read(self, node: Node, reading: Reading) -> Any:
        tree = Expression.parse(node, reading)
        function, arguments = tree["op"], tree.get("args", [])
        if function not in self._ARGUMENTS:
            hint = suggestion(function, self._ARGUMENTS)
            raise Fault(node.place, f"write one aggregating function, as in `mean(AVAL)`. {hint}")
        if len(arguments) != 1 and (function, arguments) != ("n", []):
            raise Fault(node.place, f"`{function}` takes one argument here.")
        for argument in arguments:
            reading.uses.append(Use(node.place, argument, self._ARGUMENTS[function]))
        return {"function": function, "argument": arguments[0] if arguments else None}


@dataclass
class Model(Kind):
    response_types: tuple[str, ...] = (types.NUMBER,)

    def read(self, node: Node, reading: Reading) -> Any:
        try:
            formula = parse_formula(text_of(node))
        except FormulaError as error:
            raise Fault(node.place, f"cannot read `{text_of(node)[:200]}`. {error}") from None
        Column(self.response_types).read(Scalar(node.place, formula.response), reading)
        for name in formula.variables:
            Column((types.NUMBER, types.TEXT)).read(Scalar(node.place, name), reading)
        tree = formula.to_tree()
        terms = [[reading.spelled(name) for name in term] for term in tree["terms"]]
        return {"response": reading.spelled(tree["response"]), "terms": terms}


class Interval(Kind):
    def read(self, node: Node, reading: Reading) -> Any:
        text = node.text.strip() if isinstance(node, Scalar) else ""
        if between := _BETWEEN.fullmatch(text):
            ends, closed = (between[2], between[3]), (between[1] == "[", between[4] == "]")
        elif side := _ONE_SIDED.fullmatch(text):
            ends = ("" if "<" in side[1] else side[2], "" if ">" in side[1] else side[2])
            closed = ("=" in side[1], "=" in side[1])
        else:
            raise Fault(node.place, 'write an interval in quotes, as "[18.5, 25)" or ">= 30".')
        lower, upper = (NUMBER.read(Scalar(node.place, e), reading) if e else None for e in ends)
        if lower is not None and upper is not None and lower > upper:
            raise Fault(node.place, f"`{text}` is empty. Put the lower end first.")
        return {
            "lower": lower,
            "upper": upper,
            "lower_closed": closed[0] and lower is not None,
            "upper_closed": closed[1] and upper is not None,
        }


COLUMN = Column()
NUMERIC_COLUMN = Column((types.NUMBER,))
COLUMNS = Columns()
COLUMN_NAME = ColumnName()
NEW_COLUMN = NewColumn()
ORDER = ListOf(SortKey())
NUMERIC_EXPRESSION = Expression((types.NUMBER,))
CONDITION = Converted(ListOf(Expression((types.CONDITION,))), all_of)
