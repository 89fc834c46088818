"""Sets of images as integers with one bit for each id, so that pairs are quick to count."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from workbench.catalog.records import decode_runs
from workbench.catalog.snapshot import StoredSearch

# Characters. NumPy lets go of the interpreter's lock for an instant at each call, and a quick run
# of such calls keeps restarting the window's wait for that lock. So short lists stay in Python.
_SHORT = 1_000


def to_bits(ids: Iterable[int]) -> int:
    return _packed(np.fromiter(ids, np.int64))


def from_bits(bits: int) -> list[int]:
    data = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
    ids: list[int] = np.flatnonzero(np.unpackbits(data, bitorder="little")).tolist()
    return ids


def bits_of(text: str, start: int = 0, stop: int | None = None) -> int:
    """Of ids stored as '4-9,12': those from one place in the list to another."""
    if len(text) > _SHORT:
        return _packed(_listed(text)[start:stop])
    runs, bits, place = decode_runs(text), 0, 0
    lowest = min((run.start for run in runs), default=0)
    for run in runs:
        if part := run[max(start - place, 0) : None if stop is None else max(stop - place, 0)]:
            bits |= ((1 << len(part)) - 1) << (part.start - lowest)
        place += len(run)
    return bits << lowest


def covered(search: StoredSearch, with_skipped: bool = True) -> int:
    """The candidates that a search has dealt with: by eye or, once it is finished, by rank."""
    bits = _viewed(search.candidates, search.viewed)
    if search.skipped and with_skipped and is_finished(search):
        bits |= _viewed(search.skipped, None)
    return bits


def is_finished(search: StoredSearch) -> bool:
    return search.viewed >= _length(search.candidates)


@lru_cache(maxsize=2_000)
def _viewed(text: str, viewed: int | None) -> int:
    return bits_of(text, stop=viewed)


@lru_cache(maxsize=200_000)
def _length(text: str) -> int:
    return len(_listed(text)) if len(text) > _SHORT else sum(map(len, decode_runs(text)))


def _listed(text: str) -> NDArray[np.int64]:
    """What `decode_ids` gives, ten times as quickly for a long list."""
    numbers = np.fromstring(text.replace("-", ",-"), np.int64, sep=",")
    if "-" not in text:
        return numbers
    starts = np.flatnonzero(numbers > 0)
    firsts, after = numbers[starts], np.append(numbers, 1)[starts + 1]
    sizes = np.where(after < 0, 1 - after - firsts, 1)
    listed: NDArray[np.int64] = np.repeat(firsts - (sizes.cumsum() - sizes), sizes)
    return listed + np.arange(len(listed))


def _packed(ids: NDArray[np.int64]) -> int:
    if not len(ids):
        return 0
    lowest = int(ids.min())
    flags = np.zeros(ids.max() - lowest + 1, bool)
    flags[ids - lowest] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little") << lowest
