"""A random plan for a simulated trial."""

from tests.random_trials import descriptive, inference, phase_three
from tests.random_trials.chance import Chance
from tests.random_trials.derivations import DERIVATIONS, nca_options

# Each method, and the share of plans that have it.
_METHODS = {
    descriptive.summary: 0.7,
    descriptive.frequency: 0.5,
    descriptive.incidence: 0.4,
    descriptive.shift: 0.3,
    descriptive.criteria: 0.3,
    descriptive.listing: 0.3,
    descriptive.nca: 0.2,
    inference.association: 0.5,
    inference.cmh: 0.6,
    inference.proportion: 0.7,
    inference.logistic: 0.6,
    inference.kaplan_meier: 0.6,
    inference.ancova: 0.6,
    inference.mmrm: 0.6,
    inference.multiple_imputation: 0.1,
    inference.power: 0.2,
    phase_three.cox: 0.4,
    phase_three.weighted_tests: 0.3,
    phase_three.count_regression: 0.4,
    phase_three.exposure: 0.15,
    phase_three.t_test: 0.4,
    phase_three.rank_test: 0.4,
    phase_three.proportion_margins: 0.4,
    phase_three.paired_proportions: 0.2,
    phase_three.standardised_risks: 0.25,
    phase_three.gee: 0.3,
    phase_three.adjusted_ancova: 0.2,
    phase_three.crossover: 0.2,
    phase_three.counted_df: 0.15,
}
_WITH_DIFFERENCES = ("ancova", "mmrm", "proportion", "multiple_imputation")
# The methods and options that need a treatment.
_NEED_ARMS = {
    *("multiple_imputation", "association", "cmh"),
    *("test", "fisher", "sort_arms", "dose", "covariance_by_arm"),
    *("margin", "paired", "ratio", "risk_difference"),
}
_LATEST = {
    "from": "records",
    "steps": [
        {"pick": {"order": ["SEQ"], "take": "last", "flag": "LASTFL"}},
        {"filter": 'LASTFL == "Y"'},
    ],
}


def random_plan(trial):
    chance = Chance(f"plan {trial.seed}")
    datasets = {**{name: f"{name}.csv" for name in trial.frames}, "latest": _LATEST}
    stopped = [{"filter": "AGE > 75"}, {"compute": {"STOPPED": f'"Week {trial.weeks[-1]}"'}}]
    datasets["stopped"] = {"from": "adsl", "steps": stopped}
    outputs = _analyses(trial)
    for name, (derived, keys) in _derivations(chance, trial).items():
        datasets[name] = derived
        outputs.append(
            {"id": name, "method": "dataset", "dataset": name, "keys": keys, "treatment": "none"}
        )
    return {
        "format": 1,
        "study": f"Random trial {trial.seed}",
        "simulated": "true",
        "conventions": chance.one("sas", "r"),
        "alpha": chance.one(0.05, 0.05, 0.1, 0.01),
        "datasets": datasets,
        "treatment": {"variable": "ARM", "levels": trial.arms},
        "populations": {
            "all": {"dataset": "adsl"},
            "safety": {"dataset": "adsl", "where": 'SAFFL == "Y"'},
        },
        "outputs": outputs,
    }


def _derivations(chance, trial):
    found = {}
    for draw in chance.sample(DERIVATIONS, 3):
        steps, keys = draw(chance, trial)
        found[draw.__name__] = {"from": "records", "steps": steps}, keys
    if chance.happens(0.1):
        steps = [{"nca": nca_options(chance, trial)}]
        found["profiles"] = {"from": "samples", "steps": steps}, ["USUBJID", "DAY"]
    return found


def _analyses(trial):
    outputs = []
    for draw, share in _METHODS.items():
        # A stream each, so that changing one method's options leaves the others' as they were.
        name, chance = draw.__name__, Chance(f"{draw.__name__} {trial.seed}")
        if chance.happens(share):
            options = {"id": name, "method": name, **draw(chance, trial)}
            selection = _selection(chance, trial, options) if "dataset" in options else {}
            outputs.append({**options, **selection})
    sources = [output for output in outputs if output["id"] in _WITH_DIFFERENCES]
    for draw in (inference.two_stage, inference.testing_sequence, phase_three.procedure):
        name, chance = draw.__name__, Chance(f"{draw.__name__} {trial.seed}")
        if sources and chance.happens(0.25):
            outputs.append({"id": name, "method": name, **draw(chance, trial, sources)})
    return outputs


def _selection(chance, trial, options):
    selection = {"population": chance.one("all", "safety")}
    selection |= chance.maybe(0.1, subgroup='REGION != "east"')
    counts_population = "missing" in options or "denominator" in options
    if options["dataset"] == "adsl" and not counts_population and chance.happens(0.2):
        selection = {}
    if options["dataset"] == "periods":
        selection = {}  # The populations have one arm for each subject.
    selection |= chance.maybe(0.3, allow_empty="true")
    if chance.happens(0.1):
        selection["treatment"] = {"control": trial.arms[-1]}
    elif _NEED_ARMS.isdisjoint([options["method"], *options]) and chance.happens(0.06):
        selection["treatment"] = "none"
    return selection
