"""The types of expressions, checked once so that neither engine meets a text in a sum."""

from __future__ import annotations

from typing import Mapping

from comparisons.common.errors import suggestion
from comparisons.syntax.expressions import COMPARISONS, ExpressionError, Tree, unparse

NUMBER, TEXT, DATE, CONDITION = "number", "text", "date", "condition"
DATETIME, TIME = "datetime", "time"
ANY = "any"  # `null`, or a column without values.

_VALUE = (NUMBER, TEXT, DATE, DATETIME, TIME)
_N, _T, _D, _C = (NUMBER,), (TEXT,), (DATE,), (CONDITION,)
# The types that a date-time or time counts as, where it is not itself accepted.
_COUNTS_AS = {DATETIME: (TEXT,), TIME: (TEXT, NUMBER)}

# Name: the types that each argument may have, how many are required, and the result.
_SIGNATURES: dict[str, tuple[list[tuple[str, ...]], int, str]] = {
    **{name: ([_C, _C], 2, CONDITION) for name in ("and", "or")},
    **{name: ([_N, _N], 2, NUMBER) for name in ("*", "/", "^")},
    **{n: ([_N], 1, NUMBER) for n in ("negate", "abs", "sqrt", "log", "exp", "floor", "ceiling")},
    **{name: ([(DATE, DATETIME)], 1, NUMBER) for name in ("year", "month", "day")},
    **{name: ([_T], 1, TEXT) for name in ("upper", "lower")},
    **{name: ([_T, _T], 2, CONDITION) for name in ("contains", "starts_with")},
    "not": ([_C], 1, CONDITION),
    "missing": ([_VALUE], 1, CONDITION),
    "round": ([_N, _N], 1, NUMBER),
    "number": ([(TEXT, NUMBER), _N], 1, NUMBER),
    "text": ([_VALUE], 1, TEXT),
    "date": ([(TEXT, DATE), _D], 1, DATE),
    "datetime": ([(TEXT, DATE), (DATETIME,)], 1, DATETIME),
    "time": ([(TEXT, NUMBER), (TIME,)], 1, TIME),
    "hours": ([_T, _T, _N], 2, NUMBER),
    "length": ([_T], 1, NUMBER),
    "substring": ([_T, _N, _N], 2, TEXT),
    "replace": ([_T, _T, _T], 3, TEXT),
}
_VARIADIC = ("if", "case", "coalesce", "min", "max", "count", "concat")
_CONSTANT_AFTER_FIRST = ("contains", "starts_with", "substring", "replace")
_DATE_ARITHMETIC = {
    ("+", DATE, NUMBER): DATE,
    ("+", NUMBER, DATE): DATE,
    ("-", DATE, NUMBER): DATE,
    ("-", DATE, DATE): NUMBER,
    ("-", DATETIME, DATETIME): NUMBER,
    **{(op, DATETIME, seconds): DATETIME for op in "+-" for seconds in (NUMBER, TIME)},
    **{("+", seconds, DATETIME): DATETIME for seconds in (NUMBER, TIME)},
    **{(op, a, b): NUMBER for op in "+-" for a in (NUMBER, TIME) for b in (NUMBER, TIME)},
}


class TypeMismatch(ExpressionError):
    """`operands` let the caller show the values that made a column text."""

    def __init__(self, message: str, operands: list[Tree]) -> None:
        super().__init__(message)
        self.operands = operands


def type_of(tree: Tree, columns: Mapping[str, str]) -> str:
    """The type of `tree`. Every column that it names must be in `columns`."""
    op = tree["op"]
    if "args" not in tree:
        return columns[tree["name"]] if op == "column" else ANY if op == "null" else op
    args = tree["args"]
    types = [type_of(argument, columns) for argument in args]
    if op in _SIGNATURES:
        return _call(tree, types)
    if op in ("+", "-"):
        return _arithmetic(tree, types)
    if op in (*COMPARISONS, "in", "not_in"):
        if any(a["op"] == "null" or a.get("value") == "" for a in args):
            raise ExpressionError(f"`{unparse(tree)}` compares with nothing. Use `missing(...)`.")
        by_date = DATE in types
        _common(tree, args, [DATE if by_date and t == DATETIME else t for t in types], _VALUE)
        return CONDITION
    if op not in _VARIADIC:
        names = [name for name in (*_SIGNATURES, *_VARIADIC) if name.isalpha()]
        raise ExpressionError(f"There is no function `{op}`. {suggestion(op, names)}")
    return _variadic(tree, types)


def require(tree: Tree, found: str, allowed: tuple[str, ...]) -> None:
    """Raise `TypeMismatch` unless a value of type `found` can stand for one of `allowed`."""
    if {found, *_COUNTS_AS.get(found, ())} & set(allowed) or (found == ANY and allowed != _C):
        return
    advice = {
        (DATETIME, DATE): "Take its date with `date(...)`.",
        (TEXT, NUMBER): "Correct the data, or convert it with `number(...)`.",
        (TEXT, DATE): "Convert it with `date(...)`, or with `impute_date` if dates are partial.",
        (NUMBER, TEXT): "Convert it with `text(...)`, or read it with `types`.",
        (CONDITION, NUMBER): "Write `if(condition, 1, 0)`.",
    }.get((found, allowed[0]), "Compare it with a value." if allowed == _C else "Use another.")
    found = "empty" if found == ANY else _a(found)
    wanted = " or ".join(map(_a, allowed))
    raise TypeMismatch(f"`{unparse(tree)}` is {found}, where {wanted} is needed. {advice}", [tree])


def unified(types: set[str]) -> set[str]:
    """The types that remain once date-times and times give way to what they are mixed with."""
    return {name for name in types if not types.intersection(_COUNTS_AS.get(name, ()))}


def _a(name: str) -> str:
    return name if name == TEXT else f"a {name}"


def _call(tree: Tree, types: list[str]) -> str:
    op, args = tree["op"], tree["args"]
    allowed, required, result = _SIGNATURES[op]
    if not required <= len(args) <= len(allowed):
        count = " or ".join(map(str, sorted({required, len(allowed)})))
        raise ExpressionError(f"`{op}` takes {count} argument(s), not {len(args)}.")
    for argument, found, wanted in zip(args, types, allowed):
        require(argument, found, wanted)
    if op in _CONSTANT_AFTER_FIRST and any("value" not in argument for argument in args[1:]):
        raise ExpressionError(f"After its first argument, `{op}` takes constants only.")
    if op in _CONSTANT_AFTER_FIRST and args[1]["value"] == "":
        raise ExpressionError(f"`{op}` cannot look for empty text. Use `missing(...)`.")
    if op == "substring" and any(a["value"] < 1 or a["value"] % 1 for a in args[1:]):
        raise ExpressionError("`substring` takes whole numbers from 1.")
    if op == "hours" and types[:2].count(TIME) == 1 and ANY not in types[:2]:
        raise ExpressionError(f"`{unparse(tree)}` needs two date-times or two times.")
    return result


def _arithmetic(tree: Tree, types: list[str]) -> str:
    for argument, found in zip(tree["args"], types):
        require(argument, found, (NUMBER, DATE, DATETIME))
    if ANY in types:
        return ANY
    if (tree["op"], types[0], types[1]) not in _DATE_ARITHMETIC:
        raise ExpressionError(
            f"`{unparse(tree)}` has no meaning. Add days to a date or seconds to a date-time, or "
            "convert one side with `date(...)` or `datetime(...)`."
        )
    return _DATE_ARITHMETIC[tree["op"], types[0], types[1]]


def _variadic(tree: Tree, types: list[str]) -> str:
    op, args = tree["op"], tree["args"]
    if (op == "if" and len(args) != 3) or len(args) < (2 if op == "case" else 1):
        raise ExpressionError(f"`{op}` has the wrong number of arguments: {len(args)}.")
    if op in ("count", "concat"):
        for argument, found in zip(args, types):
            require(argument, found, _C if op == "count" else _VALUE)
        return NUMBER if op == "count" else TEXT
    if op in ("if", "case"):
        tests = range(0, len(args) - 1, 2)
        for index in tests:
            require(args[index], types[index], _C)
        values = [index for index in range(len(args)) if index not in tests]
        args, types = [args[index] for index in values], [types[index] for index in values]
    return _common(tree, args, types, (NUMBER, DATE, DATETIME) if op in ("min", "max") else _VALUE)


def _common(tree: Tree, args: list[Tree], types: list[str], allowed: tuple[str, ...]) -> str:
    for argument, found in zip(args, types):
        require(argument, found, allowed)
    known = sorted(unified(set(types) - {ANY}))
    if len(known) > 1:
        raise TypeMismatch(
            f"`{unparse(tree)}` mixes {' and '.join(map(_a, known))}. Add or remove quotes, or "
            "convert one with `number(...)`, `text(...)` or `date(...)`.",
            args,
        )
    return known[0] if known else ANY
