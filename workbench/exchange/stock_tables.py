"""The assessment's tables as text, which a catalogue can store, and the published examples."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from estimators.errors import InputError, name_some
from workbench import ASSETS
from workbench.exchange.tables import Table, plain, read_tables, write_csv

_MOST_ROWS, _MOST_COLUMNS = 5_000, 200


class Kind(StrEnum):
    """Each value names a flag of the command, and an example's file."""

    CATCHES = "catches"
    ABUNDANCES = "abundances"
    PRIORS = "priors"
    PROPORTIONS = "proportions"
    LENGTHS = "length-frequency"
    AGES = "catch-ages"
    SELECTIVITY = "selectivity"
    GROWTH = "length-at-age"
    STRIKES = "strike-schedule"

    @property
    def words(self) -> str:
        return self.value.replace("-", " ").capitalize()

    @property
    def form(self) -> "Form":
        return _FORMS[self]


@dataclass(frozen=True)
class Form:
    """`columns` has words for each column, the first its name. `usual` stands in for no table."""

    columns: Sequence[str]
    wanted: str
    usual: str

    @property
    def known(self) -> dict[str, str]:
        return {word: own.split()[0] for own in self.columns for word in own.split()}


_CLASSES = "from_m from lower lower_m", "to_m to upper upper_m"
_YEARS = "first_year", "last_year"
_SHARE = "share proportion fraction estimate"
_FORMS = {
    Kind.CATCHES: Form(
        ("year", "catch catches kill total_kill"), "year and catch", "Punt's Table 1"
    ),
    Kind.ABUNDANCES: Form(
        ("year", "estimate abundance", "cv", "data"), "year, estimate and cv", "Punt's Table 2"
    ),
    Kind.PRIORS: Form(
        ("parameter", "lower min", "upper max", "mean", "sd", "year"),
        "parameter, lower and upper",
        "Punt's Table 5",
    ),
    Kind.PROPORTIONS: Form(
        ("calves", "calves_se", "mature", "mature_se", *_YEARS),
        "calves, calves_se, mature and mature_se",
        "Punt's Table 4",
    ),
    Kind.LENGTHS: Form((*_CLASSES, _SHARE, *_YEARS), "from_m, to_m and share", "yours is needed"),
    Kind.AGES: Form(
        ("first_age", _SHARE, "se sd", *_YEARS), "first_age, share and se", "Punt's Table 3"
    ),
    Kind.SELECTIVITY: Form(
        (*_CLASSES, "selectivity", "caught", "seen"),
        "from_m, to_m, and selectivity or both caught and seen",
        "uniform",
    ),
    Kind.GROWTH: Form(
        ("sex", "age", "landed_length_m landed_length", "water_length_m water_length"),
        "sex, age, and landed_length_m or water_length_m",
        "Punt's Table 7",
    ),
    Kind.STRIKES: Form(
        ("year", "strikes limit strike_limit"), "year and strikes", "a constant limit"
    ),
}
_METRES = [(0, 8), *((metres, metres + 1) for metres in range(8, 16)), (16, "")]
# What the paper only plots is left for the user to fill in.
_BLANKS: dict[Kind, list[Sequence[object]]] = {
    Kind.PROPORTIONS: [
        ("calves", "calves_se", "mature", "mature_se", *_YEARS),
        (0.0339, 0.004, 0.3975, 0.01, 1988, 1989),
    ],
    Kind.LENGTHS: [
        ("from_m", "to_m", "share", *_YEARS),
        *((*own, "", 1985, 1994) for own in _METRES),
    ],
    Kind.SELECTIVITY: [("from_m", "to_m", "selectivity"), *((*own, 1) for own in _METRES)],
    Kind.GROWTH: [("sex", "age", "landed_length_m")],
    Kind.STRIKES: [("year", "strikes"), (2005, 68)],
}


@dataclass(frozen=True)
class Content:
    """`rows` keep their line numbers, so that a message can still point into the file."""

    name: str
    headings: tuple[str, ...]
    rows: tuple[tuple[int, tuple[str, ...]], ...]

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Content":
        headings = tuple(map(str, values["headings"]))
        rows = tuple((int(line), tuple(map(str, cells))) for line, cells in values["rows"])
        if any(len(cells) != len(headings) for _, cells in rows):
            raise ValueError("a table's rows do not fit its headings.")
        return cls(str(values["name"]), headings, rows)

    def table(self, kind: Kind) -> Table:
        known = kind.form.known
        columns = {known[plain(h)]: i for i, h in enumerate(self.headings) if plain(h) in known}
        rows = [(line, list(cells)) for line, cells in self.rows]
        return Table(Path(), self.name, list(self.headings), columns, rows)


def read_content(path: Path, kind: Kind, notes: list[str]) -> Content:
    tables = read_tables(path, kind.form.known, kind.form.wanted, notes)
    table, *more = (t for t in tables if len(t.columns) == max(len(o.columns) for o in tables))
    if more:
        raise InputError(f"{path} has several sheets of {kind.words.lower()}. Save one by itself.")
    if len(table.rows) > _MOST_ROWS or len(table.headings) > _MOST_COLUMNS:
        raise InputError(f"{path} has over {_MOST_ROWS:,} rows or {_MOST_COLUMNS} columns.")
    table.require_unmerged(table.others().values())
    rows = tuple((line, tuple(cells)) for line, cells in table.rows)
    return Content(table.source.replace(str(path), path.name, 1), tuple(table.headings), rows)


def published(kind: Kind) -> Content:
    return read_content(ASSETS / "examples" / f"{kind}.csv", kind, [])


def write_examples(folder: Path) -> list[Path]:
    """Nothing is replaced: a file of that name may be one that someone has edited."""
    paths = {kind: folder / f"{kind}.csv" for kind in Kind}
    if taken := [path.name for path in paths.values() if path.exists()]:
        raise InputError(f"{folder} already has {name_some(taken)}. Choose another folder.")
    for kind, path in paths.items():
        if kind in _BLANKS:
            write_csv(path, _BLANKS[kind])
        else:
            own = published(kind)
            write_csv(path, [own.headings, *([*map(_as_number, cells)] for _, cells in own.rows)])
    return list(paths.values())


def _as_number(cell: str) -> str | float:
    """As text, a negative number would be guarded like a formula."""
    return float(cell) if cell.startswith("-") else cell
