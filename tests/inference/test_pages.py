"""Each page on a method opens with a plan that runs, and shows a table that the plan gives."""

import re
from pathlib import Path

import pytest

from comparisons.common.results import key_text
from comparisons.plan.loader import load_plan
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from comparisons.studies import plan_path
from tests.inference.helpers import printed

METHODS = Path(__file__).parents[2] / "docs" / "methods"
PAGES = sorted({page.stem for page in METHODS.glob("*.md")} - {"descriptive", "pharmacokinetics"})
EXAMPLE = re.compile(r"```yaml\n(format: .*?)```\n.*?able `(\w+)`[^\n]*\n\n((?:\|[^\n]*\n)+)", re.S)


def computed(plan_text, table, folder):
    """The columns of a table of the plan's last output, with the pilot's data beside the plan."""
    (folder / "data").symlink_to(plan_path("cdiscpilot01").with_name("data"))
    (folder / "plan.yaml").write_text(plan_text, encoding="utf-8")
    plan = load_plan(folder / "plan.yaml")
    result = PythonSide(Job(plan, {})).compute(list(plan.outputs)[-1])
    assert not result.problem and not result.cautions, (result.problem, result.cautions)
    found = result.table(table)
    return {
        **{key: list(map(key_text, own)) for key, own in found.keys.items()},
        **found.statistics,
    }


@pytest.mark.parametrize("page", PAGES)
def test_the_example_gives_the_table_that_is_shown(page, tmp_path):
    plan, name, table = EXAMPLE.search((METHODS / f"{page}.md").read_text("utf-8")).groups()
    heading, _, *rows = [line.strip("| ").split(" | ") for line in table.splitlines()]
    columns = computed(plan, name, tmp_path)
    for column, cells in zip(heading, zip(*rows), strict=True):
        for value, cell in zip(columns[column], cells, strict=True):
            if cell.startswith("<"):
                assert value < float(cell[1:])
            else:
                assert value == (cell if isinstance(value, str) else printed(cell))
