"""R's serialization format ("R Internals", section 1.8), read as data. No R code is run."""

from __future__ import annotations

import struct
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from comparisons.data.dataset import Unreadable
from comparisons.data.encoding import decode_all
from comparisons.data.limits import MOST_ROWS
from comparisons.data.r_strings import Strings, scan_strings

SYMBOL, ENVIRONMENT, STRING, LOGICAL, INTEGER, REAL, STRINGS, LIST = 1, 4, 9, 10, 13, 14, 16, 19
EXPRESSIONS, BYTECODE, POINTER, WEAK_REFERENCE, S4, ALTREP, REFERENCE = 20, 21, 22, 23, 25, 238, 255
PAIRS = {2, 3, 5, 6, 17}  # pair lists, closures, promises, calls and dots
BUILT_IN = {7, 8}
NAMED_ENVIRONMENTS = {247, 249, 250}
CONSTANTS = {241, 242, 251, 252, 253, 254}  # NULL, the global environment and the like
OPAQUE_WIDTHS = {15: 16, 24: 1}  # complex and raw vectors
SHARED_CALL, SHARED_CALL_REFERENCE, CALLS_WITH_ATTRIBUTES = 244, 243, {239, 240}
HAS_ATTRIBUTES, HAS_TAG, LATIN1, IS_S4 = 1 << 9, 1 << 10, 1 << 14, 1 << 16
NA_INTEGER = -(2**31)


@dataclass
class RVector:
    """`values` holds numbers as the file stores them, text as Strings, and a list as a list."""

    kind: int
    values: Any
    attributes: dict[str, Any] = field(default_factory=dict)
    is_s4: bool = False

    def texts(self, attribute: str) -> list[Any]:
        found = self.attributes.get(attribute)
        return found.values.tolist() if isinstance(found, RVector) and found.kind == STRINGS else []

    def numbers(self, attribute: str | None = None) -> np.ndarray:
        """Its own values, or an attribute's, as floats with NaN for NA."""
        found = self if attribute is None else self.attributes.get(attribute)
        if not isinstance(found, RVector) or found.kind not in (LOGICAL, INTEGER, REAL):
            return np.empty(0)
        values = found.values.astype(float)
        # R's own NA is a NaN that NumPy warns about.
        values[np.isnan(values) if found.kind == REAL else values == NA_INTEGER] = np.nan
        return values

    def tags_of_missing(self) -> np.ndarray | None:
        """haven keeps the A of SAS's .A in the fourth byte of an NA."""
        if self.values.dtype != ">f8":
            return None
        tags = np.where(np.isnan(self.values), self.values.view(np.uint8)[3::8], 0)
        return np.where(tags >= ord("a"), tags - 32, tags) if tags.any() else None


def unserialize(content: bytes, start: int, encoding: str | None, notes: list[str]) -> Any:
    """The object that begins at `start`. Functions and environments become None."""
    if not content.startswith(b"X\n", start):
        raise Unreadable("this is not a binary RDS file. Write it with saveRDS()'s defaults.")
    parser = _Parser(content, start + 2, encoding, notes)
    try:
        version, _, _ = parser.integer(), parser.integer(), parser.integer()
        if version == 3:
            parser.take(parser.integer())  # the name of the writer's native encoding
        return parser.item()
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise Unreadable("the R file is cut short or damaged. Copy it again.") from None


class _Parser:
    def __init__(self, content: bytes, start: int, encoding: str | None, notes: list[str]) -> None:
        self.content, self.position = memoryview(content), start
        self.encoding, self.notes = encoding, notes
        self.references: list[Any] = []
        self.decoded: dict[tuple[bytes, int], str] = {}

    def take(self, size: int) -> memoryview:
        if not 0 <= size <= len(self.content) - self.position:
            raise ValueError("past the end")
        self.position += size
        return self.content[self.position - size : self.position]

    def integer(self) -> int:
        return struct.unpack(">i", self.take(4))[0]

    def item(self, flags: int | None = None) -> Any:
        flags = self.integer() if flags is None else flags
        kind = flags & 0xFF
        if kind == STRING:
            return self._string(flags)
        if kind in CONSTANTS:
            return None
        if kind == REFERENCE:
            return self.references[((flags >> 8) or self.integer()) - 1]
        if kind == SYMBOL:
            self.references.append(self.item())
            return self.references[-1]
        if kind in PAIRS:
            return self._pairs(flags)
        if kind == ALTREP:
            return self._compact_vector(bool(flags & IS_S4))
        if kind == ENVIRONMENT or kind in NAMED_ENVIRONMENTS:
            return self._skip_environment(kind)
        values = self._values(kind)
        attributes = dict(self.item()) if flags & HAS_ATTRIBUTES else {}
        return None if values is None else RVector(kind, values, attributes, bool(flags & IS_S4))

    def _string(self, flags: int) -> str | None:
        size = self.integer()
        if size < 0:
            return None
        key = bytes(self.take(size)), flags & LATIN1
        if key not in self.decoded:
            encoding = "cp1252" if flags & LATIN1 else None if flags & 1 << 15 else self.encoding
            (self.decoded[key],) = decode_all([key[0]], encoding, self.notes)
        return self.decoded[key]

    def _strings(self, count: int) -> Strings:
        """A long vector is scanned in runs, and only the first of each distinct text is parsed."""
        if not 0 <= 8 * count <= len(self.content) - self.position:
            raise ValueError("past the end")
        distinct: dict[str | None, int] = {}

        def code_at(position: int) -> int:
            self.position = position
            flags = self.integer()
            if flags & 0xFF != STRING:
                raise ValueError("not a string")
            return distinct.setdefault(self._string(flags), len(distinct))

        codes, done = np.empty(count, dtype=np.int32), 0
        while done < count:
            run = scan_strings(self.content, self.position, count - done)
            if run is None:
                codes[done], done = code_at(self.position), done + 1
                continue
            known = np.array([code_at(start) for start in run.starts.tolist()], dtype=np.int32)
            codes[done : done + len(run.codes)] = known[run.codes]
            self.position, done = run.end, done + len(run.codes)
        return Strings(list(distinct), codes)

    def _items(self, count: int) -> list[Any]:
        return [self.item() for _ in range(count)]

    def _values(self, kind: int) -> Any:
        if kind in (LOGICAL, INTEGER):
            return np.frombuffer(self.take(4 * self.integer()), ">i4")
        if kind == REAL:
            return np.frombuffer(self.take(8 * self.integer()), ">f8")
        if kind == STRINGS:
            return self._strings(self.integer())
        if kind in (LIST, EXPRESSIONS):
            return self._items(self.integer())
        if kind in OPAQUE_WIDTHS or kind in BUILT_IN:
            self.take(OPAQUE_WIDTHS.get(kind, 1) * self.integer())
        elif kind in (POINTER, WEAK_REFERENCE):
            self.references.append(None)
            self._items(2 if kind == POINTER else 0)
        elif kind == BYTECODE:
            self.integer()
            self._skip_bytecode()
        elif kind != S4:
            raise ValueError("unknown type")
        return None

    def _pairs(self, flags: int) -> list[tuple[Any, Any]]:
        pairs = []
        while flags & 0xFF in PAIRS:
            self._items(1 if flags & HAS_ATTRIBUTES else 0)
            tag = self.item() if flags & HAS_TAG else None
            pairs.append((tag, self.item()))
            flags = self.integer()
        return pairs if (last := self.item(flags)) is None else [*pairs, (None, last)]

    def _compact_vector(self, is_s4: bool) -> RVector:
        """R stores 1:n, as.character(numbers) and relabelled vectors in a short form."""
        description, state, attributes = self._items(3)
        form = description[0][1]
        if form in ("compact_intseq", "compact_realseq"):
            size, start, step = state.numbers()
            if not 0 <= size <= MOST_ROWS:
                raise ValueError("impossible length")
            return RVector(REAL, start + step * np.arange(size), dict(attributes or []))
        inner = state[0][1] if isinstance(state, list) else state.values[0]
        if form == "deferred_string":
            codes, numbers = pd.factorize(inner.numbers())
            penalty = state[1][1].numbers()[
                0
            ]  # The option `scipen` when as.character() was called.
            texts = [_r_text(number, inner.kind, penalty) for number in numbers.tolist()]
            inner = RVector(STRINGS, Strings([*texts, None], codes))
        elif not form.startswith("wrap_"):
            raise Unreadable(f"a column has R's `{form}` form. Use saveRDS(version = 2).")
        return RVector(inner.kind, inner.values, dict(attributes or []), is_s4)

    def _skip_environment(self, kind: int) -> None:
        self.references.append(None)
        self.integer()
        self._items(4 if kind == ENVIRONMENT else self.integer())

    def _skip_bytecode(self) -> None:
        """A compiled function: the cards package keeps one beside each statistic."""
        self.item()
        for _ in range(self.integer()):
            kind = self.integer()
            if kind == BYTECODE:
                self._skip_bytecode()
            else:
                self._skip_call(kind)

    def _skip_call(self, kind: int) -> None:
        if kind == SHARED_CALL_REFERENCE:
            self.integer()
        elif kind in PAIRS or kind in CALLS_WITH_ATTRIBUTES or kind == SHARED_CALL:
            if kind == SHARED_CALL:
                _, kind = self.integer(), self.integer()
            self._items(2 if kind in CALLS_WITH_ATTRIBUTES else 1)
            self._skip_call(self.integer())
            self._skip_call(self.integer())
        else:
            self.item()


def _r_text(value: float, kind: int, penalty: float) -> str:
    """as.character(): 15 digits, and for a real 1e+05 wherever that is the shorter form."""
    if np.isinf(value):
        return "Inf" if value > 0 else "-Inf"
    fixed = np.format_float_positional(value + 0.0, 15, fractional=False, trim="-")
    fixed = f"{value:.0f}" if abs(value) >= 1e15 else fixed
    power = np.format_float_scientific(float(f"{value:.15g}"), trim="-", exp_digits=2)
    return power if kind == REAL and len(power) + penalty < len(fixed) else fixed
