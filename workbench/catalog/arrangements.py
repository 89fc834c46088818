"""Say how two snapshots differ in their surveys, people, protocol and stored choices."""

import json
import tomllib
from collections.abc import Iterator

from workbench.catalog.records import day_text
from workbench.catalog.search_plan import Cell
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.surveys import ANALYSIS

_CHOICES = {"leave_out": "surveys left out", "p_star_surveys": "surveys for p*"}


def _surveys(before: Snapshot, after: Snapshot) -> Iterator[str]:
    old, new = ({survey.id: survey for survey in own.roster.surveys} for own in (before, after))
    for number, now in new.items():
        span = f"from {day_text(now.first_day)} to {day_text(now.last_day)}"
        if (was := old.get(number)) is None:
            yield f"{now.name} is a new survey, {span}."
        elif was.name != now.name:
            yield f"The survey {was.name} is then called {now.name}."
        elif was != now:
            yield f"The survey {now.name} then runs {span}."
    for number in sorted(old.keys() - new.keys()):
        yield f"The survey {old[number].name} is left empty, and is no longer an occasion."


def _waivers(before: Snapshot, after: Snapshot) -> Iterator[str]:
    order = [survey.id for survey in after.roster.surveys]
    for key in {**before.waivers, **after.waivers}:
        (phase, surveys), was, now = key, before.waivers.get(key, 0), after.waivers.get(key, 0)
        if was != now and surveys <= {*order}:
            ends = sorted(surveys, key=order.index)
            cell = Cell(phase, ends[-1], ends[0]).label(after)
            if now > was:
                yield f"{cell}: counts as matched elsewhere."
            else:
                since = f" after image {now}" if now else ""
                yield f"{cell}: no longer counts as matched elsewhere{since}."


def _choices(before: Snapshot, after: Snapshot) -> Iterator[str]:
    old, new = (json.loads(own.settings.get(ANALYSIS, "{}")) for own in (before, after))
    for key in {**old, **new}:
        if (was := _choice(old.get(key))) != (now := _choice(new.get(key))):
            yield f"The report's {_CHOICES.get(key, key.replace('_', ' '))}: {was} → {now}."


def _choice(value: object) -> str:
    if not isinstance(value, list | None):
        return str(value)
    parts = (" + ".join(part) if isinstance(part, list) else part for part in value or ())
    return ", ".join(parts) or "the default"


def _people(before: Snapshot, after: Snapshot) -> Iterator[str]:
    for number, either in {**before.people, **after.people}.items():
        was, now = before.people.get(number), after.people.get(number)
        if was is None or now is None:
            yield f"{either.name} is {'added to' if now else 'taken off'} the list of people."
            continue
        if was.name != now.name:
            yield f"{was.name} is then called {now.name}."
        if was.curator != now.curator:
            yield f"{now.name} {'can then' if now.curator else 'can no longer'} curate."
        if was.retired != now.retired:
            offered = "is no longer offered" if now.retired else "is offered again"
            yield f"{now.name} {offered} when people choose their name. Their work stays."


def _protocol(before: Snapshot, after: Snapshot) -> Iterator[str]:
    old, new = (_flattened(own.protocol.text) for own in (before, after))
    for key in {**old, **new}:
        if old.get(key) != new.get(key):
            yield f"Protocol, {key}: {old.get(key, 'none')} → {new.get(key, 'none')}."


def _flattened(text: str) -> dict[str, str]:
    found = {}
    for table, value in tomllib.loads(text).items():
        for key, item in value.items() if isinstance(value, dict) else [("", value)]:
            found[f"{table}.{key}".rstrip(".")] = json.dumps(item, ensure_ascii=False)
    return found


ARRANGEMENTS = (_surveys, _waivers, _choices, _people, _protocol)
