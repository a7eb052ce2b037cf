"""Write the data of the simulated studies."""

from __future__ import annotations

import argparse
from pathlib import Path

from comparisons.common.errors import InputError
from comparisons.studies.simulation import STUDIES, load_simulator, simulated_studies, write_tables


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help="by default, all of them")
    parser.add_argument("--scale", type=int, default=1, help="multiply the number of subjects")
    parser.add_argument("--out", type=Path, default=STUDIES, help="writes OUT/STUDY/data/")
    arguments = parser.parse_args()
    if arguments.scale < 1:
        parser.error("--scale must be 1 or more")
    if arguments.scale > 1 and arguments.out == STUDIES:
        parser.error("--scale needs --out, so that the bundled data stay as they were recorded")
    try:
        simulators = {
            name: load_simulator(name) for name in arguments.studies or simulated_studies()
        }
    except InputError as error:
        parser.error(str(error))
    for study, simulate in simulators.items():
        tables = simulate(arguments.scale)
        changed = write_tables(tables, arguments.out / study / "data")
        print(f"{study}: {len(tables)} simulated tables, {len(changed)} changed")


if __name__ == "__main__":
    main()
