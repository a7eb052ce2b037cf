"""Random outputs of the descriptive methods."""

from tests.random_trials.derivations import criteria as random_criteria
from tests.random_trials.derivations import nca_options
from tests.random_trials.expressions import condition
from tests.random_trials.simulation import GRADES

_STATISTICS = (
    "n missing mean sd se median q1 q3 min max sum cv geomean geocv lower upper "
    "whisker_low whisker_high"
).split()


def _records(chance, by=("VISIT", "PARAMCD", "SEX")):
    return {
        "dataset": "records",
        **chance.maybe(0.4, where=condition(chance), by=chance.some(by, 1, 2), total="true"),
    }


def summary(chance, trial):
    source = chance.one(
        {"dataset": "adsl", "variables": chance.some(["AGE", "BASE", "CHG", "TIME"], 1, 2)},
        {"dataset": "visits", "variables": ["AVAL"], "by": ["AVISIT"]},
        {**_records(chance), "variables": ["AVAL", "DAY"]},
    )
    return source | chance.maybe(
        0.6,
        statistics=chance.some(_STATISTICS, 4),
        percentiles=chance.some([2.5, 7, 10, 40, 100 / 3, 99.9], 1),
        quantiles=chance.one("sas", "r"),
        test="anova",
    )


def frequency(chance, trial):
    source = chance.one(
        {"dataset": "adsl", "variables": chance.some(["SEX", "SITE", "GRADE", "RESP"], 1, 2)},
        {**_records(chance), "variables": chance.some(["SOC", "SEVERITY", "Q1"], 1, 2)},
    )
    if "SEVERITY" in source["variables"]:
        source |= chance.maybe(levels={"SEVERITY": [*GRADES, "FATAL"][chance.happens(0.1) :]})
    return source | chance.maybe(
        denominator=chance.one("all", "population"),
        count="rows",
        missing="Missing",
        test=chance.one("chi-square", "fisher"),
    )


def incidence(chance, trial):
    terms = chance.one(["SOC"], ["SOC", "TERM"], ["SOC", "TERM"], ["Q1", "SOC", "PARAMCD"])
    return {**_records(chance, ("VISIT", "SEX")), "terms": terms} | chance.maybe(
        0.4,
        grade={"variable": "SEVERITY", "levels": GRADES},
        threshold=chance.one(0, 5, 10, 100 / 3, 50),
        threshold_in="total",
        threshold_hides=chance.one("records", "terms", "lines"),
        sort=[chance.one("alphabetical", "frequency") for _ in terms],
        sort_arms=chance.some(trial.arms, 1),
        fisher="true",
    )


def shift(chance, trial):
    return {
        **_records(chance),
        "dataset": "latest" if chance.happens(0.9) else "records",
        "baseline": "Q1",
        "value": "Q2",
        "levels": chance.sample([0, 1, 2, 3], 3 if chance.happens(0.1) else 4),
        **chance.maybe(denominator="baseline"),
    }


def criteria(chance, trial):
    options = chance.maybe(denominator="population", fisher="true")
    return {**_records(chance), "criteria": random_criteria(chance), **options}


def listing(chance, trial):
    columns = chance.some(["AVAL", "TERM", "ASTDT", "SOC", "AGE"], 1, 3)
    order = [chance.one("", "-") + column for column in columns]
    source = {name: value for name, value in _records(chance).items() if name != "total"}
    return {**source, "keys": ["USUBJID", "SEQ"], "columns": columns, **chance.maybe(order=order)}


def nca(chance, trial):
    summarize = chance.some(["CMAX", "TMAX", "AUCINF", "SWING", "RAAUC", "R2", "MRT"])
    return {"dataset": "samples", **nca_options(chance, trial), **chance.maybe(summarize=summarize)}
