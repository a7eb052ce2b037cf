"""A small simulated trial, with one output of each method."""

import numpy as np
import pandas as pd

from comparisons.cli.parser import main

PLAN = """\
format: 1
study: SMALL
simulated: true
variables: {last: 3}
sections: {"4": Populations, "7": Efficacy, "8": Safety, "9": Subgroups}
readings: {late: A visit after day 30 is in no window.}
treatment: {variable: ARM, levels: [Placebo, Active]}
datasets:
  dm: dm.csv
  qs: qs.csv
  ae: ae.csv
  pc: pc.csv
  adsl:
    from: dm
    sap: ["4"]
    steps:
      - filter: SITE != "closed"
      - compute: {SAFFL: 'case(DOSES > 0, "Y", "N")'}
  adqs:
    from: qs
    readings: [late]
    steps:
      - filter: DAY <= 30
      - join: {dataset: adsl, columns: [BASE], how: inner}
      - compute: {CHG: AVAL - BASE, RESP: 'case(missing(AVAL), null, CHG < 0, "Y", "N")'}
populations:
  safety: {dataset: adsl, where: SAFFL == "Y"}
defaults: {dataset: adsl, population: safety}
outputs:
"""
EACH_METHOD = """\
- defaults: {sap: ["7"], dataset: adqs, visit: {variable: WEEK}}
  outputs:
  - {id: mmrm, title: Change in score, method: mmrm, model: CHG ~ ARM * WEEK + BASE}
  - {id: gee, method: gee, model: RESP ~ ARM + WEEK}
  - {id: multiple_imputation, method: multiple_imputation, model: CHG ~ BASE,
     analysis: CHG ~ BASE, imputations: 3, seed: 1}
  - defaults: {where: WEEK == $last}
    outputs:
    - {id: ancova, method: ancova, model: CHG ~ ARM + BASE + AGE, describe: [CHG]}
    - {id: logistic, method: logistic, model: RESP ~ ARM}
    - {id: t_test, method: t_test, variable: CHG}
    - {id: rank_test, method: rank_test, variable: CHG}
    - {id: association, method: association, variable: RESP}
    - {id: cmh, method: cmh, variable: RESP, strata: [SEX]}
    - {id: shift, method: shift, baseline: SEVERE, value: RESP, levels: ["N", "Y"]}
  - {id: proportion, method: proportion, by: [WEEK], response: CHG < 0, observed: not missing(CHG)}
  - id: criteria
    method: criteria
    criteria: [{label: Worse by 2, among: WEEK > 1 and not missing(CHG), when: CHG >= 2}]
  - id: two_stage
    method: two_stage
    stages: [{output: ancova, weight: 0.5}, {output: mmrm, keys: {visit: "3"}, weight: 0.5}]
  - id: testing_sequence
    method: testing_sequence
    hypotheses: [{label: Score, output: ancova, better: lower}]
- defaults: {sap: ["8"]}
  outputs:
  - {id: summary, method: summary, variables: [AGE], total: true}
  - {id: frequency, method: frequency, variables: [SEX], test: fisher}
  - {id: incidence, method: incidence, dataset: ae, where: EMERGENT == "Y", terms: [SOC, TERM],
     threshold: 20}
  - {id: kaplan_meier, method: kaplan_meier, time: DAYS, event: CNSR == 0}
  - {id: cox, method: cox, time: DAYS, event: CNSR == 0, covariates: [AGE]}
  - {id: count_regression, method: count_regression, model: FALLS ~ ARM, exposure: DAYS}
  - {id: listing, method: listing, dataset: ae, keys: [USUBJID, AESEQ], columns: [TERM]}
  - {id: dataset, method: dataset, keys: [USUBJID]}
  - {id: nca, method: nca, dataset: pc, time: HOURS, concentration: CONC, dose: DOSES}
  - id: program
    method: program
    python: {file: own.py, function: oldest, keys: [ARM]}
    r: {file: own.R, function: oldest, keys: [ARM]}
    where: not missing(AGE)
- {id: power, method: power, statements: [{label: Rare event, test: rule-of-three, n: 100}]}
"""
TERMS = [("Skin", "Rash"), ("Skin", "Itch"), ("Gut", "Nausea")]


def write_study(folder, outputs=EACH_METHOD):
    """The plan's path. S-00 is at a closed site, S-01 was not dosed, and S-02 has no age.

    S-03's week 3 is too late, S-04's has no value, and S-05's events are not emergent.
    """
    random, number = np.random.RandomState(5), np.arange(40)
    dm = pd.DataFrame(
        {
            "USUBJID": [f"S-{n:02}" for n in number],
            "ARM": ["Placebo", "Active"] * 20,
            "SITE": np.where(number == 0, "closed", "open"),
            "DOSES": np.where(number == 1, 0, 10),
            "AGE": np.where(number == 2, np.nan, random.randint(40, 80, 40)),
            "SEX": np.where(number == 6, "", random.choice(["F", "M"], 40)),
            "SEVERE": random.choice(["N", "Y"], 40),
            "BASE": random.randint(18, 23, 40),
            "DAYS": random.randint(5, 90, 40),
            "CNSR": random.randint(0, 2, 40),
            "FALLS": random.randint(0, 4, 40),
        }
    )
    qs = [
        (
            f"S-{n:02}",
            week,
            45 if (n, week) == (3, 3) else 7 * week,
            None if (n, week) == (4, 3) else random.randint(15, 26),
        )
        for n in number
        for week in (1, 2, 3)
    ]
    ae = [
        (f"S-{n:02}", seq, *TERMS[random.randint(3)], random.randint(1, 4), "NY"[int(n != 5)])
        for n in number[:30]
        for seq in (1, 2)
    ]
    ae += [("S-31", 1, "Skin", "=1+1", 1, "Y")]
    pc = [(f"S-{n:02}", h, n * 0.8**h * (h > 0)) for n in (6, 7) for h in (0, 1, 2, 4, 8, 24)]
    frames = {
        "dm": dm,
        "qs": pd.DataFrame(qs, columns=["USUBJID", "WEEK", "DAY", "AVAL"]),
        "ae": pd.DataFrame(ae, columns=["USUBJID", "AESEQ", "SOC", "TERM", "GRADE", "EMERGENT"]),
        "pc": pd.DataFrame(pc, columns=["USUBJID", "HOURS", "CONC"]),
    }
    for name, frame in frames.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    (folder / "own.py").write_text(
        "def oldest(rows):\n    return rows.groupby('ARM', as_index=False)['AGE'].max()\n"
    )
    (folder / "own.R").write_text("oldest <- function(rows) aggregate(AGE ~ ARM, rows, max)\n")
    (folder / "plan.yaml").write_text(PLAN + outputs, encoding="utf-8")
    return folder / "plan.yaml"


def command(capsys, *arguments, status=0):
    """What the command printed, on both streams."""
    found = main([str(argument) for argument in arguments])
    printed = capsys.readouterr()
    assert found == status, printed.err
    return printed.out + printed.err
