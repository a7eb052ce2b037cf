"""Ordinary mistakes. Each takes a plan's text or a file's frame, and changes one thing in it."""

import re

import pandas as pd

from tests.mistakes.study import ARMS

COLUMN = r"\b[A-Z]{3,}\b(?!\")"
NEIGHBOURS = {"SAFFL": "EFFFL", "EFFFL": "SAFFL", "CHG": "AVAL", "BASE": "AGE", "DAYS": "AGE"}


def _without_a_letter(text):
    return text[:-2] + text[-1]


def _replacing(pattern, new):
    """At one of the places where the pattern is found."""

    def mistake(plan, random):
        found = random.choice(list(re.finditer(pattern, plan, re.MULTILINE)))
        put = new(found[0]) if callable(new) else new
        return plan[: found.start()] + put + plan[found.end() :]

    return mistake


IN_PLAN = {
    "a line is left out": _replacing(r"^ {2,}\S.*\n", ""),
    "a line is indented wrongly": _replacing(r"^    (?=\w)", "  "),
    "a key is misspelt": _replacing(r"\b[a-z]{5,}(?=:)", _without_a_letter),
    "a constant is in lower case": _replacing(r'"\w+"', str.lower),
    "a constant is misspelt": _replacing(r'(?<=")\w{4,}(?=")', _without_a_letter),
    "a constant lacks its quotes": _replacing(r'"\w+"', lambda text: text.strip('"')),
    "a column is in lower case": _replacing(COLUMN, str.lower),
    "a column is misspelt": _replacing(COLUMN, _without_a_letter),
    "a column is its neighbour": _replacing(rf"\b({'|'.join(NEIGHBOURS)})\b", NEIGHBOURS.get),
    "a test is reversed": _replacing("==", "!="),
    "a limit is on the wrong side": _replacing("<=|>", {"<=": "<", ">": ">="}.get),
    "`or` stands for `and`": _replacing(" and ", " or "),
    "half of a condition is left out": _replacing(r" and [^}\n]+", ""),
    "`!` stands for `not`": _replacing(
        r'PARAMCD == "TOTAL" and not |SAFFL == ', "!missing(AVAL) and "
    ),
    "a term is left out of the model": _replacing(r" \+ \w+", ""),
    "the population is another": _replacing(
        r"(?<=population: )\w+", {"safety": "efficacy", "efficacy": "safety"}.get
    ),
    "an arm is left out": _replacing(r", \w+ dose", ""),
    "the control is another arm": _replacing("control: Placebo", "control: Low dose"),
}


def _in_a_cell(columns, change):
    def mistake(frame, random):
        column = random.choice([name for name in frame if re.fullmatch(columns, name)])
        changed, row = frame.copy(), random.randrange(len(frame))
        changed.loc[row, column] = change(frame.loc[row, column])
        return changed

    return mistake


def _without_a_row(frame, random):
    return frame.drop(index=random.randrange(len(frame)))


def _with_a_row_twice(frame, random):
    return pd.concat([frame, frame.iloc[[random.randrange(len(frame))]]])


def _in_another_arm(arm):
    return ARMS[ARMS.index(arm) - 1]


NUMBERS, TEXTS = "AGE|WEIGHT|DAYS|AVAL|ADY|AEDECOD", "SEX|.*FL|AE.*|PARAMCD|TRT.*"
IN_DATA = {
    "a row is lost": _without_a_row,
    "a row is there twice": _with_a_row_twice,
    "a cell is blank": _in_a_cell(".*", lambda _: ""),
    "a value is `ND`": _in_a_cell(NUMBERS, lambda _: "ND"),
    "a value has a further digit": _in_a_cell(NUMBERS, lambda text: f"1{text}"),
    "a text is in lower case": _in_a_cell(TEXTS, str.lower),
    "a text has a trailing space": _in_a_cell(TEXTS, lambda text: f"{text} "),
    "a subject lacks its hyphen": _in_a_cell("USUBJID", lambda text: text.replace("-", "")),
    "an arm is miscoded": _in_a_cell("TRT01A|TRTA", _in_another_arm),
    "a column has another name": lambda frame, random: frame.rename(
        columns={random.choice(list(frame)): "OTHER"}
    ),
}


def _arms_swapped(frame, random):
    own = frame["output"] == random.choice(list(frame["output"]))
    other = {"Low": "High", "High": "Low"}
    swapped = frame["keys"].map(lambda keys: re.sub("Low|High", lambda m: other[m[0]], keys))
    return frame.assign(keys=frame["keys"].where(~own, swapped))


def _without_an_outputs_results(frame, random):
    own = frame["output"] == random.choice(list(frame["output"]))
    return frame[~own | (frame["statistic"] == "population_size")]


IN_PRODUCTION = {
    "a last digit is wrong": _in_a_cell("value", lambda v: v[:-1] + str((int(v[-1]) + 1) % 10)),
    "a sign is wrong": _in_a_cell("value", lambda v: v[1:] if v[0] == "-" else f"-{v}"),
    "decimals are cut off": _in_a_cell("value", lambda v: v.partition(".")[0]),
    "a number is 0": _in_a_cell("value", lambda _: "0"),
    "a number is blank": _in_a_cell("value", lambda _: ""),
    "a number is `NE`": _in_a_cell("value", lambda _: "NE"),
    "a number is lost": _without_a_row,
    "an output is misspelt": _in_a_cell("output", str.capitalize),
    "a key is left out": _in_a_cell("keys", lambda keys: keys.partition("; ")[2]),
    "two arms are swapped": _arms_swapped,
    "an output has only its N": _without_an_outputs_results,
}
