"""The plans of the three pimavanserin studies, on their simulated data or on a few typed rows."""

from functools import lru_cache

import pandas as pd

from comparisons.data import read_dataset
from comparisons.plan.loader import load_plan
from comparisons.studies import plan_path
from comparisons.studies.simulation.scales import item_names
from pyimpl.engine.session import Session
from tests.support import Result

STUDIES = ("042", "046", "070")
# The period that spans each study, and what the ids of that period's tables end in.
WHOLE = {"042": "10weeks", "046": "all", "070": "open"}
VIEW = {"042": "10weeks", "046": "all", "070": "open-label"}
FIRST_DOSE = pd.Timestamp("2023-03-15")


@lru_cache(maxsize=None)
def plan(study):
    return load_plan(plan_path(f"acp-103-{study}"))


@lru_cache(maxsize=None)
def collected(study, name):
    return read_dataset(plan(study).inputs[name].path).frame


@lru_cache(maxsize=None)
def session(study):
    return Session(plan(study).engine_study(), lambda name: collected(study, name))


def records(study, dataset, condition):
    return session(study).dataset(dataset).query(condition, engine="python")


def table(study, output, name):
    tables = session(study).compute(output).tables
    return next(found.frame for found in tables if found.name == name)


def assert_reached(study, dataset, cause, effect):
    """Some simulated records meet `cause`, and all of them meet `effect`."""
    reached = records(study, dataset, cause)
    assert len(reached) > 0
    assert len(reached.query(effect, engine="python")) == len(reached)


def day(number):
    """The date of a study day. There is no day 0."""
    return FIRST_DOSE + pd.Timedelta(days=number - (number > 0))


def answers(prefix, values, digits=2):
    return dict(zip(item_names(prefix, len(values), digits), values))


def visit(subject, study_day, **values):
    """A row of any table that is collected at visits."""
    keys = {"VISDT": day(study_day), "VISIT": f"Day {study_day}", "VISITNUM": study_day}
    return {"USUBJID": str(subject), **keys, **values}


def last_dose(study_day):
    return {"RFXENDTC": day(study_day).strftime("%Y-%m-%d"), "EOSDT": day(study_day)}


_USUAL = {
    "dm": {
        **dict.fromkeys(["CONSENTDT", "RANDDT", "TRTSDT"], FIRST_DOSE),
        **dict.fromkeys(["ARM", "ACTARM"], "Placebo"),
        **{"SEX": "M", "STATUS": "COMPLETED", "ROLLFAIL": "N", "UKRFL": "N", **last_dose(400)},
    },
    "lb": {"SOURCE": "Central", "LBFAST": "Y"},
    "vs": {"SOURCE": "Site"},
    "eg": {"READER": "Central", "TRACING": 1, "EGINTP": "NORMAL"},
    "ae": {"AESEQ": 1, "AEPREDOS": "N", "AESEV": "MILD", "AEREL": "RELATED"},
}


def trial(study, **tables):
    """The study's inputs, holding these rows. A subject without a `dm` row gets a usual one.

    Columns that a row leaves out are missing. Each table also gets a few simulated rows of
    subjects who are not enrolled, from which its columns take their types.
    """
    subjects = {row["USUBJID"] for rows in tables.values() for row in rows}
    stated = {row["USUBJID"]: row for row in tables.get("dm", [])}
    tables["dm"] = [stated.get(subject, {"USUBJID": subject}) for subject in sorted(subjects)]
    inputs = {"ranges": collected(study, "ranges")}
    for name in plan(study).inputs.keys() - inputs.keys():
        samples = _samples(study, name)
        rows = samples.to_dict("records")
        rows += [{**_USUAL.get(name, {}), **row} for row in tables.get(name, [])]
        inputs[name] = pd.DataFrame(rows, columns=samples.columns)
    return inputs


@lru_cache(maxsize=None)
def _samples(study, name):
    frame = collected(study, name)
    samples = frame.loc[sorted(set(frame.notna().idxmax()))]
    samples = samples.assign(USUBJID=[f"{name} {number}" for number in range(len(samples))])
    return samples.assign(RANDDT=pd.NaT, CONSENTDT=pd.NaT) if name == "dm" else samples


def derive(engine, study, dataset, inputs):
    """The typed subjects' rows of a derived dataset."""
    frame = engine.dataset(plan(study), dataset, inputs)
    return frame[~frame["USUBJID"].str.match(r"[a-z]+ \d+$")]


def compute(engine, study, output, inputs):
    side = engine.side(plan(study), inputs).compute(output)
    assert side.problem is None, side.problem
    return Result(side)


def by_subject(frame, column):
    """The value of each subject, who has one row, with None for a missing one."""
    assert frame["USUBJID"].is_unique
    return {s: None if pd.isna(value) else value for s, value in zip(frame.USUBJID, frame[column])}
