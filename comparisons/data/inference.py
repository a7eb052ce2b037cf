"""Give each column of a grid its type. What a file leaves ambiguous is refused or noted."""

from __future__ import annotations

import re
import unicodedata
from functools import cached_property
from string import ascii_uppercase
from typing import Sequence

import numpy as np

from comparisons.data import dates, numbers, times
from comparisons.data.dataset import (
    Dataset,
    Details,
    ReadOptions,
    Unreadable,
    frame_of,
    kind_of,
    some,
)
from comparisons.data.layout import Grid

# Among numbers and dates these mean missing. Among text, NA may be North America.
MARKERS = {"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "<NA>", "NaT", "\\N"}
SAS_MISSING = {".", "._", *(f".{letter}" for letter in ascii_uppercase)}
BOOLEANS = {"true": "Y", "false": "N"}
IDENTIFIER = re.compile(r".*ID", re.IGNORECASE)
TEXT_NAME = re.compile(r".*(ID|ALC|BASEC|RESC?|DTC|OR?NR(LO|HI))", re.IGNORECASE)  # text in CDISC
DATE_TIME_NAME = re.compile(r".*DT[MC]", re.IGNORECASE)
DATED = (None, "date", "datetime")


def infer_types(grid: Grid, options: ReadOptions) -> Dataset:
    """Date-times and times are left as text, and marked for `times.with_times` to convert."""
    return _Inference(grid, options).dataset()


class _Inference:
    """The decimal mark, date order and missing marker are settled from the whole file."""

    def __init__(self, grid: Grid, options: ReadOptions) -> None:
        self.grid, self.options = grid, options
        self.notes = list(grid.notes)
        self.declared = options.declared_types(list(grid.columns))
        given = options.missing
        self.markers = MARKERS | SAS_MISSING if given is None else {t.strip() for t in given}
        self.values = {
            name: [text for text in column.texts if text and text not in self.markers]
            for name, column in grid.columns.items()
        }
        self.decimals = {name: self._possible_decimals(name) for name in grid.columns}
        self.dates = {
            name: dates.split_dates(texts) if self.declared.get(name) in DATED else None
            for name, texts in self.values.items()
        }
        self.details = {name: Details() for name in grid.columns}

    def dataset(self) -> Dataset:
        parsed: dict[str, np.ndarray] = {}
        faults: list[str] = []
        for name in self.values:
            try:
                parsed[name] = self._parse(name)
            except Unreadable as error:
                faults.extend(error.args)
        if faults:
            raise Unreadable(*faults)
        kept = self._markers_kept_as_text(parsed)
        wanted = filter(self.options.wants, parsed)
        columns = {name: self._spread(name, parsed[name], kept) for name in wanted}
        zoned = [written or [] for name, written in self.dates.items() if not times.is_dtc(name)]
        return Dataset(
            frame_of(columns, len(self.grid.row_numbers)),
            notes=list(dict.fromkeys(self.notes)),
            names=list(parsed),
            details=self.details,
            utc_offsets={d.offset for dated in zoned for d in dated if d.offset is not None},
        )

    def _parse(self, name: str) -> np.ndarray:
        """The value of each distinct text of a column."""
        texts, declared = self.values[name], self.declared.get(name)
        if declared == "number":
            return self._declared_numbers(name)
        if declared in ("date", "datetime") or self.dates[name]:
            return self._dates(name)
        if declared == "time" or (not declared and times.look_like_times(name, texts)):
            return self._times(name)
        if self.decimals[name]:
            return self._numbers(name)
        if not declared and all(text.lower() in BOOLEANS for text in texts):
            return _as_text([BOOLEANS[text.lower()] for text in texts])
        if not declared and not TEXT_NAME.fullmatch(name):
            self._note_stray_text(name)
        return _as_text(texts)

    def _note_stray_text(self, name: str) -> None:
        """One typing error makes a column text, which sorts and enters a model differently."""
        texts, mark = self.values[name], self._file_decimal or "."
        tests = {
            "a number": lambda text: numbers.is_number(text, mark) and text == _narrow(text),
            "a time": lambda text: times.seconds_of(text) is not None,
            "a date with a time": lambda text: getattr(dates.split_date(text), "clock", None),
        }
        timed = sum(":" in text for text in texts) >= len(texts) / 2
        for wanted in tests if timed else ["a number"]:
            stray = [text for text in texts if not tests[wanted](text)]
            wide = all(tests[wanted](_narrow(text)) for text in stray)
            if stray and (wide or len(stray) <= len(texts) / 2):
                self.notes.append(
                    f"{self.grid.place(name, stray[0])}: `{stray[0]}` is not {wanted}, so the "
                    "column was read as text. Correct it, list it under `missing`, or set `types`."
                )

    def _times(self, name: str) -> np.ndarray:
        for text in [text for text in self.values[name] if times.seconds_of(text) is None]:
            raise self._misfit(name, text, "a time such as 09:30")
        self.details[name].time_kind = "time"
        return _as_text(self.values[name])

    def _spread(self, name: str, values: np.ndarray, kept: set[str]) -> np.ndarray:
        column = self.grid.columns[name]
        known = np.array([bool(t) and t not in self.markers for t in column.texts], dtype=bool)
        distinct = np.full(len(known), None, dtype=values.dtype)
        distinct[known] = values
        if kind_of(values) == "text" and self._is_free_text(name):
            for marker in kept.intersection(column.texts):
                distinct[[text == marker for text in column.texts]] = marker
        return distinct[column.codes]

    def _is_free_text(self, name: str) -> bool:
        return bool(self.values[name]) and not (self.dates[name] or self.details[name].time_kind)

    def _markers_kept_as_text(self, parsed: dict[str, np.ndarray]) -> set[str]:
        """NA among text is missing only if the file also writes it where it cannot be text."""
        if self.options.missing is not None:
            return set()
        text = [n for n in parsed if kind_of(parsed[n]) == "text" and self._is_free_text(n)]
        kept = set()
        for marker in sorted(set().union(*(MARKERS & set(self._texts(n)) for n in text))):
            holders = [name for name in parsed if marker in self._texts(name)]
            missing = self.grid.na_is_missing if marker == "NA" else None
            if missing is None:
                missing = any(name not in text for name in holders)
                reading = "as missing, as it is in other columns" if missing else "as text"
                self.notes.append(
                    f"`{marker}` in {some([name for name in holders if name in text])} was read "
                    f"{reading}. To change that, list the texts that mean missing under `missing`."
                )
            if not missing:
                kept.add(marker)
        return kept

    def _texts(self, name: str) -> list[str]:
        return self.grid.columns[name].texts

    def _possible_decimals(self, name: str) -> str:
        """The decimal marks with which the whole column reads as numbers."""
        texts = self.values[name]
        if not texts or self.declared.get(name, "number") != "number":
            return ""
        marks, typed = self.options.decimal or ".,", self._typed(name)
        return "".join(mark for mark in marks if numbers.are_numbers(typed, mark))

    def _typed(self, name: str) -> list[str]:
        """A column's texts, but for the cells that a workbook stores as numbers."""
        return [text for text in self.values[name] if text not in self.grid.stored_numbers]

    def _to_numbers(self, name: str, mark: str) -> np.ndarray:
        stored = self.grid.stored_numbers
        texts = [t.replace(".", mark) if t in stored else t for t in self.values[name]]
        return numbers.to_numbers(texts, mark)

    @cached_property
    def _file_decimal(self) -> str | None:
        """The mark that the unambiguous columns use. Among points, `1,2` is a list."""
        shown = [marks for marks in self.decimals.values() if len(marks) == 1]
        return max(".,", key=shown.count) if shown else None

    def _numbers(self, name: str) -> np.ndarray:
        texts, marks = self.values[name], self.decimals[name]
        if marks == "," and self._file_decimal == "." and name not in self.declared:
            return _as_text(texts)
        values = self._to_numbers(name, marks if len(marks) == 1 else self._settle_decimal(name))
        if name not in self.declared and IDENTIFIER.fullmatch(name):
            if len(set(values)) < len(set(texts)):  # subjects 1.1 and 1.10 are two people
                return _as_text(texts)
        if (
            name.upper().endswith(("DT", "DTM"))
            and name not in self.declared
            and values.min() > 10_000
        ):
            self.notes.append(
                f"{name} holds numbers such as {texts[0]}, not dates. Export it with a date format."
            )
        if marks == "," and not self.options.decimal:
            self.notes.append("Numbers were read with a decimal comma.")
        return values

    def _settle_decimal(self, name: str) -> str:
        """For a column whose only marks stand before exactly three digits, as in 1,234."""
        doubtful = next((text for text in self._typed(name) if "." in text or "," in text), None)
        shown, semicolons = self._file_decimal, self.grid.delimiter == ";"
        if doubtful is None or shown == ".":
            return "."
        if shown == "," and ("," in doubtful or semicolons):
            return ","
        if shown is None and "." in doubtful and not semicolons:
            return "."
        raise Unreadable(
            f"{self.grid.place(name, doubtful)}: the mark in `{doubtful}` could be a decimal mark "
            'or group thousands. Set `decimal` to "." or ",".'
        )

    def _declared_numbers(self, name: str) -> np.ndarray:
        if self.decimals[name]:
            return self._numbers(name)
        mark = self.options.decimal or self._file_decimal or "."
        seconds = [times.seconds_of(text) for text in self.values[name]]
        if None not in seconds:
            return np.array(seconds, dtype=float)
        for text in self._typed(name):
            if not numbers.is_number(text, mark):
                raise self._misfit(name, text, "a number")
        return self._to_numbers(name, mark)

    def _misfit(self, name: str, text: str, wanted: str) -> Unreadable:
        return Unreadable(
            f"{self.grid.place(name, text)}: `{text}` is not {wanted}. Correct it, list it under "
            f"`missing`, or set `types: {{{name}: text}}`."
        )

    def _dates(self, name: str) -> np.ndarray:
        texts, written = self.values[name], self.dates[name]
        if written is None:
            raise self._misfit(name, next(t for t in texts if not dates.split_date(t)), "a date")
        moments = [self._moment(name, text, parts) for text, parts in zip(texts, written)]
        stamps = np.array(moments, dtype="datetime64[us]")
        days = stamps.astype("datetime64[D]")
        # Spreadsheets and pandas write a plain date with a time of midnight.
        timed = any(parts.clock is not None for parts in written)
        timed &= bool((stamps != days).any() or DATE_TIME_NAME.fullmatch(name))
        timed |= any(parts.offset for parts in written)
        declared = self.declared.get(name)
        if declared == "date" or not (timed or declared):
            return dates.date_column(days)
        clockless = [parts.clock is None for parts in written]
        if declared or (not times.is_dtc(name) and times.is_all_timed(name, clockless)):
            self.details[name].time_kind = "datetime"
        if all(map(dates.ISO.fullmatch, texts)):
            return _as_text(texts)
        zones = [dates.offset_text(parts.offset) if parts.offset else "" for parts in written]
        return np.where(clockless, dates.iso_text(days), dates.iso_text(stamps) + _as_text(zones))

    def _moment(self, name: str, text: str, parts: dates.Written) -> object:
        if parts.year < 100 and not dates.ISO.fullmatch(text):
            raise self._misfit(name, text, "a date with a four-digit year")
        if not parts.ordered and not self._date_order:
            raise Unreadable(
                f"{self.grid.place(name, text)}: dates such as `{text}` could have the day or the "
                "month first. Set `date_order` to dmy or mdy."
            )
        moment = parts.resolve(None if parts.ordered else self._date_order)
        if moment is None:
            raise self._misfit(name, text, "a day of the calendar")
        return moment

    @cached_property
    def _date_order(self) -> str | None:
        """Given by the user, or shown by a day past the 12th somewhere in the file."""
        unordered = [d for column in self.dates.values() for d in column or [] if not d.ordered]
        day_first = sum(d.day > 12 for d in unordered)
        month_first = sum(d.month > 12 for d in unordered)
        shown = None if day_first == month_first else "dmy" if day_first > month_first else "mdy"
        return self.options.date_order or shown


def _narrow(text: str) -> str:
    """With the wide digits of East Asian keyboards, such as １２, as ordinary ones."""
    return unicodedata.normalize("NFKC", text)


def _as_text(texts: Sequence[str]) -> np.ndarray:
    return np.array(texts, dtype=object)
