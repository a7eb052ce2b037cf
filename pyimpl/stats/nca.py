"""Non-compartmental analysis of one extravascular profile (Gabrielsson and Weiner 2012)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pyimpl.errors import Refusal, first_few
from pyimpl.frames.numeric import below

PARAMETERS = tuple(
    "CMAX TMAX CLAST TLAST AUCLAST AUMCLAST KEL KELN KELFROM R2 R2ADJ THALF AUCINF AUCINFP AUCPEXT "
    "MRT AUCTAU AUC24 CLF VZF CTROUGH CMIN CAVG FLUCT SWING CMAXD AUC24D".split()
)
_FEWEST_POINTS = 3
_AS_GOOD_WITHIN = 1e-4
_LEAST_FALL = 1e-10  # in log concentration over the fit; a level line may round to less


@dataclass(frozen=True)
class Rules:
    """What a SAP decides. See docs/methods/pharmacokinetics.md."""

    trapezoid: str = "linear"
    tau: float = 24.0
    min_r_squared: float = 0.0
    half_life_constant: float = math.log(2)
    below_limit_between: str = "zero"
    below_limit_after: str = "omit"

    def __post_init__(self) -> None:
        if self.trapezoid not in ("linear", "log-down"):
            raise ValueError(f"Unknown trapezoid `{self.trapezoid}`. Choose linear or log-down.")
        if not {self.below_limit_between, self.below_limit_after} <= {"zero", "omit"}:
            raise ValueError("A rule for values below the limit must be zero or omit.")


@dataclass(frozen=True)
class TerminalFit:
    """The line through the last `points` log concentrations. All NaN if none falls."""

    kel: float = math.nan
    points: float = math.nan
    first_time: float = math.nan
    r_squared: float = math.nan
    adjusted_r_squared: float = math.nan
    predicted_last: float = math.nan


@dataclass(frozen=True)
class Curve:
    """Concentrations from time 0 onwards, and the rule that joins them."""

    time: np.ndarray
    value: np.ndarray
    log_down: bool

    def areas(self) -> tuple[float, float]:
        """∫ C dt and ∫ t C dt. A logarithmic piece is C0 exp(-k t), integrated exactly."""
        t0, t1, c0, c1 = self.time[:-1], self.time[1:], self.value[:-1], self.value[1:]
        area, moment = (t1 - t0) * (c0 + c1) / 2, (t1 - t0) * (t0 * c0 + t1 * c1) / 2
        falls = self._is_logarithmic()
        t0, t1, c0, c1 = t0[falls], t1[falls], c0[falls], c1[falls]
        rate = np.log1p((c0 - c1) / c1) / (t1 - t0)
        area[falls] = (c0 - c1) / rate
        moment[falls] = (t0 * c0 - t1 * c1 + area[falls]) / rate
        return float(area.sum()), float(moment.sum())

    def areas_to(self, end: float, kel: float) -> tuple[float, float]:
        """`areas` from 0 to `end`: interpolated within the curve, and by `kel` beyond it."""
        if end <= 0:
            return 0.0, 0.0
        after = int(np.searchsorted(self.time, end))
        area, moment = Curve(self.time[:after], self.value[:after], self.log_down).areas()
        t0, c0 = self.time[after - 1], self.value[after - 1]
        if after == len(self.time):
            piece = _falling_piece(t0, c0, end, kel) if c0 > 0 else (0.0, 0.0)
        elif self._is_logarithmic()[after - 1]:
            t1, c1 = self.time[after], self.value[after]
            piece = _falling_piece(t0, c0, end, math.log1p((c0 - c1) / c1) / (t1 - t0))
        else:
            reached = float(np.interp(end, self.time, self.value))
            piece = Curve(np.array([t0, end]), np.array([c0, reached]), False).areas()
        return area + piece[0], moment + piece[1]

    def _is_logarithmic(self) -> np.ndarray:
        return self.log_down & (self.value[1:] < self.value[:-1]) & (self.value[1:] > 0)


def _falling_piece(start: float, value: float, end: float, rate: float) -> tuple[float, float]:
    """The area and first moment of an exponential fall from `value`."""
    area = -value * math.expm1(-rate * (end - start)) / rate
    return area, (start * value - end * value * math.exp(-rate * (end - start)) + area) / rate


def analyse_profile(
    time: ArrayLike,
    concentration: ArrayLike,
    dose: float,
    rules: Rules = Rules(),
    steady_state: bool = False,
    last_sample_time: float | None = None,
) -> dict[str, float]:
    """The `PARAMETERS` of a profile whose values below quantification are given as 0.

    A NaN is a sample that was not taken. `last_sample_time` ends AUC24 and, at steady state, the
    search for CMAX and CMIN, by default at tau. With no positive value, all are NaN.
    """
    times, values = _samples(time, concentration, rules)
    found = dict.fromkeys(PARAMETERS, math.nan)
    last = len(np.trim_zeros(values, "b")) - 1
    if last < 0:
        return found
    peak = int(values.argmax())
    fit = terminal_fit(times[peak + 1 :], values[peak + 1 :])
    kel = fit.kel if fit.adjusted_r_squared >= rules.min_r_squared else math.nan
    end = rules.tau if last_sample_time is None else last_sample_time
    searched = values[below(times, end, or_equal=True)] if steady_state else values
    least = min(searched, default=math.nan) if steady_state else math.nan
    if searched.any():
        found.update(CMAX=searched.max(), TMAX=times[searched.argmax()])
    found.update(CLAST=values[last], TLAST=times[last], KELN=fit.points, KELFROM=fit.first_time)
    found.update(R2=fit.r_squared, R2ADJ=fit.adjusted_r_squared)
    found.update(KEL=kel, THALF=rules.half_life_constant / kel)

    def curve(points: int) -> Curve:
        return _from_time_zero(times[:points], values[:points], np.nan_to_num(least), rules)

    found.update(_to_infinity(curve(last + 1), kel, fit.predicted_last))
    interval = curve(last + 2 if rules.below_limit_after == "zero" else last + 1)
    found["AUCTAU"], moment = interval.areas_to(rules.tau, kel)
    found["AUC24"] = interval.areas_to(end, kel)[0]
    clearance = _ratio(dose, found["AUCTAU" if steady_state else "AUCINF"])
    found.update(CLF=clearance, VZF=clearance / kel)
    found.update(CMAXD=_ratio(found["CMAX"], dose), AUC24D=_ratio(found["AUC24"], dose))
    if steady_state:
        found.update(CTROUGH=values[0] if times[0] == 0 else math.nan, CMIN=least)
        found.update(_at_steady_state(found, moment, rules.tau))
    return found


def _at_steady_state(found: dict[str, float], moment: float, tau: float) -> dict[str, float]:
    """MRT = (AUMCtau + tau (AUCinf - AUCtau)) / AUCtau, which allows for the earlier doses."""
    area, span = found["AUCTAU"], found["CMAX"] - found["CMIN"]
    return {
        "CAVG": area / tau,
        "FLUCT": 100 * _ratio(span, area / tau),
        "SWING": _ratio(span, found["CMIN"]),
        "MRT": _ratio(moment + tau * (found["AUCINF"] - area), area),
    }


def terminal_fit(time: np.ndarray, value: np.ndarray) -> TerminalFit:
    """Of the falling lines through the last positive values, the longest that fits about best."""
    time, logs = time[value > 0], np.log(value[value > 0])
    fits = [_line(time[-k:], logs[-k:]) for k in range(len(time), _FEWEST_POINTS - 1, -1)]
    falling = [fit for fit in fits if fit.kel > 0]
    if not falling:
        return TerminalFit()
    best = max(fit.adjusted_r_squared for fit in falling)
    return next(fit for fit in falling if fit.adjusted_r_squared >= best - _AS_GOOD_WITHIN)


def _samples(
    time: ArrayLike, concentration: ArrayLike, rules: Rules
) -> tuple[np.ndarray, np.ndarray]:
    """The samples in order of time, without those that the rules omit between measurable ones."""
    times, values = np.asarray(time, dtype=float), np.asarray(concentration, dtype=float)
    if times.ndim != 1 or times.shape != values.shape:
        raise ValueError(f"There are {times.size} times for {values.size} concentrations.")
    taken = ~(np.isnan(times) | np.isnan(values))
    times, values = times[taken], values[taken]
    faulty = np.isinf(times) | np.isinf(values) | (values < 0)
    if faulty.any():
        where = first_few(f"{moment:g}" for moment in times[faulty])
        raise Refusal("bad-profile", f"The sample at time {where} is negative or not finite.")
    order = np.argsort(times)
    times, values = np.maximum(times[order], 0), values[order]
    repeated = np.unique(times[1:][np.diff(times) == 0])
    if len(repeated):
        where = first_few(f"{moment:g}" for moment in repeated)
        raise Refusal("bad-profile", f"There is more than one sample at time {where}.")
    measurable = np.flatnonzero(values)
    if rules.below_limit_between == "zero" or len(measurable) == 0:
        return times, values
    kept = (values > 0) | (times < times[measurable[0]]) | (times > times[measurable[-1]])
    return times[kept], values[kept]


def _from_time_zero(times: np.ndarray, values: np.ndarray, start: float, rules: Rules) -> Curve:
    """The curve through the samples, from `start` if none was taken at time 0."""
    if times[0] > 0:
        times, values = np.append(0.0, times), np.append(start, values)
    return Curve(times, values, rules.trapezoid == "log-down")


def _line(time: np.ndarray, logs: np.ndarray) -> TerminalFit:
    """Least squares, with adjusted R² = 1 - (1 - R²)(k - 1)/(k - 2)."""
    x, y, k = time - time.mean(), logs - logs.mean(), len(time)
    slope = float(x @ y / (x @ x))
    if -slope * (time[-1] - time[0]) < _LEAST_FALL:
        return TerminalFit()
    r_squared = min(slope * float(x @ y / (y @ y)), 1.0)
    adjusted = 1 - (1 - r_squared) * (k - 1) / (k - 2)
    predicted = math.exp(logs.mean() + slope * x[-1])
    return TerminalFit(-slope, k, time[0], r_squared, adjusted, predicted)


def _to_infinity(curve: Curve, kel: float, predicted_last: float) -> dict[str, float]:
    area, moment = curve.areas()
    tail = curve.value[-1] / kel
    return {
        "AUCLAST": area,
        "AUMCLAST": moment,
        "AUCINF": area + tail,
        "AUCINFP": area + predicted_last / kel,
        "AUCPEXT": 100 * tail / (area + tail),
        "MRT": (moment + tail * (curve.time[-1] + 1 / kel)) / (area + tail),
    }


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom != 0 else math.nan
