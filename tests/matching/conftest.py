"""A simulated trial with an output of each kind, against which tables are checked in-process."""

import html
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from comparisons.agreement.outcome import NO_REFERENCE, Outcome
from comparisons.plan.loader import load_plan
from comparisons.running.data_labels import collect_labels
from comparisons.running.delivered import DeliveredTables
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide

ARMS = ["Placebo", "Drug Low Dose", "Drug High Dose"]
TERMS = {
    "CARDIAC DISORDERS": ["ATRIAL FLUTTER", "PALPITATIONS"],
    "SKIN DISORDERS": ["RASH", "RASH PRURITIC", "SKIN IRRITATION"],
}
HEAD = f"""\
format: 1
study: SIMULATED
conventions: sas
datasets: {{adsl: adsl.csv, adae: adae.csv, advs: advs.csv}}
treatment: {{variable: TRT01P, levels: [{", ".join(ARMS)}], control: Placebo}}
populations: {{safety: {{dataset: adsl}}}}
defaults: {{dataset: adsl, population: safety, engines: [python]}}
outputs:
"""
OUTPUTS = """\
- {id: age, method: summary, variables: [AGE, WEIGHTBL], total: true, test: anova}
- {id: age-alone, method: summary, variables: [AGE]}
- {id: measures, method: summary, variables: [AGE, WEIGHTBL]}
- {id: heights, method: summary, variables: [AGE, HEIGHTBL]}
- {id: sex, method: frequency, variables: [SEX, AGEGR1], total: true, test: chi-square}
- {id: sex-alone, method: frequency, variables: [SEX]}
- {id: flags, method: frequency, variables: [RESP, SEX]}
- id: overview
  method: criteria
  criteria:
  - {label: Discontinued, when: CNSR == 0}
  - {label: Adverse event, when: COUNT > 3}
- {id: events, method: incidence, dataset: adae, terms: [AEBODSYS, AEDECOD], sort: alphabetical}
- {id: tested, method: incidence, dataset: adae, terms: [AEBODSYS, AEDECOD], fisher: true}
- id: graded
  method: incidence
  dataset: adae
  terms: [AEDECOD]
  grade: {variable: AESEV, levels: [MILD, SEVERE]}
- {id: vitals, method: summary, dataset: advs, by: [PARAMCD, AVISITN], variables: [AVAL, CHG]}
- id: shifts
  method: shift
  dataset: advs
  where: PARAMCD == "SYSBP" and AVISITN == 8
  baseline: BNRIND
  value: ANRIND
  levels: [L, N, H]
- id: ancova
  method: ancova
  dataset: advs
  where: PARAMCD == "SYSBP" and AVISITN == 8
  model: CHG ~ TRT01P + BASE
  describe: [BASE, AVAL, CHG]
- id: mmrm
  method: mmrm
  dataset: advs
  where: PARAMCD == "SYSBP"
  model: CHG ~ TRT01P * AVISIT + BASE
  visit: {variable: AVISIT, order_by: AVISITN}
- {id: response, method: proportion, response: RESP == "Y"}
- {id: odds, method: logistic, model: RESP ~ TRT01P}
- {id: survival, method: kaplan_meier, time: TIME, event: CNSR == 0, times: [6, 12]}
- {id: hazard, method: cox, time: TIME, event: CNSR == 0}
- {id: rates, method: count_regression, model: COUNT ~ TRT01P, exposure: TIME}
- {id: means, method: t_test, variable: WEIGHTBL}
- {id: ranks, method: rank_test, variable: WEIGHTBL}
- id: records
  method: listing
  dataset: adae
  where: USUBJID in ("S-001", "S-002")
  keys: [USUBJID, AEDECOD]
  columns: [TRT01P, AGE, SEX, ASTDT, AESEV]
  order: [USUBJID, AEDECOD]
"""


def write_trial(folder):
    random = np.random.RandomState(11)
    size = 90
    subjects = pd.DataFrame(
        {
            "USUBJID": [f"S-{number:03}" for number in range(1, size + 1)],
            "TRT01P": [*ARMS, *np.repeat(ARMS, [31, 29, 27])],
            "SEX": random.choice(["F", "M"], size),
            "AGE": random.randint(50, 85, size),
            "WEIGHTBL": random.normal(72, 12, size).round(1),
            "RESP": random.choice(["Y", "N"], size),
            "TIME": random.exponential(14, size).round(2) + 0.1,
            "CNSR": random.binomial(1, 0.2, size),
            "COUNT": random.poisson(2, size),
        }
    )
    subjects["AGEGR1"] = np.where(subjects["AGE"] < 65, "<65", ">=65")
    subjects["HEIGHTBL"] = np.where(subjects.index < 3, np.nan, 170)  # One in each arm.
    subjects.to_csv(folder / "adsl.csv", index=False)
    events = [
        (subject, system, term, random.choice(["MILD", "SEVERE"]), f"2024-03-{day:02}")
        for subject in subjects["USUBJID"]
        for system, terms in TERMS.items()
        for day, term in enumerate(terms, 5)
        if random.rand() < 0.3 or (subject < "S-003" and day == 5)
    ]
    columns = ["USUBJID", "AEBODSYS", "AEDECOD", "AESEV", "ASTDT"]
    pd.DataFrame(events, columns=columns).to_csv(folder / "adae.csv", index=False)
    parameters = {"SYSBP": "Systolic Blood Pressure (mmHg)", "PULSE": "Pulse Rate (beats/min)"}
    visits = [
        (subject, code, name, week, f"Week {week}", base, base + change, change, *ranges)
        for subject in subjects["USUBJID"]
        for code, name in parameters.items()
        for base in [random.randint(70, 150)]
        for week, change in zip((4, 8), random.randint(-15, 15, 2))
        for ranges in [random.choice(["L", "N", "H"], 2)]
    ]
    columns = "USUBJID PARAMCD PARAM AVISITN AVISIT BASE AVAL CHG BNRIND ANRIND".split()
    pd.DataFrame(visits, columns=columns).to_csv(folder / "advs.csv", index=False)


class Trial:
    def __init__(self, folder):
        self.folder = folder
        write_trial(folder)
        (folder / "plan.yaml").write_text(HEAD + OUTPUTS, encoding="utf-8")
        self.plan = load_plan(folder / "plan.yaml")
        self.side = PythonSide(Job(self.plan, {}))
        self.results, self.labels = {}, {}

    def write_plan(self, path, outputs):
        head = HEAD
        for name in ("adsl", "adae", "advs"):
            head = head.replace(f"{name}.csv", str(self.folder / f"{name}.csv"))
        path.write_text(head + outputs, encoding="utf-8")
        return path

    def check_file(self, path, names, **plan_keys):
        """The checked table, and the outcomes of the outputs that serve it."""
        outputs = [replace(self.plan.outputs[name], table=path.stem) for name in names.split()]
        for name in {output.id for output in outputs} - self.results.keys():
            self.results[name] = self.side.compute(name)
            assert not self.results[name].problem, self.results[name].problem
            self.labels |= collect_labels(self.side, [name])
        plan = replace(self.plan, outputs={output.id: output for output in outputs}, **plan_keys)
        outcomes = [Outcome(own, NO_REFERENCE, self.results[own.id], None) for own in outputs]
        tables = DeliveredTables(plan, outputs, [path])
        (checked,) = tables.check(outcomes, {}, lambda names: self.labels).tables
        return checked, outcomes

    def write_table(self, lines, title="Table 1"):
        """Cells are parted by `|`, `---` ends the headings, `*2` spans, and `^` is a footnote."""
        notes = [f"<p>{line[1:]}</p>" for line in lines if line.startswith("^")]
        lines = [line for line in lines if not line.startswith("^")]
        cut, rows = lines.index("---"), []
        for at, line in enumerate(lines):
            tag, cells = "th" if at < cut else "td", []
            for cell in line.split("|") if at != cut else ():
                text, _, span = cell.rstrip().partition(" *")
                text = html.escape(text).replace("  ", "&nbsp;&nbsp;")
                cells.append(f'<{tag} colspan="{span or 1}">{text}</{tag}>')
            rows.append(f"<tr>{''.join(cells)}</tr>" if cells else "</thead><tbody>")
        path = self.folder / "delivered.html"
        page = f"<p>{title}</p><table><thead>{''.join(rows)}</tbody></table>{''.join(notes)}"
        path.write_text(f'<meta charset="utf-8">{page}', encoding="utf-8")
        return path

    def check(self, names, lines, title="Table 1", **plan_keys):
        return self.check_file(self.write_table(lines, title), names, **plan_keys)


@pytest.fixture(scope="session")
def trial(tmp_path_factory):
    return Trial(tmp_path_factory.mktemp("trial"))
