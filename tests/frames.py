"""Small frames typed as text, and messy random ones."""

import io

import numpy as np
import pandas as pd

ARMS = ["Placebo", "Low", "High", "Empty"]


def frame(text):
    """Comma-separated lines. A name's ending gives a type: DT, DTM, TM, or DTC for text."""
    lines = "\n".join(line.strip() for line in text.strip().splitlines())
    names = [name.strip() for name in lines.partition("\n")[0].split(",")]
    result = pd.read_csv(
        io.StringIO(lines),
        skipinitialspace=True,
        keep_default_na=False,
        na_values=[""],
        dtype={name: str for name in names if name.endswith("DTC")},
        float_precision="round_trip",
    )
    dates = {name: pd.to_datetime(result[name]) for name in names if name.endswith("DT")}
    for name in [name for name in names if name.endswith("TM")]:
        if name.endswith("DTM"):
            dates[name] = pd.to_datetime(result[name].map(pd.Timestamp), utc=True)
        else:
            dates[name] = pd.to_timedelta(result[name])
    numbers = {name: result[name].astype(float) for name in result.select_dtypes("number")}
    return result.assign(**{**numbers, **dates})


def plain(value):
    """None for a missing value, and a date or time as text."""
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timedelta):
        return (pd.Timestamp(0) + value).strftime("%H:%M:%S")
    if isinstance(value, pd.Timestamp) and value.tzinfo:
        return value.strftime("%Y-%m-%dT%H:%M:%S")
    return value.strftime("%Y-%m-%d") if isinstance(value, pd.Timestamp) else value


def column(table, name, by="SEQ"):
    """A column's values in the order of `by`, since derived rows come in no particular order."""
    return [plain(value) for value in table.sort_values(by)[name]]


def records(table, names):
    """The rows as tuples of the space-separated columns, in the table's order."""
    return [tuple(map(plain, row)) for row in table[names.split()].itertuples(index=False)]


def messy(seed, subjects=24, rows=240):
    """Simulated subjects and records with missing keys, ties, an empty arm and awkward text."""
    random = np.random.default_rng(seed)

    def draw(choices, size, missing=0.1):
        return pd.Series(random.choice(choices, size)).where(random.random(size) >= missing)

    def dates(size, first, last):
        days = draw(np.arange(first, last), size).fillna(-999)
        return (pd.Timestamp("2020-02-20") + pd.to_timedelta(days.astype(int), "D")).where(
            days > -999
        )

    adsl = pd.DataFrame(
        {
            "USUBJID": [f"S{number}" for number in range(subjects)],
            "ARM": draw(ARMS[:3], subjects, 0),
            "SEX": draw(["F", "M"], subjects),
            "SITE": draw([1.0, 2.0, 2.0, 2.0, 10.0, 10.0, 11.0, 30.0], subjects),
            "SAFFL": draw(["Y"] * 6 + ["N"], subjects),
            "TRTSDT": dates(subjects, 0, 5),
            "TRTEDT": dates(subjects, 8, 14),
        }
    )
    data = pd.DataFrame(
        {
            "USUBJID": draw(adsl["USUBJID"][2:], rows, 0),
            "SEQ": np.arange(rows, dtype=float),
            "PARAMCD": draw(["ALT", "AST", "BILI"], rows, 0.05),
            "VISIT": draw([0.0, 2.0, 10.0], rows),
            "DAY": draw(np.arange(-3.0, 25), rows),
            "AVAL": draw(np.arange(-3, 13) / 10, rows),
            "HIGH": draw([0.2, 0.3, 0.6], rows),
            "SOC": draw(["Eye", "ear", "Éar", "Skin"], rows),
            "TERM": draw(["a", "B", "b b", "Z", "_z", "10", "9"], rows),
            "GRADE": draw(["MILD", "MILD", "SEVERE"], rows, 0),
            "STDTC": draw(["2019", "2020", "2020-02", "2020-03", "2020-02-23T08:30"], rows),
            "ASTDT": dates(rows, -3, 20),
            "AENDT": dates(rows, -3, 20),
            **{f"Q{item}": draw([0.0, 1.0, 2.0], rows, 0.25) for item in range(1, 6)},
        }
    )
    return adsl, data
