"""The statistics that several methods give. A method declares those that are its own."""

from __future__ import annotations

from comparisons.methods.declaration import Kind, Statistic

PERCENTILE = Statistic(Kind.LOCATION, printed_like="median")
USERS_OWN = Statistic(Kind.NUMBER)

SHARED_STATISTICS = {
    "rows_selected": Statistic(Kind.COUNT),
    "subjects_selected": Statistic(Kind.COUNT),
    "population_size": Statistic(Kind.COUNT),
    "n": Statistic(Kind.COUNT, "n"),
    "missing": Statistic(Kind.COUNT),
    "denominator": Statistic(Kind.COUNT),
    "events": Statistic(Kind.COUNT),
    "censored": Statistic(Kind.COUNT),
    "at_risk": Statistic(Kind.COUNT),
    "rank": Statistic(Kind.COUNT),
    "n_used": Statistic(Kind.COUNT, "Rows used"),
    "subjects_used": Statistic(Kind.COUNT),
    "num_df": Statistic(Kind.COUNT),
    "percent": Statistic(Kind.PERCENT, names=("%", "pct")),
    "estimate": Statistic(Kind.ESTIMATE, extra_decimals=1),
    "mean": Statistic(Kind.ESTIMATE, extra_decimals=1),
    "sd": Statistic(Kind.SPREAD, "SD", ("std", "stddev"), extra_decimals=2),
    "se": Statistic(Kind.SPREAD, "SE", ("stderr", "std.error"), extra_decimals=2),
    "median": Statistic(Kind.LOCATION, extra_decimals=1),
    "q1": Statistic(Kind.LOCATION, "Q1", extra_decimals=1),
    "q3": Statistic(Kind.LOCATION, "Q3", extra_decimals=1),
    "sum": Statistic(Kind.LOCATION, extra_decimals=0),
    "min": Statistic(Kind.NUMBER, names=("minimum",), extra_decimals=0),
    "max": Statistic(Kind.NUMBER, names=("maximum",), extra_decimals=0),
    "whisker_low": Statistic(Kind.NUMBER, extra_decimals=0),
    "whisker_high": Statistic(Kind.NUMBER, extra_decimals=0),
    "cv": Statistic(Kind.RELATIVE_SPREAD, "CV"),
    "geomean": Statistic(Kind.NUMBER, "Geometric mean", printed_like="mean"),
    "geocv": Statistic(Kind.RELATIVE_SPREAD, "Geometric CV"),
    "lower": Statistic(Kind.LIMIT, names=("lowercl", "conf.low"), extra_decimals=1),
    "upper": Statistic(Kind.LIMIT, names=("uppercl", "conf.high"), extra_decimals=1),
    "p_value": Statistic(Kind.P_VALUE, "p-value", ("p.value", "pvalue", "probt", "probf")),
    "df": Statistic(Kind.DEGREES_OF_FREEDOM, "df"),
    "f_value": Statistic(Kind.UNITLESS, "F", decimals=2),
    "z_value": Statistic(Kind.UNITLESS, "z", decimals=2),
    "chi_square": Statistic(Kind.UNITLESS, "Chi-square", decimals=2),
    "effect_size": Statistic(Kind.UNITLESS),
    "neg2_log_likelihood": Statistic(Kind.NUMBER, "-2 log likelihood", decimals=1),
    "aic": Statistic(Kind.NUMBER, "AIC", decimals=1),
    "bic": Statistic(Kind.NUMBER, "BIC", decimals=1),
    "residual_sd": Statistic(Kind.NUMBER, "Residual SD", printed_like="sd"),
    # Given to each row of a table that has only keys, since rows are compared by their cells.
    "present": Statistic(Kind.TEXT),
}
