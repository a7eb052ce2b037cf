"""Random outputs of the methods that estimate and test."""

from comparisons.methods import METHODS
from comparisons.methods.multiple_imputation import STRATEGIES
from comparisons.methods.shared import STRUCTURES

_STRATIFIED = ("mantel-haenszel", "mantel-haenszel-wald", "summary-score")
_STRATA = ("SITE", "REGION", "SEX")


def choices(method, option):
    return METHODS[method].options.options[option].kind.choices


def subject_rows(chance):
    return {
        "dataset": "adsl",
        **chance.maybe(0.12, by=["SMOKER"], where="AGE > 60"),
        **chance.maybe(0.3, confidence=chance.one(0.8, 0.9, 0.999)),
    }


def _two_way(chance):
    variable = chance.one("RESP", "RESP", "GRADE", "REGION")
    options = {**subject_rows(chance), "variable": variable, **chance.maybe(0.3, rows="SEX")}
    if variable == "RESP":
        options |= chance.maybe(levels=["Y", "U", "N"])
    return options | (chance.maybe(row_levels=["M", "F"]) if "rows" in options else {})


def association(chance, trial):
    return _two_way(chance) | chance.maybe(0.3, exact="false")


def cmh(chance, trial):
    return {**_two_way(chance), "strata": chance.some(["SITE", "SMOKER", "AGE"], 0, 2)}


def proportion(chance, trial):
    # The last two need a margin or pairs.
    difference = chance.one(*choices("proportion", "difference")[:-2], *_STRATIFIED)
    responds = 'RESP == "Y"'
    return {
        **subject_rows(chance),
        "response": chance.one(responds, responds, {"any": responds, "fell": "CHG < 0"}),
        "interval": chance.choice(choices("proportion", "interval")[:5]),
        "difference": difference,
        "strata": chance.some(_STRATA, 1, 2) if difference in _STRATIFIED else [],
        **chance.maybe(
            observed="not missing(RESP)",
            missing="non-responder",
            continuity=chance.flag(),
            contrasts="all",
        ),
    }


def model_options(chance, response, terms, extras):
    model = " + ".join([*terms, *chance.some(extras, 0, 2)])
    factors = [name for name in ("SITE", "SMOKER") if name in model and chance.happens(0.8)]
    return {"model": f"{response} ~ {model}", "factors": factors, **chance.maybe(contrasts="all")}


def logistic(chance, trial):
    terms = [chance.one("ARM", "ARM", "ARM", "DOSE", "ARM * SEX", "ARM * BASE")]
    model = model_options(
        chance, "RESP", terms, ["BASE", "AGE", "SITE", "SEX", "SMOKER", "SEX:AGE"]
    )
    return {**subject_rows(chance), **model, **chance.maybe(0.2, event="N")}


def kaplan_meier(chance, trial):
    return {**subject_rows(chance), "time": "TIME", "event": "CNSR == 0"} | chance.maybe(
        transform=chance.choice(choices("kaplan_meier", "transform")),
        flat_quantile=chance.choice(choices("kaplan_meier", "flat_quantile")),
        wilcoxon="true",
        times=sorted({min(t * trial.unit, 1e9) for t in chance.some([0, 1, 3, 30, 500], 1)}),
    )


def _linear(chance, describe):
    return chance.maybe(
        0.4,
        weights="observed-margins",
        adjust="bonferroni",
        better=chance.one("lower", "higher"),
        describe=[describe],
    )


def ancova(chance, trial):
    terms = [chance.one("ARM", "ARM", "ARM", "ARM * SEX", "ARM * BASE", "ARM * SITE", "REGION")]
    extras = ["BASE", "BASE", "AGE", "SITE", "REGION", "SMOKER", "SEX * REGION", "SEX:BASE"]
    model = model_options(chance, "CHG", terms, extras)
    return subject_rows(chance) | model | _linear(chance, "BASE") | chance.maybe(0.3, dose="DOSE")


def _repeated(chance, trial):
    visit = chance.one({"order_by": "AVISITN"}, {"levels": [f"Week {w}" for w in trial.weeks]})
    return {
        "dataset": "visits",
        "visit": {"variable": "AVISIT", **visit},
        **chance.maybe(0.15, covariance_by_arm="true", estimation="ml"),
    }


def mmrm(chance, trial):
    terms = [chance.one("ARM * AVISIT", "ARM * AVISIT", "ARM * AVISIT", "ARM + AVISIT")]
    extras = ["BASE", "BASE * AVISIT", "BASE:AVISIT", "SITE", "REGION", "SEX", "AGE"]
    options = _repeated(chance, trial) | model_options(chance, "AVAL", terms, extras)
    offered = choices("mmrm", "df")[:5]  # `counted_df` draws the others.
    if "estimation" in options:
        offered = ("satterthwaite", "empirical")
    if "large" in trial.traits:
        # mmrm's empirical df take memory and time by the square of the rows.
        offered = [name for name in offered if name != "empirical"]
    return {
        **options,
        **_linear(chance, "AVAL"),
        "covariance": chance.some(STRUCTURES, 1, 3),
        "df": chance.choice(offered),
        **chance.maybe(0.15, residuals="true"),
    }


def multiple_imputation(chance, trial):
    draws = ["approximate-bayes", "approximate-bayes", "bootstrap"]
    if len(trial.frames["adsl"]) <= 20:
        draws.append("jackknife")
    return {
        **_repeated(chance, trial),
        "model": chance.one("AVAL ~ ARM * AVISIT + BASE", "AVAL ~ ARM + AVISIT + SEX"),
        "analysis": chance.one("AVAL ~ ARM + BASE", "AVAL ~ ARM + SEX"),
        "covariance": chance.one("us", "us", *STRUCTURES[:-1]),
        "strategy": chance.choice(STRATEGIES),
        "draws": chance.choice(draws),
        "imputations": chance.randint(3, 5),
        "seed": chance.randint(1, 10**6),
        **chance.maybe(
            0.25,
            weights="observed-margins",
            bootstrap_limits="percentile",
            strata=["SMOKER"],
            bounds={"upper": "BASE"},
            delta={trial.arms[1]: trial.unit},
            tipping_point={trial.arms[0]: [0, -2 * trial.unit]},
            events={"dataset": "stopped", "visit": "STOPPED"},
        ),
    }


def power(chance, trial):
    def size():
        return chance.one(1, 2, 3, 10, 85, 1000, 10**6)

    def effect():
        difference = chance.one(0, -0.3, 0.01, chance.random(), 2, 30)
        return {"difference": difference * trial.unit, "sd": trial.unit}

    wanted = chance.maybe(0.7, power=chance.one(0.5, 0.8, 0.99), dropout=chance.one(0.1, 0.3))
    stages = [
        {"weight": w, "n_active": size(), "n_control": size(), **effect()} for w in (0.4, 0.6)
    ]
    statements = {
        "t-test": {"n": size(), **effect(), **wanted, **chance.maybe(alpha=0.001)},
        "two-stage": {"stages": stages},
        "at-least-one": {"n": size(), "incidence": chance.one(0, 1e-9, 0.01, 1)},
        "rule-of-three": {"n": size()},
    }
    return {"statements": [{"label": t, "test": t, **rest} for t, rest in statements.items()]}


def _difference_of(chance, trial, output):
    keys = {"visit": f"Week {chance.choice(trial.weeks)}"} if "visit" in output else {}
    if isinstance(output.get("response"), dict):
        keys["response"] = "fell"
    return {"output": output["id"], "keys": keys | dict.fromkeys(output.get("by", ()), 0)}


def two_stage(chance, trial, sources):
    weight = chance.one(0.5, 0.6, 1)
    stages = [_difference_of(chance, trial, chance.choice(sources)) for _ in range(2)]
    return {"stages": [{**s, "weight": w} for s, w in zip(stages, (weight, 1 - weight))]}


def testing_sequence(chance, trial, sources):
    hypotheses = []
    for label in "ABC":
        named = _difference_of(chance, trial, chance.choice(sources))
        named["keys"]["contrast"] = f"{chance.choice(trial.arms[1:])} - {trial.arms[0]}"
        better = chance.maybe(better=chance.one("lower", "higher"))
        hypotheses.append({"label": label, **named, **better})
    return {"hypotheses": hypotheses}
