"""The statistics that several methods give. A method declares those that are its own."""

from __future__ import annotations

from comparisons.methods.declaration import Kind, Statistic

PERCENTILE = Statistic(Kind.LOCATION, printed_like="median")
USERS_OWN = Statistic(Kind.NUMBER)

SHARED_STATISTICS = {
    "rows_selected": Statistic(Kind.COUNT),
    "subjects_selected": Statistic(Kind.COUNT),
    "population_size": Statistic(
        Kind.COUNT,
        names=("Subjects in population", "Population", "Analysis set", "Analysis population"),
    ),
    "n": Statistic(
        Kind.COUNT,
        "n",
        (
            "Count",
            "Frequency",
            "Freq",
            "Number",
            "Subjects",
            "Number of subjects",
            "No. of subjects",
            "Number of observations",
            "Subjects with data",
            "Nobs",
            "Responders",
            "Responder",
            "Subjects achieving response",
            "Response",
        ),
    ),
    "missing": Statistic(Kind.COUNT, names=("N missing", "NMiss", "Number missing", "Unknown")),
    "denominator": Statistic(
        Kind.COUNT, names=("Denom", "Evaluable subjects", "Subjects assessed")
    ),
    "events": Statistic(
        Kind.COUNT,
        names=(
            "Event",
            "E",
            "AEs",
            "Number of events",
            "No. of events",
            "Subjects with event",
            "Subjects with an event",
        ),
    ),
    "censored": Statistic(Kind.COUNT, names=("Censor", "Subjects without event")),
    "at_risk": Statistic(
        Kind.COUNT, names=("n.risk", "No. at risk", "Number at risk", "Remaining at risk")
    ),
    "rank": Statistic(Kind.COUNT),
    "n_used": Statistic(Kind.COUNT, "Rows used"),
    "subjects_used": Statistic(Kind.COUNT),
    "num_df": Statistic(Kind.COUNT),
    "percent": Statistic(Kind.PERCENT, names=("%", "pct", "Percentage")),
    "estimate": Statistic(Kind.ESTIMATE, names=("Est", "Point estimate"), extra_decimals=1),
    "mean": Statistic(Kind.ESTIMATE, names=("Arithmetic mean",), extra_decimals=1),
    "sd": Statistic(
        Kind.SPREAD, "SD", ("std", "stddev", "stdev", "Standard deviation"), extra_decimals=2
    ),
    "se": Statistic(
        Kind.SPREAD, "SE", ("stderr", "std.error", "Standard error", "SEM"), extra_decimals=2
    ),
    "median": Statistic(Kind.LOCATION, names=("Med", "Q2"), extra_decimals=1),
    "q1": Statistic(
        Kind.LOCATION, "Q1", ("First quartile", "Lower quartile", "1st quartile"), extra_decimals=1
    ),
    "q3": Statistic(
        Kind.LOCATION, "Q3", ("Third quartile", "Upper quartile", "3rd quartile"), extra_decimals=1
    ),
    "sum": Statistic(Kind.LOCATION, extra_decimals=0),
    "min": Statistic(Kind.NUMBER, names=("minimum",), extra_decimals=0),
    "max": Statistic(Kind.NUMBER, names=("maximum",), extra_decimals=0),
    "whisker_low": Statistic(Kind.NUMBER, extra_decimals=0),
    "whisker_high": Statistic(Kind.NUMBER, extra_decimals=0),
    "cv": Statistic(Kind.RELATIVE_SPREAD, "CV", ("CV%", "%CV", "Coefficient of variation")),
    "geomean": Statistic(
        Kind.NUMBER, "Geometric mean", ("Geo mean", "Geom mean", "GM"), printed_like="mean"
    ),
    "geocv": Statistic(
        Kind.RELATIVE_SPREAD,
        "Geometric CV",
        ("Geometric CV%", "Geometric %CV", "Geo CV%", "Geom CV%", "GCV"),
    ),
    "lower": Statistic(
        Kind.LIMIT, names=("lowercl", "conf.low", "LCL", "LCLM", "asymp.LCL"), extra_decimals=1
    ),
    "upper": Statistic(
        Kind.LIMIT, names=("uppercl", "conf.high", "UCL", "UCLM", "asymp.UCL"), extra_decimals=1
    ),
    "p_value": Statistic(
        Kind.P_VALUE,
        "p-value",
        ("p", "probt", "probf", "probchisq", "Pr > |t|", "Pr > F", "Pr > ChiSq", "2-sided p-value"),
    ),
    "df": Statistic(Kind.DEGREES_OF_FREEDOM, "df", ("Degrees of freedom", "Den DF")),
    "f_value": Statistic(Kind.UNITLESS, "F", decimals=2),
    "z_value": Statistic(Kind.UNITLESS, "z", decimals=2),
    "chi_square": Statistic(Kind.UNITLESS, "Chi-square", ("ChiSq", "Chi-squared"), decimals=2),
    "effect_size": Statistic(Kind.UNITLESS),
    "neg2_log_likelihood": Statistic(Kind.NUMBER, "-2 log likelihood", decimals=1),
    "aic": Statistic(Kind.NUMBER, "AIC", decimals=1),
    "bic": Statistic(Kind.NUMBER, "BIC", decimals=1),
    "residual_sd": Statistic(
        Kind.NUMBER,
        "Residual SD",
        ("Root mean squared error", "Root mean square error", "Root MSE", "RMSE"),
        printed_like="sd",
    ),
    # Given to each row of a table that has only keys, since rows are compared by their cells.
    "present": Statistic(Kind.TEXT),
}

# Names of two statistics at once.
PAIR_NAMES: dict[tuple[str, ...], tuple[str, ...]] = {
    ("min", "max"): ("Range",),
    ("n", "percent"): ("No. (%)",),
    ("q1", "q3"): (
        "IQR",
        "IQ range",
        "Interquartile range",
        "Quartiles",
        "25% and 75%-ile",
        "25th, 75th percentile",
        "25th, 75th percentiles",
        "1st, 3rd quartile",
        "Lower, upper quartile",
    ),
}
INTERVAL_NAMES = ("CI", "CL", "Confidence interval", "Confidence limits", "Conf. int.")
_EVENT_FREE = ("Event-free rate", "Event-free probability")
# Each group holds names of one estimate. A table that declares one of them has them all.
ESTIMATE_NAMES = (
    ("LS mean", "LSM", "Least squares mean", "Least square mean", "Adjusted mean", "emmean"),
    ("Difference", "Risk difference", "Adjusted difference", "Treatment effect"),
    ("Proportion", "Proportions", "Rate", "Response rate", "Responder rate"),
    ("Odds ratio", "OR"),
    ("Hazard ratio", "HR"),
    ("Rate ratio", "Incidence rate ratio", "IRR", "RR"),
    ("Relative risk", "Risk ratio", "RR"),
    ("Survival", "Survival rate", "Survival probability", "KM estimate", *_EVENT_FREE),
)
# A label that names one of these tests is never taken for a test of another kind.
DISTINCT_TESTS = ("logrank", "wilcoxon", "kruskal", "whitney")

# The keys whose values a method chooses, and not the plan or the data. A table need not print all.
METHODS_OWN_KEYS = frozenset(("test", "measure", "term", "quartile", "time", "row", "column"))
# The keys whose values tables print one under another: `Adverse event` under `Discontinued`.
NESTING_KEYS = frozenset(("criterion", "level", "response"))
# What tables call some keys, and some values of keys.
KEY_NAMES = {
    "baseline": ("From", "Shift from", "Baseline category", "Baseline grade"),
    "value": ("To", "Shift to", "Shift", "Post-baseline", "Worst post-baseline", "On treatment"),
    "grade": ("Severity", "Maximum severity", "Intensity"),
}
VALUE_NAMES: dict[str, dict[str, tuple[str, ...]]] = {
    "arm": {"Total": ("Overall", "All", "All subjects", "All treatments", "Combined", "Pooled")},
    "visit": {"Average": ("Overall", "Average over visits", "All visits")},
    "quartile": {
        "25": ("Q1", "25th percentile", "25%", "First quartile", "Lower quartile"),
        "50": ("Median", "50th percentile", "50%", "Median survival", "Median time to event"),
        "75": ("Q3", "75th percentile", "75%", "Third quartile", "Upper quartile"),
    },
    "term": {"dose response": ("Trend", "Linear trend")},
    "test": {"pearson": ("Chi-square",), "row-mean-scores": ("Row mean scores differ",)},
}
