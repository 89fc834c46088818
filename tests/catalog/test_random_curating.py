"""Random work by everyone, checked after each step against an oracle that shares no code."""

import datetime as dt
import random
from collections import Counter
from contextlib import suppress

import pytest

from estimators.errors import InputError
from tests.support import (
    MARKED,
    UNMARKED,
    contents,
    picture,
    plain_sql,
    scores,
    sighting,
    write_rows,
)
from workbench.catalog import curation, history, merging, surveys
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest import commit_import
from workbench.catalog.matching import propose_match
from workbench.catalog.mending import Mend, mend_images
from workbench.catalog.preview import carry_out, preview
from workbench.catalog.records import MatchState, Role
from workbench.catalog.review import give_confidence
from workbench.exchange.sources import read_sources

NAMES = ["A", "B", "A", "", "A", "B", "C", "", "C", ""]
FRAMES = [0, 0, 1, 1, 2, 3, 4, 5, None, None]  # two shared by two whales; two film records
MENDS = [
    Mend(days=400),
    Mend(date=dt.date(2001, 5, 1)),
    Mend(clock=dt.timedelta(hours=-13)),
    Mend(survey="Autumn"),
    Mend(sets_role=True, role=Role.CALF),
    Mend(scores=scores(UNMARKED), notes="Blurred"),
]


def whales_by_brute_force(catalog):
    """Try each link in turn on plain sets, and drop it if a whale would hold two that differ."""
    with plain_sql(catalog) as database:
        images, matches, reviews = (
            database.execute(f"SELECT {columns} ORDER BY id").fetchall()
            for columns in (
                "id, photograph_id, CASE WHEN name_linked THEN given_name END FROM images",
                "id, image_id, other_image_id, ruling, merged_because FROM matches",
                "id, match_id, confidence FROM reviews",
            )
        )
    apart = [{a, b} for a, one, _ in images for b, two, _ in images if a < b and one and one == two]
    named = [(min(a for a, _, n in images if n == name), b) for b, _, name in images if name]
    verified, merged = {}, []
    for number, a, b, ruling, because in matches:
        given = {review: value for review, match, value in reviews if match == number}
        complete = ruling is None and len(given) == 3
        if ruling == "different" or (complete and max(given.values()) < 50):
            apart.append({a, b})
        elif complete and min(given.values()) >= 95:
            verified[max(given)] = a, b
        elif because and ruling is None:
            merged.append((a, b))
    whales = [{number} for number, _, _ in images]
    for link in [*named, *(verified[last] for last in sorted(verified)), *merged]:
        joined = set().union(*(whale for whale in whales if whale & set(link)))
        if not any(pair <= joined for pair in apart):
            whales = [whale for whale in whales if not whale & joined] + [joined]
    return sorted(map(sorted, whales))


def in_order(snapshot):
    roster = snapshot.roster
    groups = (roster.images, roster.whales, roster.by_survey, roster.frame_mates, snapshot.matches)
    return [list(group.items()) for group in groups], roster.surveys, snapshot


class Team:
    def __init__(self, bench, seed):
        self.bench, self.rng = bench, random.Random(seed)
        self.catalog, self.curator = bench.catalog, bench.curator
        self.people = [bench.curator, bench.matcher, *bench.reviewers]

    def images(self, count):
        return self.rng.sample(range(1, len(NAMES) + 1), count)

    def some_match(self):
        return self.rng.choice([*self.bench.now.matches] or [1])

    def curate(self, action, *arguments):
        """As the window does it: by way of a preview."""

        def deed(catalog):
            return action(catalog, self.curator, *arguments)

        assert carry_out(self.catalog, deed, preview(self.catalog, deed)) is None

    def match(self):
        match = propose_match(self.catalog, self.rng.choice(self.people), *self.images(2))
        self.bench.review(match, *self.rng.choice([(99, 99, 99), (99, 99), (99, 99), (0, 0, 0)]))

    def review(self):
        pending = [m.id for m in self.bench.now.matches.values() if m.state is MatchState.PENDING]
        who, confidence = self.rng.choice(self.people), self.rng.choice([99, 99, 99, 60])
        give_confidence(self.catalog, who, self.rng.choice(pending or [1]), confidence)

    def rule(self):
        ruling = MatchState(self.rng.choice(["unconfirmed", "different", "reopened"]))
        self.curate(curation.rule, self.some_match(), ruling)

    def name(self):
        self.curate(curation.link_by_name, *self.images(1), self.rng.random() < 0.5)

    def merge(self):
        pair, before = self.images(2), self.bench.whales()
        self.curate(merging.merge, *pair, "Same scar")
        joined = sorted(i for whale in before if {*whale} & {*pair} for i in whale)
        others = [whale for whale in before if not {*whale} & {*pair}]
        assert self.bench.whales() == sorted([*others, joined])
        assert len(others) == len(before) - 2

    def split(self):
        whale = self.rng.choice([own for own in self.bench.whales() if len(own) > 1] or [[1]])
        chosen = set(self.rng.sample(whale, self.rng.randint(1, max(len(whale) - 1, 1))))
        self.curate(merging.split, chosen, self.rng.random() < 0.3)
        parts = [{*own} & {*whale} for own in self.bench.whales() if {*own} & {*whale}]
        assert parts in ([chosen, {*whale} - chosen], [{*whale} - chosen, chosen])

    def mend(self):
        self.curate(mend_images, self.images(3), self.rng.choice(MENDS))

    def survey(self):
        survey = self.rng.choice(self.bench.now.roster.surveys).id
        action = self.rng.choice([surveys.rename_survey, surveys.move_span])
        self.curate(action, survey, self.rng.choice(["2000", "Autumn", "Spring"]))

    def undo(self):
        step = self.rng.choice([history.undo, history.undo, history.redo])
        step(self.catalog, self.rng.choice([self.curator, *self.people]).name)


STEPS = "match match match review review rule name merge merge split split mend survey undo undo"


@pytest.mark.parametrize("seed", range(3))
def test_whales_always_follow_from_the_links_and_all_can_be_undone(bench, seed, monkeypatch):
    rows = []
    for number, (name, frame) in enumerate(zip(NAMES, FRAMES, strict=True)):
        file = "" if frame is None else picture(bench.folder / f"{frame}.png", frame).name
        columns = {"whale_id": name, "file": file, "image_id": f"i{number}", "time": "10:00"}
        rows.append(sighting(f"200{(frame or 0) % 3}-04-20", MARKED, **columns))
    # Under a name of its own, so that nobody's undo takes the images away.
    table = write_rows(bench.folder / "table.csv", rows)
    commit_import(bench.catalog, "Importer", read_sources([table]), False)
    catalog, team, done = bench.catalog, Team(bench, seed), Counter()
    start, revision = contents(catalog.folder, without=("log", "counters")), catalog.revision()
    for step in team.rng.choices(STEPS.split(), k=45):
        with suppress(InputError):
            getattr(team, step)()
            done[step] += 1
        assert bench.whales() == whales_by_brute_force(catalog)
        with Catalog.open(catalog.folder) as fresh:
            assert in_order(bench.now) == in_order(fresh.snapshot())
        for image, mates in bench.now.roster.frame_mates.items():
            assert bench.now.images[image].date == bench.now.images[mates[0]].date
    assert done.total() > 15
    # An undo cancels the entry that it reverses; a redo stands in that entry's place.
    with plain_sql(catalog) as database:
        query = f"SELECT id, actor, reverts FROM log WHERE id > {revision} ORDER BY id"
        entries = database.execute(query).fetchall()
    standing = {}
    for number, actor, reverts in entries:
        if standing.pop(reverts, None) is None:
            standing[number] = actor
    # Blindness forbids taking back a disputed review. That rule has tests of its own.
    monkeypatch.setattr(history, "_guard_reviews", lambda *_, **__: None)
    with Catalog.open(catalog.folder) as owned:
        for number, actor in reversed(standing.items()):
            history.revert(owned, actor, number)
    assert contents(catalog.folder, without=("log", "counters")) == start
