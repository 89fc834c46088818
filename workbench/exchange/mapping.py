"""Sheets with headings of their own: which of our columns each one holds, as a person has said."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from estimators.errors import InputError, name_some
from estimators.scores import Zone
from workbench.catalog.ingest import Batch
from workbench.catalog.ingest.batch import SheetColumns
from workbench.catalog.records import folded
from workbench.exchange import effort, sightings
from workbench.exchange.dates import joined_date
from workbench.exchange.suggestions import suggest
from workbench.exchange.tables import Table, plain
from workbench.exchange.values import is_missing, normal

KEEP = "keep"
DATE_PARTS = ("year", "month", "day")
BOTH_SCORES = {f"{zone.value}_scores": zone for zone in Zone}
TARGETS = (*sightings.COLUMNS, *DATE_PARTS, *BOTH_SCORES, "hours")
HEADINGS = sightings.HEADINGS | effort.HEADINGS
_OF_WILDBOOK = re.compile(r"(encounter|markedindividual|occurrence|sighting)\.\w", re.IGNORECASE)
_TWO_SCORES = re.compile(r"([12] ?[+-]|3)[ /,;:]*(.*)")

Choices = Mapping[str, str]
"""For each heading, one of TARGETS or KEEP."""


@dataclass(frozen=True)
class Mappings:
    """`remembered` and `confirmed` are by signature; `typed` is for any sheet with the heading."""

    remembered: Mapping[str, Choices] = field(default_factory=dict)
    confirmed: Mapping[str, Choices] = field(default_factory=dict)
    typed: Choices = field(default_factory=dict)


def parse_choices(texts: Iterable[str]) -> dict[str, str]:
    """From 'Heading=column'."""
    choices: dict[str, str] = {}
    for text in texts:
        heading, _, column = text.rpartition("=")
        target = HEADINGS.get(plain(column), plain(column))
        if not heading.strip() or target not in (*TARGETS, KEEP):
            raise InputError(
                f"--map needs Heading=column, not '{text}'. "
                f"The columns are {', '.join(TARGETS)}; or {KEEP} for none of them."
            )
        if choices.setdefault(folded(heading), target) != target:
            raise InputError(f"--map gives '{heading}' two meanings.")
    return choices


def signature(headings: Iterable[str]) -> str:
    """The same for the same headings, in any order and letter case."""
    names = sorted(folded(heading) for heading in headings if heading)
    return hashlib.sha256(json.dumps(names).encode()).hexdigest()[:16]


def mapped(table: Table, mappings: Mappings, batch: Batch) -> Table:
    """The table as the person has explained it. What could be asked about it joins the batch."""
    theirs = [heading for heading in table.headings if _OF_WILDBOOK.match(heading)]
    if theirs or table.columns.keys() - TARGETS:
        if twice := [heading for heading in theirs if theirs.count(heading) > 1]:
            raise InputError(f"{table.source} has two columns '{twice[0]}'. Remove one.")
        return table
    key, places = signature(table.headings), table.named()
    by_place = {index: name for name, index in table.columns.items()}
    usual = {heading: by_place.get(index, KEEP) for heading, index in places.items()}
    held = mappings.remembered.get(key, {})
    told = {
        folded(heading): target
        for choices in (held, mappings.confirmed.get(key, {}), mappings.typed)
        for heading, target in choices.items()
    }
    choices = {heading: told.get(folded(heading), own) for heading, own in usual.items()}
    answered = any(folded(heading) in told for heading in usual) or key in mappings.remembered
    samples = {heading: _samples(table, index) for heading, index in places.items()}
    suggested = {} if answered else suggest(choices, samples, KEEP)
    batch.sheets.append(SheetColumns(table.source, key, samples, choices, suggested))
    if not answered:
        return table
    if fault := fault_in(choices):
        raise InputError(f"{table.source}: {fault}")
    changed = {heading: target for heading, target in choices.items() if target != usual[heading]}
    to_keep = {folded(heading): target for heading, target in changed.items()}
    listed = ", ".join(f"'{heading}' as {target}" for heading, target in changed.items())
    if to_keep != held or key not in mappings.remembered:
        batch.mappings[key] = to_keep
    if changed:
        how = "as you chose" if key in batch.mappings else "as remembered for these headings"
        batch.notes.append(
            f"{table.source}: columns are read {how}: {listed}. "
            "To change that, use 'Match columns' (--map)."
        )
    if key in batch.mappings and key in mappings.remembered:
        batch.notes.append(
            f"{table.source}: these headings were matched differently before. If this sheet was "
            "imported then, undo that import first, or its rows may be added twice."
        )
    return _rearranged(table, places, choices, changed)


def fault_in(choices: Choices) -> str | None:
    holder: dict[str, str] = {}
    for heading, target in choices.items():
        if target != KEEP and holder.setdefault(target, heading) != heading:
            return f"'{holder[target]}' and '{heading}' cannot both be {target}."
    parts = [part for part in DATE_PARTS if part in holder]
    if parts and "date" in holder:
        return f"'{holder['date']}' is the whole date, so '{holder[parts[0]]}' cannot be a part."
    if 0 < len(parts) < len(DATE_PARTS):
        return "a date in parts needs a column each for year, month and day."
    for both, zone in BOTH_SCORES.items():
        for single in (f"{zone.value}_quality", f"{zone.value}_identifiability"):
            if both in holder and single in holder:
                return f"'{holder[both]}' and '{holder[single]}' cannot both hold {single}."
    return None


def advice(sheet: SheetColumns) -> str:
    """A suggestion is only ever shown."""
    maps = " ".join(f'--map "{heading}={own}"' for heading, own in sheet.suggested.items())
    return (
        "Say what the columns hold with 'Match columns' "
        f"({f'perhaps {maps}' if maps else '--map Heading=column'})."
    )


def unused(mappings: Mappings, sheets: Sequence[SheetColumns]) -> list[str]:
    headings = list(dict.fromkeys(heading for sheet in sheets for heading in sheet.choices))
    return [
        f"--map names '{typed}', but no sheet has that heading. "
        f"There are {name_some(headings, 20) or 'none'}."
        for typed in mappings.typed
        if folded(typed) not in map(folded, headings)
    ]


def _samples(table: Table, index: int) -> list[str]:
    values = dict.fromkeys(cells[index] for _, cells in table.rows[:500] if cells[index])
    return [" ".join(value.split())[:60] for value in [*values][:4]]


def _rearranged(
    table: Table, places: Mapping[str, int], choices: Choices, changed: Choices
) -> Table:
    columns = {target: places[heading] for heading, target in choices.items() if target != KEEP}
    headings, rows = list(table.headings), [(line, list(cells)) for line, cells in table.rows]
    for heading, target in changed.items():
        if target == KEEP:  # under its own heading, an export would bring it back as our column
            headings[places[heading]] = f"{heading} (as given)"

    def add(name: str, sources: Sequence[str], make: Callable[..., str]) -> None:
        columns[name] = len(headings)
        headings.append(" + ".join(headings[columns[source]] for source in sources))
        for _, cells in rows:
            cells.append(make(*(cells[columns[source]] for source in sources)))

    if "year" in columns:
        add("date", DATE_PARTS, joined_date)
    for both, zone in BOTH_SCORES.items():
        if both in columns:
            add(f"{zone.value}_quality", [both], lambda text: _halves(text)[0])
            add(f"{zone.value}_identifiability", [both], lambda text: _halves(text)[1])
    return replace(table, headings=headings, columns=columns, rows=rows)


def _halves(text: str) -> tuple[str, str]:
    """What is not two scores is left whole, to be refused as it was typed."""
    found = _TWO_SCORES.fullmatch(normal(text))
    return (found[1], found[2]) if found and not is_missing(text) else (text, "")
