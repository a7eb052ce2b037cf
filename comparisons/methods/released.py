"""The options that each method had in release 0.1, whose plans must keep their meaning."""

from __future__ import annotations

_OPTIONS = {
    "summary": ("variables statistics percentiles quantiles confidence test total"),
    "frequency": ("variables levels denominator count missing test total"),
    "incidence": ("terms grade threshold threshold_in sort sort_arms fisher total"),
    "shift": ("baseline value levels denominator total"),
    "criteria": ("criteria denominator fisher total"),
    "listing": ("keys order columns"),
    "dataset": ("keys order columns"),
    "ancova": (
        "model factors weights contrasts confidence adjust better tests describe quantiles " "dose"
    ),
    "mmrm": (
        "model factors weights contrasts confidence adjust better tests describe quantiles "
        "visit covariance_by_arm estimation covariance df residuals"
    ),
    "multiple_imputation": (
        "model factors weights contrasts confidence visit covariance_by_arm estimation "
        "analysis covariance strategy events draws imputations bootstrap_limits seed strata "
        "max_failures bounds delta tipping_point compare"
    ),
    "association": ("variable rows levels row_levels confidence exact"),
    "cmh": ("variable rows levels row_levels confidence strata"),
    "proportion": (
        "response observed missing interval difference continuity strata contrasts " "confidence"
    ),
    "logistic": ("model event factors contrasts confidence"),
    "kaplan_meier": ("time event transform flat_quantile confidence logrank wilcoxon times"),
    "nca": (
        "time concentration dose within below_limit trapezoid tau steady_state nominal_time "
        "min_r_squared half_life_constant low_profile reference summarize quantiles"
    ),
    "power": ("statements"),
    "two_stage": ("stages confidence"),
    "testing_sequence": ("hypotheses"),
    "program": (""),
}
RELEASED_OPTIONS = {method: frozenset(names.split()) for method, names in _OPTIONS.items()}
