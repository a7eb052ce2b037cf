"""The expression and model parsers, on examples and on random text."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from comparisons.syntax.expressions import ExpressionError, parse_expression, unparse
from pyimpl.stats.linear.formula import FormulaError, parse_formula

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def soup(*tokens):
    return st.lists(st.sampled_from(tokens) | st.text(max_size=2), max_size=12).map(" ".join)


def expressions():
    leaves = st.sampled_from(["A", "`b c`", "1", "2.5e3", '"x""y"', "'z'", "null", "-3"])
    marks = st.sampled_from("+ - * / ^ == != < >= and or".split())

    def larger(inner):
        return (
            st.builds("({} {} {})".format, inner, marks, inner)
            | st.builds("(not {})".format, inner)
            | st.builds("(-{})".format, inner)
            | st.builds("text({})".format, inner)
            | st.builds("({} not in ({}, {}))".format, inner, inner, inner)
        )

    return st.recursive(leaves, larger, max_leaves=8)


@pytest.mark.parametrize(
    "text, meaning",
    [
        ("A or B and not C == 1", "A or (B and (not (C == 1)))"),
        ("1 + 2 * X ^ 2 ^ Y", "1 + (2 * (X ^ (2 ^ Y)))"),
        ("-X ^ 2", "-(X ^ 2)"),
        ("A - B - C", "(A - B) - C"),
        ("0 < V <= 24", "(0 < V) and (V <= 24)"),
        ("X NOT IN ('a', \"b\")", 'X not in ("a", "b")'),
    ],
)
def test_precedence(text, meaning):
    assert unparse(parse_expression(text)) == meaning


@pytest.mark.parametrize(
    "text, advice",
    [
        ('A = "Y"', "Write `==`"),
        ("A & B", "Write `and`"),
        ("A == “Y”", "straight quotes"),
        ("A == 1e999", "too large"),
        ("(" * 500 + "A" + ")" * 500, "levels deep"),
        ("A" + " + A" * 500, "levels deep"),
        ("__import__('os').system('x')", "Expected an operator"),
    ],
)
def test_a_bad_expression_gets_advice(text, advice):
    with pytest.raises(ExpressionError, match=advice):
        parse_expression(text)


@seeded
@given(expressions())
def test_an_expression_reads_back_as_itself(text):
    tree = parse_expression(text)
    assert parse_expression(unparse(tree)) == tree


@seeded
@given(soup(*"A 1 . ( ) , ' \" ` and or not in null - ^ == < if( 1e5".split()))
def test_any_text_is_an_expression_or_is_refused(text):
    try:
        tree = parse_expression(text)
    except ExpressionError as error:
        assert str(error).endswith(".")
    else:
        assert parse_expression(unparse(tree)) == tree


@pytest.mark.parametrize(
    "text, terms",
    [
        ("Y ~ A * B + C", "A + B + C + A:B"),
        ("Y ~ (A + B) * C + C:A", "A + B + C + A:C + B:C"),
        ("Y ~ A:A + 1", "A"),
        ("Y ~ 1", "1"),
    ],
)
def test_a_model_expands(text, terms):
    assert str(parse_formula(text)) == f"Y ~ {terms}"


@pytest.mark.parametrize(
    "text",
    ["Y ~ log(X)", "Y ~ X - 1", "Y ~ Y", "Y", "Y ~ " + "(" * 99, "Y ~ " + "*".join("ABCDEFGHIJ")],
)
def test_a_bad_model_is_refused(text):
    with pytest.raises(FormulaError):
        parse_formula(text)


@seeded
@given(soup(*"A B `C` 1 ( ) + + * : ~".split()))
def test_any_text_is_a_model_or_is_refused(text):
    try:
        model = parse_formula(f"Y ~ {text}")
    except FormulaError as error:
        assert str(error).endswith(".")
    else:
        assert len({frozenset(term) for term in model.terms}) == len(model.terms)
        assert all(name in text for name in model.variables)
