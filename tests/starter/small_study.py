"""A simulated study of eight subjects, small enough to work out its tables by hand."""

import json

import pandas as pd
import yaml

from comparisons.cli import main

SUBJECTS = [f"S{number}" for number in range(8)]


def write_data(folder):
    adsl = pd.DataFrame(
        {
            "USUBJID": SUBJECTS,
            "TRT01P": ["Placebo"] * 4 + ["Active"] * 4,
            "SITEGR1": [1, 2] * 4,
            "SAFFL": "Y",
            "FASFL": list("YYYNYYYY"),
            "AGE": [50, 60, 70, 80, 40, 50, 60, 70],
            "SEX": list("FFFMFFMM"),
            "DURDIS": [1, 2, 3, 4, 5, 6, 7, 8],
            "EOSSTT": ["COMPLETED", "DISCONTINUED", "DISCONTINUED", *["COMPLETED"] * 5],
            "DCSREAS": [None, "LACK OF EFFICACY", "ADVERSE EVENT", *[None] * 5],
        }
    )
    adae = pd.DataFrame(
        {
            "USUBJID": ["S0", "S0", "S4", "S5", "S6"],
            "AEBODSYS": "SKIN",
            "AEDECOD": ["RASH", "ITCH", "RASH", "RASH", "ITCH"],
            "AESER": list("NNYNN"),
            "TRTEMFL": list("YYYYN"),
        }
    )
    base = pd.DataFrame({"USUBJID": SUBJECTS, "BASE": [10, 12, 14, 16, 11, 13, 15, 17]})
    base = base.assign(PARAMCD="GLUC", PARAM="Glucose (mmol/L)", BNRIND="NORMAL")
    visits = [
        base.assign(AVISIT="Baseline", AVISITN=0, AVAL=base["BASE"], ANRIND="NORMAL"),
        base.assign(AVISIT="Week 4", AVISITN=4, CHG=[0, 1, 2, 5, -1, -2, -4, -5]),
    ]
    visits[1] = visits[1].assign(AVAL=lambda rows: rows["BASE"] + rows["CHG"])
    visits[1] = visits[1].assign(ANRIND=["NORMAL"] * 3 + ["HIGH"] + ["NORMAL"] * 4)
    for name, frame in {"adsl": adsl, "adae": adae, "adlb": pd.concat(visits)}.items():
        frame.to_csv(folder / f"{name}.csv", index=False)


def drafted(folder):
    """The plan's outputs, by id."""
    plan = yaml.safe_load((folder / "plan.yaml").read_text(encoding="utf-8"))
    return {output["id"]: output for output in plan["outputs"]}


def run_without_r(folder):
    """The exit status and results.json."""
    with (folder / "plan.yaml").open("a", encoding="utf-8") as plan:
        plan.write("defaults: {engines: [python]}\n")
    status = main(["run", str(folder / "plan.yaml"), "--out", str(folder / "out"), "--jobs", "1"])
    return status, json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))
