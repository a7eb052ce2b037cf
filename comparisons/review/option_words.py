"""What the options of the methods mean, in a statistician's words.

An option that has no words here is still shown, as the plan would write it.
"""

from __future__ import annotations

from typing import Any

# Values that read badly in a method's own sentence, by option.
TERMS = {
    "covariance": {
        "us": "unstructured",
        "toep": "Toeplitz",
        "toeph": "heterogeneous Toeplitz",
        "cs": "compound symmetry",
        "csh": "heterogeneous compound symmetry",
        "ar1": "AR(1)",
        "ar1h": "heterogeneous AR(1)",
        "ad": "antedependence",
        "adh": "heterogeneous antedependence",
        "vc": "variance components",
    },
    "estimation": {"reml": "REML", "ml": "maximum likelihood"},
    "df": {
        "satterthwaite": "Satterthwaite",
        "kenward-roger-linear": "Kenward-Roger (linear)",
        "kenward-roger": "Kenward-Roger (as in R's mmrm)",
        "kenward-roger-sas": "Kenward-Roger (in SAS's parameters)",
        "empirical": "empirical (sandwich)",
    },
    "strategy": {"mar": "missing at random"},
    "draws": {
        "approximate-bayes": "approximate Bayesian draws",
        "bayes": "Bayesian draws",
        "jackknife": "conditional means with the jackknife",
        "bootstrap": "conditional means with the bootstrap",
    },
    "ties": {"breslow": "Breslow", "efron": "Efron"},
    "family": {"poisson": "Poisson", "negative-binomial": "negative binomial"},
    "correlation": {"ar1": "AR(1)"},
    "interval": {"wald": "Wald", "wilson": "Wilson", "exact": "exact (Clopper-Pearson)"},
    "difference": {
        "wald": "Wald",
        "newcombe": "Newcombe",
        "miettinen-nurminen": "Miettinen-Nurminen",
        "mantel-haenszel": "Mantel-Haenszel (stratified Newcombe)",
    },
}

# A sentence for one value of an option.
CHOICES: dict[tuple[str, Any], str] = {
    ("denominator", "non-missing"): "Percentages are of those with a value.",
    ("denominator", "all"): "Percentages are of all who are selected, with or without a value.",
    ("denominator", "population"): "Percentages are of the population.",
    ("denominator", "assessed"): "Percentages are of the subjects who were assessed.",
    ("denominator", "arm"): "Percentages are of the arm's subjects with both values.",
    ("denominator", "baseline"): "Percentages are of the subjects in the baseline category.",
    ("count", "subjects"): "A subject counts once at each level.",
    ("count", "rows"): "Records are counted, not subjects.",
    ("missing", "exclude"): "Subjects without an assessment are left out.",
    ("missing", "non-responder"): "Subjects without an assessment count as non-responders.",
    ("missing_counts", "subjects"): "Missing means a subject without any value.",
    ("responds", "any"): "A subject responds if any assessed record does.",
    ("responds", "all"): "A subject responds only if every assessed record does.",
    ("empty_groups", "show"): "Groups without a record are shown with zero counts.",
    ("total", True): "A total of all arms is added.",
    ("fisher", True): "Arms are compared by Fisher's exact test.",
    ("test", "fisher"): "Arms are compared by Fisher's exact test.",
    ("test", "chi-square"): "Arms are compared by Pearson's chi-square test.",
    ("test", "anova"): "Arms are compared by one-way analysis of variance.",
    ("tests", True): "Each term has a Type III test.",
    ("logrank", True): "Arms are compared by the log-rank test.",
    ("wilcoxon", True): "Arms are compared by the Gehan-Breslow Wilcoxon test.",
    ("contrasts", "control"): "Each arm is compared with the control.",
    ("contrasts", "all"): "Every pair of arms is compared.",
    ("weights", "equal"): "Least-squares means weight the levels of other factors equally.",
    ("weights", "observed-margins"): "Least-squares means are weighted by the observed margins.",
    ("adjust", "none"): "There is no adjustment for multiplicity.",
    ("adjust", "bonferroni"): "Comparisons have Bonferroni's adjustment.",
    ("adjust", "dunnett"): "Comparisons have Dunnett's adjustment.",
    ("adjust", "tukey"): "Comparisons have Tukey's adjustment.",
    ("covariance_by_arm", True): "Each arm has its own covariance matrix.",
    ("back_transform", True): "The response is a log, and the results are also transformed back.",
    ("log", True): "The values are analysed as logs.",
    ("paired", True): "Arms are compared within subjects.",
    ("robust", True): "Standard errors are robust, with each subject as a cluster.",
    ("trapezoid", "linear"): "Areas use the linear trapezoidal rule.",
    ("trapezoid", "log-down"): "Areas use the linear-up, log-down trapezoidal rule.",
    ("quantiles", "sas"): "Quantiles follow SAS's definition 5.",
    ("quantiles", "r"): "Quantiles follow R's type 7.",
    ("flat_quantile", "midpoint"): (
        "Where the curve is flat at a quartile, the quartile is midway to the next event."
    ),
    ("variance", "pooled"): "Two arms are compared with their pooled variance.",
    ("variance", "welch"): "Two arms are compared by Welch's test.",
    ("better", "lower"): "Lower values are better.",
    ("better", "higher"): "Higher values are better.",
    ("crude", True): "Unadjusted rates are compared too.",
    ("covariate_ratios", True): "Odds ratios are also given for the covariates.",
    ("repeated_subjects", "allow"): "A subject may have several records, and each is counted.",
    ("compare", "exact"): "The engines use the same random numbers.",
    ("compare", "monte-carlo"): "The engines are compared within Monte Carlo error.",
}

# A sentence for any other value. {} stands for the value.
SENTENCES = {
    "covariates": "The covariates are {}.",
    "covariance": "The covariance structure is {}.",
    "estimation": "Estimation is by {}.",
    "factors": "The model treats {} as categorical.",
    "strata": "It is stratified by {}.",
    "observed": "Only records with {} are assessed.",
    "missing": "Missing values are shown as the level {}.",
    "describe": "It also gives summary statistics of {}.",
    "paired_with": "It is paired with {} in the same subject.",
    "times": "The curve is read at {}.",
    "statistics": "The statistics are {}.",
    "sort_arms": "Frequencies for sorting are those of {}.",
    "per": "Rates are per {} of time at risk.",
    "entry": "A subject is at risk only after {}.",
    "rmst": "Restricted mean survival is given up to {}.",
    "null_value": "The null hypothesis is a value of {}.",
    "imputations": "There are {} imputations or resamples.",
    "seed": "The seed is {}.",
    "max_failures": "The fit may fail in a share of {} of the resamples.",
    "concentration": "The concentration is {}.",
    "below_limit": "A value is below the limit of quantification if {}.",
    "steady_state": "A profile is at steady state if {}.",
    "tau": "The dosing interval is {}.",
}

# Options that have no effect while another option of the same method is absent.
ONLY_WITH = {"quantiles": "describe", "threshold_in": "threshold"}
