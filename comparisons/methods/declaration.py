"""The form in which a method is declared. See docs/architecture.md."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any, Callable, Iterable, Mapping, NamedTuple, Sequence

from comparisons.syntax.options import Record

Options = Mapping[str, Any]

# From tightest to loosest, so that a method that combines others can take the loosest.
PRECISIONS = ("closed-form", "iterative", "imputation")


class Kind(Enum):
    """What a statistic is. Its tolerance and the way that it prints follow from this."""

    COUNT = auto()  # Must agree exactly.
    PERCENT = auto()
    ESTIMATE = auto()  # What a row's spread and limits belong to.
    LOCATION = auto()  # Another value on the estimate's scale, such as a median.
    LIMIT = auto()
    SPREAD = auto()
    RELATIVE_SPREAD = auto()  # A spread as a percentage of the mean.
    P_VALUE = auto()  # A test's result, which must lie on the same side of alpha.
    PROBABILITY = auto()  # Printed like a p-value, but never held against alpha.
    DEGREES_OF_FREEDOM = auto()
    UNITLESS = auto()  # Such as a test statistic.
    COVARIANCE = auto()
    NUMBER = auto()
    TEXT = auto()


class Scale(Enum):
    """What a table's estimates, SEs and limits are measured in."""

    DATA = auto()  # The data's units, printed with further decimals.
    RECORDED = auto()  # Values of the data themselves, such as a median time.
    PROPORTION = auto()  # From 0 to 1, printed as a percentage.
    OWN = auto()  # Such as a ratio, printed to significant digits.


@dataclass(frozen=True)
class Statistic:
    """`label` is what our tables print, and `names` what other tables and programs call it.

    It prints with `decimals`, or with `extra_decimals` more than the data have, or as the
    statistic `printed_like` does, or else to significant digits.
    """

    kind: Kind
    label: str = ""
    names: tuple[str, ...] = ()
    decimals: int | None = None
    extra_decimals: int | None = None
    printed_like: str | None = None


@dataclass(frozen=True)
class Table:
    """One of a method's result tables, with every key and statistic that any options can give it.

    The columns that the plan names, such as `by`, may be keys too.
    """

    name: str
    keys: tuple[str, ...] = ()
    statistics: tuple[str, ...] = ()
    title: str = ""
    # The output's purpose. It cannot pass unless such a table was compared and is estimable.
    headline: bool = False
    # What our tables call its `estimate`, and what other tables do.
    estimate: str = "Estimate"
    estimate_names: tuple[str, ...] = ()
    scale: Scale = Scale.DATA
    # Where a forest plot draws its line.
    no_effect: float | None = None
    # The user's columns are among its statistics, and are printed as they are.
    users_columns: bool = False
    # It has a row for each subject, record or time, so reports shorten or withhold it.
    subject_rows: bool = False
    # It describes the data, so is held to the closed-form tolerance in any method.
    descriptive: bool = False
    # Printed only if it differs, since headings and options say what it holds.
    bookkeeping: bool = False
    # Printed beside the lines of the method's first table.
    beside: bool = False
    # Keys to print across the page, by preference, before the arm or the contrast is tried.
    across: tuple[tuple[str, ...], ...] = ()
    # Words printed before a key's values.
    prefixes: Mapping[str, str] = field(default_factory=dict)
    # Counts that are not printed where they only repeat `n`.
    quiet: tuple[str, ...] = ()
    # Counts that other tables print with a percentage that the engines do not give, each with the
    # counts whose sum is its denominator.
    shares: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


SELECTION = Table(
    "selection",
    statistics=("rows_selected", "subjects_selected"),
    title="Rows selected",
    descriptive=True,
    bookkeeping=True,
)
POPULATION = Table("population", ("arm",), ("population_size",), descriptive=True, bookkeeping=True)
# What a user's function returns, in place of any method's tables.
PROGRAM = Table("program", headline=True)


class Resampling(NamedTuple):
    """The number of imputations that Rubin's rules pool, and of draws compared by chance."""

    pooled: int | None = None
    by_chance: int | None = None


class Alternative(NamedTuple):
    """An option whose other values a diagnosis tries: `values`, or else all of its choices.

    `also` gives options that must be set with it for it to have an effect.
    """

    option: str
    values: Sequence[Any] = ()
    applies: Callable[[Options], Any] = lambda options: True
    also: Options = {}
    if_absent: bool = False  # Its absence stands for one of its choices.


@dataclass(frozen=True)
class Method:
    """`analysis` is a sentence for `explain`, in which `{name}` stands for that option."""

    name: str
    analysis: str
    options: Record
    tables: tuple[Table, ...]
    # The statistics that no other method has.
    statistics: Mapping[str, Statistic] = field(default_factory=dict)
    precision: str = "closed-form"
    # Where some options need a search, and so a wider tolerance than the method's own.
    precision_by_option: Callable[[Options], str | None] = lambda options: None
    # Which of `dataset`, `subject`, `population` and `treatment` it needs, always or by option.
    needs: tuple[str, ...] = ("dataset", "subject")
    also_needs: Callable[[Options], Iterable[str]] = lambda options: ()
    r_packages: tuple[str, ...] = ()
    more_r_packages: Callable[[Options], Iterable[str]] = lambda options: ()
    # Each type of figure that can be drawn, and the table that it draws by default.
    figures: Mapping[str, str] = field(default_factory=dict)
    # The flag among the options without which a table is not computed, where a figure needs it.
    table_options: Mapping[str, str] = field(default_factory=dict)
    # For `explain`, a sentence for each option whose name means something else in another method.
    sentences: Mapping[str, str] = field(default_factory=dict)
    # A sentence to print under its tables for each option that hides rows.
    footnotes: Callable[[Options], Iterable[str]] = lambda options: ()
    # Likeliest first.
    alternatives: tuple[Alternative, ...] = ()
    # The table and statistic that hold the parameters of a likelihood, for the diagnosis.
    parameters: tuple[str, str] | None = None
    resampling: Callable[[Options], Resampling] = lambda options: Resampling()
    # Whether a p-value may be Fisher's exact test beyond 2 x 2, which R only approximates.
    uses_fisher: Callable[[Options], Any] = lambda options: False
    # The statistics that release 0.1 computed wrongly, and so recorded wrongly.
    corrected: Callable[[Options], Iterable[str]] = lambda options: ()
    # Its rough relative cost in R, which only orders the work.
    cost: Callable[[Options], float] = lambda options: 1.0

    @cached_property
    def _tables(self) -> dict[str, Table]:
        return {table.name: table for table in (SELECTION, POPULATION, PROGRAM, *self.tables)}

    def precision_with(self, options: Options) -> str:
        return self.precision_by_option(options) or self.precision

    def declares(self, table: str) -> bool:
        return table in self._tables

    def table(self, name: str) -> Table:
        """Its table of that name. One that is not declared holds cells that matched nothing."""
        return self._tables.get(name) or Table(name, users_columns=True)

    @property
    def is_listing(self) -> bool:
        """Whether it gives the selected records themselves, and no statistic of them."""
        return all(table.users_columns for table in self.tables)

    @property
    def is_users_own(self) -> bool:
        """Whether the engines have no code for it, so that each side needs a program."""
        return self.tables == (PROGRAM,)
