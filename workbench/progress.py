"""How long work reports on itself, and how it is stopped."""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import ContextVar
from itertools import count
from typing import TypeVar

Progress = Callable[[str, int, int], None]
"""Called with the step's name, the units done and the units in all. It raises to stop the work."""

T = TypeVar("T")
R = TypeVar("R")


spare_cores = ContextVar("spare_cores", default=0)
"""Background work sets this, to leave a core for the person at the keyboard."""


class CancelledError(Exception):
    """The user stopped the work. Nothing was written."""


def lower_priority(steps: int) -> None:
    """Let other threads go before this one, and before those it starts, for the rest of its life.

    More than about 10 steps could starve a thread that holds the interpreter's lock, and the window
    with it. Only Linux sets this thread by thread.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(
                os.PRIO_PROCESS,
                threading.get_native_id(),
                os.getpriority(os.PRIO_PROCESS, os.getpid()) + steps,
            )


def silent(step: str, done: int, total: int) -> None:
    """The Progress of a caller who does not watch."""


def tracked(items: Iterable[T], total: int, step: str, progress: Progress) -> Iterator[T]:
    progress(step, 0, total)
    for done, item in enumerate(items, 1):
        yield item
        progress(step, done, total)


def ticking(step: str, total: int, progress: Progress) -> Callable[[], None]:
    """For work that calls back before each unit; `total` may be a guess."""
    counter = count()
    return lambda: progress(step, min(next(counter), total), total)


def in_parallel(
    work: Callable[[T], R], items: Sequence[T], step: str, progress: Progress
) -> list[R]:
    """Map over all cores. Hashing, decoding and copying release the interpreter's lock."""
    if not items:
        return []
    pool = ThreadPoolExecutor(max((os.cpu_count() or 1) - spare_cores.get(), 1))
    try:
        return list(tracked(pool.map(work, items), len(items), step, progress))
    finally:
        pool.shutdown(cancel_futures=True)
