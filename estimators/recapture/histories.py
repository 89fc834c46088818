"""Capture histories: which animal was seen on which occasion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators.errors import InputError, name_some

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class CaptureHistories:
    """A row for each record, a column for each occasion.

    `counts` is the number of animals that a record stands for. `lost` animals were not released
    after their last capture. A covariate that holds text is a factor.
    """

    seen: Flags
    sampled: Flags
    counts: Floats
    lost: Flags
    covariates: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    labels: Sequence[str] | None = None

    @classmethod
    def from_strings(
        cls,
        histories: Sequence[str],
        counts: ArrayLike | None = None,
        covariates: Mapping[str, ArrayLike] | None = None,
        labels: Sequence[str] | None = None,
    ) -> Self:
        """Read MARK's notation: 1 seen, 0 not seen, '.' not sampled; a negative count is a loss.

        `labels` name the records in messages.
        """

        def label(row: int) -> str:
            return labels[row] if labels else f"record {row + 1}"

        if not len(histories):
            raise InputError("There are no capture histories.")
        lengths = np.fromiter(map(len, histories), np.int64, len(histories))
        usual = int(np.bincount(lengths).argmax())
        if odd := np.flatnonzero(lengths != usual).tolist():
            raise InputError(
                f"{label(odd[0])}: the history '{histories[odd[0]]}' has {lengths[odd[0]]} "
                f"occasions, but others have {usual}. (Spreadsheets drop leading zeros unless the "
                "column is text.)"
            )
        text = "".join(histories).encode("ascii", "replace")
        marks = np.frombuffer(text, "S1").reshape(len(histories), usual)
        seen, sampled = marks == b"1", marks != b"."
        if odd := np.flatnonzero((sampled & ~seen & (marks != b"0")).any(axis=1)).tolist():
            raise InputError(
                f"{label(odd[0])}: the history '{histories[odd[0]]}' may hold only 0, 1 and '.'."
            )
        signed = np.ones(len(seen)) if counts is None else np.asarray(counts, float)
        columns = {name: _column(values) for name, values in (covariates or {}).items()}
        for name, values in {"the counts": signed, **columns}.items():
            if values.shape != (len(seen),):
                raise InputError(f"{name}: {values.size} values for {len(seen)} histories.")
        if odd := np.flatnonzero(~np.isfinite(signed) | (signed != signed.round())).tolist():
            raise InputError(f"{label(odd[0])}: the count {signed[odd[0]]:g} is no whole number.")
        return cls(seen, sampled, np.abs(signed), signed < 0, columns, labels)

    @property
    def occasions(self) -> int:
        return int(self.seen.shape[1])

    @property
    def animals(self) -> int:
        return int(self.counts.sum())

    def strings(self) -> list[str]:
        """The histories in MARK's notation."""
        marks = np.where(self.sampled, np.where(self.seen, "1", "0"), ".")
        return ["".join(row) for row in marks]

    def labels_of(self, rows: Flags) -> tuple[str, ...]:
        found = np.flatnonzero(rows).tolist()
        return tuple(self.labels[row] if self.labels else f"record {row + 1}" for row in found)

    def name_rows(self, rows: Flags) -> str:
        """The first few of the flagged records, for a message."""
        return name_some(self.labels_of(rows))

    def take(self, rows: Integers) -> Self:
        return type(self)(
            self.seen[rows],
            self.sampled[rows],
            self.counts[rows],
            self.lost[rows],
            {name: values[rows] for name, values in self.covariates.items()},
            [self.labels[row] for row in rows] if self.labels else None,
        )

    def collapse(self, covariates: Sequence[str]) -> tuple[Self, Integers]:
        """Join the records that are alike in history and in the named covariates.

        Also gives the joined record that each record went into.
        """
        bits = np.packbits(np.column_stack([self.seen, self.sampled, self.lost]), axis=1)
        keys = [*bits.T, *(self.covariates[name] for name in covariates)]
        order = np.lexsort(keys)
        starts = np.zeros(len(order), bool)
        starts[0] = True
        for key in keys:
            ordered = key[order]
            starts[1:] |= ordered[1:] != ordered[:-1]
        into = np.empty(len(order), np.int64)
        into[order] = np.cumsum(starts) - 1
        rows = order[starts]
        joined = type(self)(
            self.seen[rows],
            self.sampled[rows],
            np.bincount(into, self.counts).astype(float),
            self.lost[rows],
            {name: self.covariates[name][rows] for name in covariates},
        )
        return joined, into


def _column(values: ArrayLike) -> NDArray[Any]:
    column = np.asarray(values)
    if column.dtype.kind == "O":
        # None and NaN are how Python and pandas write a missing value.
        items = [None if item != item else item for item in column.tolist()]
        if any(isinstance(item, str) for item in items):
            return np.array(["" if item is None else str(item) for item in items])
    return column if column.dtype.kind == "U" else column.astype(float)
