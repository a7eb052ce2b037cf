"""Makes one mistake in a right study, and says how the run ends.

    python -m tests.mistakes.campaign [COUNT]
"""

import functools
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from comparisons.agreement.outcome import DIFFER, ERROR, NO_REFERENCE
from comparisons.agreement.verdict import judge
from comparisons.common.errors import InputError
from comparisons.pipeline.run import read_productions, refuse_lone_outputs
from comparisons.plan.loader import load_plan
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from tests.mistakes import kinds, study

RIGHT, REFUSED, DIFFERENCE, CAUTION = "right result", "refusal", "difference", "caution"
FALSE_PASS = "FALSE PASS"
PRODUCTION = "production.csv"
KINDS = [
    (place, name, mistake)
    for place, some in (
        ("plan", kinds.IN_PLAN),
        ("data", kinds.IN_DATA),
        ("production", kinds.IN_PRODUCTION),
    )
    for name, mistake in some.items()
]


class Ending(NamedTuple):
    """`alone` is the ending had there been no production numbers, and so only the two engines."""

    place: str
    mistake: str
    ending: str
    alone: str


def computed(folder, text, files):
    (folder / "plan.yaml").write_text(text)
    for name, frame in files.items():
        frame.to_csv(folder / name, index=False)
    plan = load_plan(folder / "plan.yaml")
    side = PythonSide(Job(plan, {}))
    side.check(list(plan.outputs))
    return plan, {name: side.compute(name) for name in plan.outputs}


@functools.lru_cache(maxsize=None)
def right_files(number):
    files = study.simulate(number)
    with tempfile.TemporaryDirectory() as folder:
        _, results = computed(Path(folder), study.PLAN, files)
    return {**files, PRODUCTION: study.as_printed(results)}


def numbers_in(frame):
    """Those of a production file, however it is ordered and whatever case its names are in."""
    cells = frame.itertuples(index=False)
    return sorted((o.lower(), k.lower(), s, _number(v)) for o, k, s, v in cells)


def _number(text):
    return str(float(text) + 0.0) if text.strip("-.0123456789") == "" and text else text


def endings(folder, text, files, right):
    """With the production numbers, and without them."""
    try:
        plan, results = computed(folder, text, files)
    except InputError:
        return REFUSED, REFUSED
    if any(result.problem for result in results.values()):
        return REFUSED, REFUSED
    is_right = numbers_in(study.as_printed(results)) == numbers_in(right)
    cautioned = plan.cautions or any(result.cautions for result in results.values())
    alone = CAUTION if cautioned else RIGHT if is_right else FALSE_PASS
    outputs = list(plan.outputs.values())
    try:
        refuse_lone_outputs(plan, outputs, ())
        printed = read_productions(plan, outputs)
    except InputError:
        return REFUSED, alone
    outcomes = [
        judge(plan, o, NO_REFERENCE, results[o.id], None, printed.get(o.id, ())) for o in outputs
    ]
    for verdict, ending in ((ERROR, REFUSED), (DIFFER, DIFFERENCE)):
        if any(outcome.verdict == verdict for outcome in outcomes):
            return ending, alone
    if any(outcome.cautions for outcome in outcomes):
        return CAUTION, alone
    values = [sorted(cell[3] for cell in numbers_in(frame)) for frame in (files[PRODUCTION], right)]
    return RIGHT if is_right and values[0] == values[1] else FALSE_PASS, alone


def with_mistake(seed, folder):
    chance, (place, name, mistake) = random.Random(seed), KINDS[seed % len(KINDS)]
    text, files = study.PLAN, dict(right_files(seed % 5))
    right = files[PRODUCTION]
    if place == "plan":
        text = mistake(text, chance)
    else:
        file = PRODUCTION if place == "production" else chance.choice(list(files)[:-1])
        files[file] = mistake(files[file], chance)
    return Ending(place, name, *endings(folder, text, files, right))


def main(count):
    with tempfile.TemporaryDirectory() as folder:
        found = [with_mistake(seed, Path(folder)) for seed in range(count)]
    for place in ("plan", "data", "production"):
        own = [one for one in found if one.place == place]
        print(place, len(own), dict(Counter(one.ending for one in own)))
        if place != "production":
            print("  without production numbers:", dict(Counter(one.alone for one in own)))
    for seed, one in enumerate(found):
        if one.ending == FALSE_PASS:
            print(f"false pass, seed {seed}: {one.mistake}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 25 * len(KINDS))
