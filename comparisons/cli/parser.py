"""The `sap-parity` command. Heavy imports wait until a command needs them."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import traceback
from pathlib import Path
from typing import Any, Callable, Sequence

from comparisons import __version__
from comparisons.common.errors import EngineUnavailable, InputError
from comparisons.delivered import command as read_command
from comparisons.diff import command as diff_command
from comparisons.review import command as review_command
from comparisons.starter import command as init_command
from comparisons.studies import STUDIES

BAD_INPUT, ENGINE_FAILED, INTERRUPTED = 2, 3, 130
_EXIT_STATUS = (
    "exit status: 0 every output agrees or is explained; 1 a difference; 2 bad plan, data or "
    "usage, an open caution in a strict run, or an unchecked number; 3 an engine failed or is "
    "missing, or any unexpected error"
)


def main(arguments: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="backslashreplace")
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(args.action(args))
    except KeyboardInterrupt:
        print("\nInterrupted. No results were written.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BAD_INPUT
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(
            f"{place}{error.strerror}. Check the path, its permissions and the disk.",
            file=sys.stderr,
        )
        return BAD_INPUT
    except EngineUnavailable as error:
        print(error, file=sys.stderr)
        return ENGINE_FAILED
    except Exception as error:  # Python's own status for it would be 1, which means "differ".
        print(_unexpected(error), file=sys.stderr)
        return ENGINE_FAILED
    finally:
        signal.signal(signal.SIGTERM, previous)


def _unexpected(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "sap-parity ran out of memory, and has no verdict. Try `--jobs 1` or `--only`."
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"sap-parity stopped on a fault of its own, and has no verdict: {type(error).__name__}: "
        f"{error} ({Path(frame.filename).name}:{frame.lineno}). Please report it."
    )


def _command(name: str) -> Callable[[argparse.Namespace], int]:
    def action(args: argparse.Namespace) -> int:
        from comparisons.cli import commands

        return int(getattr(commands, name)(args))

    return action


def _positive(kind: type) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        if not 0 < kind(text) < 1e6:
            raise argparse.ArgumentTypeError("it must be above 0 and below a million")
        return kind(text)

    read.__name__ = "number"
    return read


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sap-parity",
        description="Compute a statistical analysis plan in Python and in R, and compare them.",
        epilog=_EXIT_STATUS,
    )
    parser.add_argument("--version", action="version", version=f"sap-parity {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, purpose: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=purpose, description=purpose, epilog=_EXIT_STATUS)
        command.set_defaults(action=_command(name))
        return command

    run = add("run", "compare a study")
    run.add_argument("plan", type=Path, metavar="PLAN")
    demo = add("demo", "compare a bundled study")
    demo.add_argument(
        "study",
        nargs="?",
        type=str.lower,
        choices=[*STUDIES, "all"],
        default=STUDIES[0],
        metavar="STUDY",
        help=f"{', '.join(STUDIES)} or all (default: %(default)s)",
    )
    for command in (run, demo):
        _add_run_options(command)
    check = add("check", "validate a plan and its data, and list what covers each SAP section")
    check.add_argument("plan", type=Path, metavar="PLAN", help="a file, or a bundled study's name")
    for command in (run, demo, check):
        _add_checking_options(command)
    explain = add("explain", "describe each output in words, with the steps behind it")
    review_command.add_explain_arguments(explain)
    explain.set_defaults(action=review_command.explain)
    trace = add("trace", "show the subjects and records behind a cell")
    review_command.add_trace_arguments(trace)
    trace.set_defaults(action=review_command.trace)
    init = add("init", "write a starter plan for the datasets in a folder")
    init_command.add_arguments(init)
    init.set_defaults(action=init_command.run)
    diff = add("diff", "compare two datasets")
    diff_command.add_arguments(diff)
    diff.set_defaults(action=diff_command.run)
    read = add("read", "show the cells of a delivered table, as they are read")
    read_command.add_arguments(read)
    read.set_defaults(action=read_command.run)
    doctor = add("doctor", "show what is installed, and what is missing")
    doctor.add_argument(
        "--install",
        nargs="*",
        metavar="PACKAGE",
        help="first install the missing R packages, and the newest version of any that you name",
    )
    return parser


def _add_checking_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--tables",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help="a delivered table, or a folder of them, to check; may be repeated",
    )
    command.add_argument(
        "--strict",
        action="store_true",
        help="exit with 2 if a caution is not acknowledged in the plan",
    )


def _add_run_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    option(
        "--out",
        type=Path,
        default=Path("parity-results"),
        metavar="DIR",
        help="the folder for the results (default: %(default)s)",
    )
    option(
        "--only",
        action="append",
        default=[],
        metavar="GLOB",
        help="only the outputs whose id matches; may be repeated",
    )
    option(
        "--reference",
        choices=("auto", "live", "recorded"),
        default="auto",
        help="live R, or its recorded results (default: live wherever it can be)",
    )
    option(
        "--export",
        action="append",
        default=[],
        choices=("ars", "cards"),
        help="also write the results as CDISC ARS JSON, or in the layout of R's cards package",
    )
    option("--jobs", type=_positive(int), metavar="N", help="outputs computed at once")
    option("--no-cache", action="store_true", help="neither use nor keep earlier results")
    option(
        "--timeout",
        type=_positive(float),
        metavar="SECONDS",
        help="the time one engine may take for one output (default: 1800)",
    )
    option("--record", action="store_true", help="store live R's results beside the plan")
    option("--scheduler", metavar="ADDRESS", help="compute on the Dask cluster at this address")
    option(
        "--no-subject-rows",
        action="store_true",
        help="leave subject-level rows out of report.html, review.html, report.xlsx and summary.md",
    )
