"""A simulated trial with a right plan, and its results as a production program would print them."""

import numpy as np
import pandas as pd

from comparisons.report.numbers import fixed

ARMS = ["Placebo", "Low dose", "High dose"]
PLAN = """\
format: 1
strict: true
variables:
  related: AEREL == "POSSIBLE" or AEREL == "PROBABLE"
datasets:
  adsl: adsl.csv
  adae: adae.csv
  qs: qs.csv
  adqs:
    from: qs
    steps:
      - filter: PARAMCD == "TOTAL" and not missing(AVAL)
      - baseline: {where: ADY <= 1, order: ADY}
      - compute: {WEEK: round(ADY / 7)}
treatment:
  variable: TRTA
  levels: [Placebo, Low dose, High dose]
  control: Placebo
populations:
  safety: {dataset: adsl, where: SAFFL == "Y"}
  efficacy: {dataset: adsl, where: SAFFL == "Y" and EFFFL == "Y"}
defaults:
  engines: [python]
  production: production.csv
outputs:
  - id: age
    method: summary
    dataset: adsl
    population: safety
    variables: [AGE, WEIGHT]
  - id: sex
    method: frequency
    dataset: adsl
    population: safety
    variables: [SEX]
  - id: related
    method: incidence
    dataset: adae
    population: safety
    where: TRTEMFL == "Y" and $related
    terms: [AEDECOD]
  - id: change
    method: ancova
    dataset: adqs
    population: efficacy
    where: WEEK == 8
    model: CHG ~ TRTA + BASE + SEX
  - id: response
    method: proportion
    dataset: adqs
    population: efficacy
    where: WEEK > 4
    response: CHG <= -2
  - id: survival
    method: kaplan_meier
    dataset: adsl
    population: safety
    time: DAYS
    event: CNSR == 0
"""
# The tables that production prints, with the decimals of each statistic.
PRINTED = {
    "population": {"population_size": 0},
    "summary": {"n": 0, "mean": 1, "sd": 2, "median": 1, "min": 1, "max": 1},
    "frequencies": {"n": 0, "percent": 1},
    "incidence": {"n": 0, "percent": 1},
    "lsmeans": {"estimate": 2, "se": 2},
    "proportions": {"n": 0, "denominator": 0, "estimate": 3},
    "differences": {"estimate": 3, "lower": 3, "upper": 3, "p_value": 4},
    "counts": {"n": 0, "events": 0},
    "quartiles": {"estimate": 1},
    "tests": {"p_value": 4},
}


def simulate(seed):
    """Each dataset by its file's name, with every value as text."""
    random, size = np.random.RandomState(seed), 45
    adsl = pd.DataFrame(
        {
            "USUBJID": [f"S-{101 + number}" for number in range(size)],
            "TRT01A": ARMS * (size // 3),
            "SAFFL": random.choice(["Y", "N"], size, p=[0.9, 0.1]),
            "EFFFL": random.choice(["Y", "N"], size, p=[0.85, 0.15]),
            "SEX": random.choice(["F", "M"], size),
            "AGE": random.randint(40, 85, size),
            "WEIGHT": random.normal(75, 12, size).round(1),
            "DAYS": random.randint(5, 200, size),
            "CNSR": random.binomial(1, 0.3, size),
        }
    )
    arms = adsl[["USUBJID", "TRT01A"]].rename(columns={"TRT01A": "TRTA"})
    adae = arms.sample(50, replace=True, random_state=random).assign(
        AEDECOD=random.choice(["HEADACHE", "NAUSEA", "RASH"], 50),
        AEREL=random.choice(["NONE", "POSSIBLE", "PROBABLE"], 50),
        TRTEMFL=random.choice(["Y", "N"], 50, p=[0.8, 0.2]),
    )
    visits = pd.DataFrame({"ADY": [1, 28, 56, 1], "PARAMCD": ["TOTAL"] * 3 + ["ITEM1"]})
    qs = arms.merge(visits, how="cross")
    qs["AVAL"] = (random.normal(25, 4, len(qs)) - qs["ADY"] / 25).round(1)
    files = {"adsl.csv": adsl, "adae.csv": adae, "qs.csv": qs}
    return {name: frame.astype(str).reset_index(drop=True) for name, frame in files.items()}


def as_printed(results):
    """The production file, in the long layout, of each output's result."""
    rows = [
        (output, "; ".join(map("=".join, zip(table.keys, keys))), name, fixed(value, decimals))
        for output, result in results.items()
        for table in result.tables
        for name, decimals in PRINTED.get(table.name, {}).items()
        for keys, value in zip(table.key_rows(), table.statistics.get(name, ()))
        if value is not None and "Total" not in keys
    ]
    return pd.DataFrame(rows, columns=["output", "keys", "statistic", "value"])
