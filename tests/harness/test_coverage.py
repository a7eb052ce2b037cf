"""Which sections of the SAP a plan covers."""

from comparisons.plan.coverage import coverage
from comparisons.plan.loader import load_plan

PLAN = """
format: 1
datasets:
  dm: dm.csv
  adsl: {from: dm, sap: ["8", "12.5"], steps: [compute: {OLD: AGE > 65}]}
sections: {"8": Demographics, "12.5": Subgroups}
outputs:
  - {id: age, sap: "8", method: summary, dataset: adsl, variables: [AGE]}
"""


def test_a_derived_dataset_alone_does_not_cover_a_section(tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN, encoding="utf-8")
    sections = coverage(load_plan(tmp_path / "plan.yaml"))
    assert [(section.is_gap, section.summary) for section in sections] == [
        (False, "age, dataset adsl"),
        (True, "NOT COVERED by any output, dataset adsl"),
    ]
