"""Which automatic backups to keep. Today's date plays no part, so a wrong clock deletes nothing."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path

_AUTOMATIC = re.compile(r"(\d{8}T\d{6}Z)-automatic-(\d+)\.sqlite")
_LATEST = 3
# The last backup of each of so many hours, days, weeks, months and years that have one.
_PERIODS = {"%Y%m%d%H": 8, "%Y%m%d": 7, "%G%V": 5, "%Y%m": 12, "%Y": None}


def surplus(names: Iterable[str]) -> set[str]:
    """Backups are put in order by revision, which only rises, even across a restore."""
    ours = []
    for name in names:
        if found := _AUTOMATIC.fullmatch(name):
            with suppress(ValueError):
                ours.append((int(found[2]), datetime.fromisoformat(found[1]), name))
    ours.sort(reverse=True)
    # By date too, in case someone has put an old database in place by hand.
    kept = {*ours[:_LATEST], *sorted(ours, key=lambda own: own[1])[-_LATEST:]}
    for period, count in _PERIODS.items():
        runs = groupby(((format(own[1], period), own) for own in ours), key=itemgetter(0))
        kept.update(next(run)[1] for _, run in islice(runs, count))
    return {own[2] for own in ours if own not in kept}


def thin(newest: Path) -> None:
    """Only ever beside a backup that has just been made and found sound, which stays."""
    for name in surplus(path.name for path in newest.parent.iterdir()) - {newest.name}:
        with suppress(OSError):  # it is tried again after the next backup
            newest.with_name(name).unlink()
