"""Simulated trials that are awkward on purpose."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.random_trials.chance import Chance

ARMS = ["Placebo", "Low dose", "High (10 mg)", "active"]
WEEKS = [1, 2, 4, 10, 12]
GRADES = ["MILD", "MODERATE", "SEVERE"]

# Each kind of size, with its fewest and most subjects and how often it is drawn.
SIZES = {
    "tiny": (2, 12, 0.15),
    "small": (13, 50, 0.45),
    "medium": (51, 250, 0.35),
    "large": (500, 1500, 0.05),
}
# Each trait, and how often a trial has it.
TRAITS = {
    "unbalanced": 0.3,
    "heavy dropout": 0.25,
    "sparse strata": 0.3,
    "ties": 0.35,
    "empty arm": 0.12,
    "empty visit": 0.08,
    "extreme scale": 0.3,
    "constant outcome": 0.06,
    "all-missing columns": 0.15,
    "faulty records": 0.08,
    "numbered subjects": 0.2,
}
_MAY_BE_LOST = {
    "adsl": ["SEX", "AGE", "RESP", "GRADE", "TIME", "TRTEDT", "SITE", "CHG"],
    "visits": ["AVAL"],
    "records": ["AVAL", "HIGH", "SOC", "TERM", "STDTC", "AENDT", "PARAMCD", "Q1", "DAY"],
    "samples": ["DOSE", "NOMINAL"],
}


@dataclass
class Trial:
    seed: int
    traits: set
    arms: list
    weeks: list
    # The outcomes' unit, which is about their SD.
    unit: float
    frames: dict


def simulate(seed):
    chance = Chance(f"trial {seed}")
    size = chance.choices(list(SIZES), [often for *_, often in SIZES.values()])[0]
    traits = {size, *(trait for trait, often in TRAITS.items() if chance.happens(often))}
    unit = 10.0 ** chance.one(-9, -5, 4, 9) if "extreme scale" in traits else 1.0
    arms = ARMS[: chance.one(2, 2, 3, 3, 4)]
    trial = Trial(seed, traits, arms, WEEKS[: chance.one(1, 2, 3, 3, 4, 4, 5)], unit, {})
    simulation = _Simulation(trial, chance, chance.randint(*SIZES[size][:2]))
    frames = simulation.frames()
    for name, frame in frames.items():
        if "all-missing columns" in traits:
            frame = frame.assign(**dict.fromkeys(chance.some(_MAY_BE_LOST[name], 0, 1), np.nan))
        if "faulty records" in traits and chance.happens():
            frame = pd.concat([frame, frame[:1]])
        trial.frames[name] = frame.sample(frac=1, random_state=seed)
    trial.frames["periods"] = simulation.periods(frames["adsl"])
    return trial


class _Simulation:
    def __init__(self, trial, chance, size):
        self.trial, self.chance, self.size = trial, chance, size
        self.has = trial.traits.__contains__
        # The legacy generator, since NumPy promises never to change its stream.
        self.random = np.random.RandomState(trial.seed)
        self.gaps = chance.one(0, 0, 0.03, 0.2)
        self.level = chance.one(0, 25, 1e4) if self.has("extreme scale") else chance.one(0, 25)

    def frames(self):
        adsl = self.subjects()
        frames = {
            "adsl": adsl,
            "visits": self.visits(adsl),
            "records": self.records(adsl),
            "samples": self.samples(adsl),
        }
        return self.with_events(frames)

    def with_events(self, frames):
        """Adds exposure, counts, late entry and a repeated binary response."""
        adsl, visits, records = frames["adsl"], frames["visits"], frames["records"]
        random, size = self.random, self.size
        years = random.uniform(0.05, 3, size).round(2)
        shape, rate = random.choice([0.4, 2, 1000]), random.choice([0.2, 1, 1, 40])
        mean = rate * years * random.gamma(shape, 1 / shape, size) * np.exp(-adsl["DOSE"] / 100)
        entry = (adsl["TIME"] - self.trial.unit) * random.choice([0, 0.5], size) - self.trial.unit
        responds = visits["AVAL"] > visits["AVAL"].quantile(random.choice([0.3, 0.5, 0.8]))
        response = pd.Series(np.where(responds, "Y", "N"), visits.index)
        return {
            **frames,
            "adsl": adsl.assign(
                YEARS=years, COUNT=self.with_gaps(random.poisson(mean)), ENTRY=entry
            ),
            "visits": visits.assign(RESP=response.where(visits["AVAL"].notna())),
            "records": records.assign(ONSET=random.uniform(0, 2, len(records)).round(2)),
        }

    def periods(self, adsl):
        """A crossover of at most 40 subjects, in which each sequence rotates the arms."""
        random, arms = self.random, self.trial.arms
        subjects = adsl[["USUBJID", "REGION"]][:40]
        start = random.randint(len(arms), size=len(subjects))
        subjects = subjects.assign(START=start, LEVEL=random.randn(len(subjects)))
        frame = subjects.merge(pd.DataFrame({"PERIOD": range(len(arms))}), how="cross")
        arm = (frame["START"] + frame["PERIOD"]) % len(arms)
        values = (frame["LEVEL"] + arm / 5 + random.randn(len(frame)) / 2).to_numpy()
        frame = frame.assign(
            ARM=np.array(arms)[arm],
            SEQUENCE=[f"From {first}" for first in frame["START"]],
            AVAL=self.with_gaps(self.outcome(values)),
            RESP=self.with_gaps(np.where(values > 0, "Y", "N")),
        )
        return frame[random.rand(len(frame)) >= self.gaps / 2]

    def with_gaps(self, values):
        return pd.Series(values).where(self.random.rand(len(values)) >= self.gaps)

    def draw(self, choices, size, sparse=False):
        weights = (0.25 if sparse else 1.0) ** np.arange(len(choices))
        return self.random.choice(choices, size, p=weights / weights.sum())

    def measured(self, values, level=0.0):
        values = np.round(values, 0 if self.has("ties") else 6)
        return (values + level) * self.trial.unit

    def outcome(self, values, level=0.0):
        return self.measured(values * 0 + 3 if self.has("constant outcome") else values, level)

    def dates(self, size, first, last):
        days = pd.to_timedelta(self.random.randint(first, last, size), "D")
        return self.with_gaps(pd.Timestamp("2020-02-20") + days)

    def subjects(self):
        size, random, sparse = self.size, self.random, self.has("sparse strata")
        arms = list(range(len(self.trial.arms)))
        if self.has("empty arm"):
            arms.remove(self.chance.choice(arms))
        arm = self.draw(self.chance.sample(arms, len(arms)), size, self.has("unbalanced"))
        base, effect = random.randn(size), arm * self.chance.one(0, 0.3, 2)
        rate = self.chance.one(0, 1) if self.has("constant outcome") else None
        if rate is None:
            rate = 1 / (1 + np.exp(self.chance.one(-2, 0, 0, 0, 1, 3) - effect / 2 - base / 2))
        time, numbered = random.exponential(30 / (1 + effect)), self.has("numbered subjects")
        return pd.DataFrame(
            {
                "USUBJID": [n if numbered else f"S-{n}" for n in range(size)],
                "ARM": np.array(ARMS)[arm],
                "DOSE": arm * 27.0,
                "SAFFL": self.draw(["Y"] * 9 + ["N"], size),
                "SEX": self.with_gaps(self.draw(["M", "F"], size, sparse)),
                "SITE": self.draw([2, 10, 1, 33, 7, 100][: 6 if sparse else 3], size, sparse),
                "REGION": self.draw(["east", "West", "Île 1"], size, sparse),
                "AGE": self.with_gaps(random.randint(18, 90, size)),
                "SMOKER": self.draw([0, 1], size, sparse),
                "BASE": self.measured(base, self.level),
                "CHG": self.with_gaps(self.outcome(effect - base / 2 + random.randn(size))),
                "RESP": self.with_gaps(np.where(random.rand(size) < rate, "Y", "N")),
                "GRADE": self.with_gaps(self.draw([1, 2, 3, 7], size, sparse) * self.trial.unit),
                "TIME": self.with_gaps(self.outcome(time // 10 if self.has("ties") else time)),
                "CNSR": 1 * (random.rand(size) < self.chance.one(0, 0.2, 0.2, 0.8, 0.97)),
                "TRTSDT": self.dates(size, 0, 5),
                "TRTEDT": self.dates(size, 8, 14),
            }
        )

    def visits(self, adsl):
        random, weeks = self.random, self.trial.weeks
        shape = (self.size, len(weeks))
        noise, carried = random.randn(*shape), self.chance.one(-0.3, 0, 0.5, 0.9)
        for visit in range(1, len(weeks)):
            noise[:, visit] += carried * noise[:, visit - 1]
        noise += self.chance.one(0, 1, 1, 4) * random.randn(self.size, 1)
        change = noise + np.outer(adsl["DOSE"], weeks) / 300
        leaves = random.rand(*shape) < (0.35 if self.has("heavy dropout") else 0.05)
        seen = (leaves.cumsum(axis=1) == 0) & (random.rand(*shape) >= self.gaps / 2)
        if self.has("empty visit"):
            seen[:, random.randint(len(weeks))] = False
        frame = pd.DataFrame(
            {
                "USUBJID": np.repeat(adsl["USUBJID"].to_numpy(), len(weeks)),
                "AVISIT": [f"Week {week}" for week in weeks] * self.size,
                "AVISITN": weeks * self.size,
                "AVAL": np.where(seen, self.outcome(change, self.level), np.nan).ravel(),
            }
        )
        return frame[seen.ravel() | self.chance.happens()]

    def records(self, adsl):
        """One table that serves as findings, events and questionnaire."""
        size = min(self.chance.randint(1, 6 * self.size), 400)
        sparse = self.has("sparse strata")

        def column(choices):
            return self.with_gaps(self.draw(choices, size))

        values = self.random.randint(-3, 13, size) / 10
        if not self.has("ties"):
            values += self.random.randn(size).round(3)
        partial = ["2019", "2020", "2020-02", "2020-03", "2020-02-23T08:30", "2020-02-29T00:00:30"]
        return pd.DataFrame(
            {
                "USUBJID": self.draw(adsl["USUBJID"][:80], size),
                "SEQ": np.arange(size),
                "PARAMCD": column(["ALT", "AST", "BILI"]),
                "VISIT": column([0, 2, 10]),
                "DAY": column(np.arange(-3, 25)),
                "AVAL": self.with_gaps(values * self.trial.unit),
                "HIGH": column([0.2, 0.3, 0.6]) * self.trial.unit,
                "SOC": self.with_gaps(self.draw(["Eye", "ear", "Éar", "Skin"], size, sparse)),
                "TERM": column(["a", "B", "b b", "NA", "_z", "10", "9", "1e3", "ß'\\"]),
                "SEVERITY": self.draw(GRADES, size, sparse),
                "STDTC": column(partial + ["2020-13"] * self.has("faulty records")),
                "ASTDT": self.dates(size, -3, 20),
                "AENDT": self.dates(size, -3, 20),
                **{f"Q{item}": column([0, 1, 2]) for item in range(1, 6)},
            }
        )

    def samples(self, adsl):
        """Two concentration profiles for each of the first few subjects."""
        random, nominal = self.random, np.array([0, 0.5, 1, 2, 4, 8, 12, 24, 36])
        profiles = []
        for subject in adsl["USUBJID"][: self.chance.randint(1, 4)]:
            for day in (1, 14):
                time = nominal * random.uniform(0.95, 1.05, len(nominal)).round(2)
                curve = np.exp(-random.uniform(0.02, 0.5) * time) - np.exp(-1.5 * time) * (day == 1)
                curve *= self.chance.one(0.3, 8, 100) * random.lognormal(0, 0.25, len(time))
                profile = {"USUBJID": subject, "DAY": day, "NOMINAL": nominal, "HOURS": time}
                values = self.with_gaps(self.outcome(curve))
                profiles.append(pd.DataFrame({**profile, "CONC": values, "DOSE": 20}))
        frame = pd.concat(profiles)
        return frame[random.rand(len(frame)) >= 0.4 * self.has("heavy dropout")]
