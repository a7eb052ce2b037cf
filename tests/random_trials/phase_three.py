"""Random outputs for hazards, rates, simple tests, margins, pairs and multiplicity.

Each function gives one output, with its `method` if that is not the function's name.
"""

from tests.random_trials import descriptive, inference
from tests.random_trials.inference import choices, model_options, subject_rows


def _margin(chance, lower, upper, share=0.3):
    margins = chance.one({"lower": lower}, {"upper": upper}, {"lower": lower, "upper": upper})
    return chance.maybe(share, margin=margins)


def _ratio_margin(chance):
    return _margin(chance, 0.4, 2.5)


def cox(chance, trial):
    covariates = chance.some(["BASE", "AGE", "SEX", "REGION", "SMOKER"], 0, 2)
    return {
        **subject_rows(chance),
        "time": "TIME",
        "event": "CNSR == 0",
        "covariates": covariates,
        **chance.maybe(0.3, strata=chance.some(["SITE", "SEX"], 1), factors=["SMOKER"]),
        **chance.maybe(0.3, ties=chance.choice(choices("cox", "ties")), contrasts="all"),
        **chance.maybe(0.25, entry="ENTRY", robust="true"),
        **_ratio_margin(chance),
    }


def weighted_tests(chance, trial):
    horizons = sorted({t * trial.unit for t in chance.some([1, 10, 30, 500], 1)})
    powers = [{"rho": 0, "gamma": 1}, {"rho": 0.5, "gamma": 0}]
    return {"method": "kaplan_meier", **inference.kaplan_meier(chance, trial)} | chance.maybe(
        0.6,
        strata=chance.some(["SITE", "SEX", "SMOKER"], 1, 2),
        weighted_tests=chance.some(["tarone-ware", "peto", "modified-peto"], 1),
        fleming_harrington=chance.some(powers, 1),
        rmst=horizons,
        rmst_contrasts="all",
    )


def count_regression(chance, trial):
    terms = [chance.one("ARM", "ARM", "ARM", "ARM * SEX", "DOSE")]
    return {
        **subject_rows(chance),
        **model_options(chance, "COUNT", terms, ["BASE", "AGE", "SITE", "REGION"]),
        "family": chance.choice(choices("count_regression", "family")),
        **chance.maybe(exposure="YEARS", per=100, crude="true", weights="observed-margins"),
        **_ratio_margin(chance),
    }


def exposure(chance, trial):
    counted = chance.one({}, {"count": "events"}, {"onset": "ONSET"})
    rates = {"variable": "YEARS", **counted, **chance.maybe(per=1, interval="exact")}
    return {"method": "incidence", **descriptive.incidence(chance, trial), "exposure": rates}


def _samples(chance, trial):
    if chance.happens(0.25):
        return {"dataset": "periods", "variable": "AVAL", "paired": "true"}
    return {
        **subject_rows(chance),
        "variable": chance.one("CHG", "CHG", "GRADE", "TIME"),
        **chance.maybe(0.3, paired_with="BASE", null_value=2 * trial.unit, contrasts="all"),
    }


def t_test(chance, trial):
    options = _samples(chance, trial) | chance.maybe(variance=chance.one("pooled", "welch"))
    if options["variable"] in ("GRADE", "TIME") and chance.happens():
        return {**options, "log": "true", **_ratio_margin(chance)}
    return options | _margin(chance, -trial.unit, 2 * trial.unit)


def rank_test(chance, trial):
    distribution = chance.choice(choices("rank_test", "distribution"))
    return _samples(chance, trial) | chance.maybe(distribution=distribution, continuity="false")


def proportion_margins(chance, trial):
    difference = chance.one(*["miettinen-nurminen"] * 3, "wald", "newcombe", "farrington-manning")
    options = {"method": "proportion", **inference.proportion(chance, trial), "strata": []}
    options |= {"difference": difference, **chance.maybe(0.3, null_value=0.3, interval="mid-p")}
    if difference == "miettinen-nurminen":
        options |= chance.maybe(0.7, strata=chance.some(["SITE", "REGION"], 1))
    if difference == "farrington-manning":
        return options | _margin(chance, -0.1, 0.25, share=1)
    if chance.happens():
        return options | _margin(chance, -0.1, 0.25, share=0.7)
    ratios = choices("proportion", "ratio")[: 2 if options["strata"] else 3]
    return {**options, "ratio": chance.choice(ratios), **_ratio_margin(chance)}


def paired_proportions(chance, trial):
    crossover = {"dataset": "periods", "paired": "true", **_margin(chance, -0.1, 0.25)}
    before = {"dataset": "adsl", "paired_with": "SMOKER == 1"}
    repeated = {"dataset": "visits", "responds": "all", "paired_with": "AVISITN > 0"}
    return {
        "method": "proportion",
        "response": 'RESP == "Y"',
        "difference": chance.one("wald", "tango"),
        **chance.one(crossover, crossover, before, repeated),
        **chance.maybe(observed="not missing(RESP)", continuity=chance.flag()),
    }


def standardised_risks(chance, trial):
    options = {
        "method": "logistic",
        **inference.logistic(chance, trial),
        "covariate_ratios": "true",
    }
    if chance.happens(0.3):
        return options | _ratio_margin(chance)
    return {**options, "risk_difference": chance.one("ge", "ye"), **_margin(chance, -0.1, 0.25)}


def gee(chance, trial):
    terms = [chance.one("ARM * AVISIT", "ARM + AVISIT", "ARM + AVISIT", "ARM")]
    return {
        "dataset": "visits",
        "visit": {"variable": "AVISIT", "order_by": "AVISITN"},
        **model_options(chance, "RESP", terms, ["BASE", "REGION", "SEX"]),
        "correlation": chance.choice(choices("gee", "correlation")),
        **chance.maybe(0.3, weights="observed-margins", moments=chance.one("corrected", "plain")),
        **_ratio_margin(chance),
    }


def _adjusted(chance, trial):
    margin = {"adjust": "none", **_margin(chance, -trial.unit, 2 * trial.unit, share=1)}
    dunnett = {"adjust": "dunnett", "contrasts": "control"}
    return chance.one(dunnett, {"adjust": "tukey", "contrasts": "all"}, margin)


def adjusted_ancova(chance, trial):
    return {"method": "ancova", **inference.ancova(chance, trial), **_adjusted(chance, trial)}


def crossover(chance, trial):
    terms = ["ARM", "PERIOD", "USUBJID", *chance.some(["SEQUENCE", "REGION"])]
    options = {"dataset": "periods", "model": f"AVAL ~ {' + '.join(terms)}", "factors": ["PERIOD"]}
    if "extreme scale" not in trial.traits:
        options |= {"back_transform": "true", **_ratio_margin(chance)}
    return {"method": "ancova", **options, **chance.maybe(0.2, weights="observed-margins")}


def counted_df(chance, trial):
    df = chance.one("residual", "between-within", "between-within-sas")
    options = {"method": "mmrm", **inference.mmrm(chance, trial), "df": df}
    return options | (_adjusted(chance, trial) if chance.happens() else {})


def procedure(chance, trial, sources):
    options = {"method": "testing_sequence", **inference.testing_sequence(chance, trial, sources)}
    options["procedure"] = chance.choice(choices("testing_sequence", "procedure"))
    if options["procedure"] == "graph":
        passes = [{"B": 0.5, "C": 0.5}, chance.one({"A": 1}, {"C": 1}), chance.one({"A": 0.7}, {})]
        weights = chance.one((0.5, 0.5, 0), (1, 0, 0), (0.2, 0.3, 0.4))
        for hypothesis, weight, shares in zip(options["hypotheses"], weights, passes):
            hypothesis.update(weight=weight, passes=shares)
    return options
