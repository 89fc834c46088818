"""The index against a plain filter that looks at one image at a time."""

import datetime as dt
import random
import re
from contextlib import suppress

import pytest

from estimators.errors import InputError
from estimators.scores import Identifiability, Quality, Zone
from tests.support import MARKED, UNMARKED, scores, sighting
from workbench.catalog import history, scoring
from workbench.catalog.browsing.index import Status, build_index
from workbench.catalog.browsing.query import Order, Query, days_of, find
from workbench.catalog.curation import link_by_name, waive
from workbench.catalog.marking import screen_whales
from workbench.catalog.records import Phase, Role
from workbench.catalog.search_plan import Cell

GRADES = [f"{q.value} {m.value}" for q in Quality for m in Identifiability if m.value[0] in "HMU"]


def random_rows(rng, count, scored):
    return [
        sighting(
            f"{rng.choice((1985, 2004, 2011))}-0{rng.randint(4, 5)}-{rng.randint(10, 12)}",
            *(rng.choices(GRADES, k=4) if scored and rng.random() < 0.8 else ()),
            image_id=f"k{rng.getrandbits(40)}",
            time=rng.choice(("", "09:30:00", "14:05:10")),
            whale_id=rng.choice(("", f"B{rng.randint(1, 14)}")),
            role=rng.choice(("", "", "", *Role)),
            **({"file": ""} if rng.random() < 0.15 else {}),
        )
        for _ in range(count)
    ]


def random_query(rng, snapshot):
    def maybe(*values):
        return rng.choice(values) if rng.random() < 0.17 else None

    days = [image.date for image in snapshot.images.values()]
    return Query(
        maybe("b1", "TST-001", "calf 2011", "2004-05", "P2 .PNG", "nobody") or "",
        maybe(*snapshot.roster.survey_names),
        *(maybe(*days), maybe(*days), maybe(*Zone), maybe(*Quality), maybe(*Identifiability)),
        maybe(*(frozenset({role}) for role in (None, *Role))),
        maybe(True, False),
        maybe(*Status) or maybe(*Status),
        rng.choice(list(Order)),
        rng.random() < 0.5,
    )


def plainly(snapshot, marked, query):
    def states(*images):
        ids = {image.id for image in images}
        return {m.state for m in snapshot.matches.values() if {m.image, m.other_image} & ids}

    def meets(image):
        own = [other for other in snapshot.images.values() if other.whale == image.whale]
        words = [
            *(text for other in own for text in (other.name, f"TST-{other.id:04d}")),
            *(image.given_name, snapshot.roster.survey_names[image.survey], str(image.date)),
            *(image.role and image.role.label, image.photograph and image.photograph.file_name),
            image.key,
        ]
        status = {
            None: True,
            Status.UNSCORED: not snapshot.is_scored(image),
            Status.NO_PICTURE: image.photograph is None,
            Status.UNDER_REVIEW: "pending" in states(image),
            Status.IN_DISPUTE: image.name_conflict or {"disputed", "conflict"} & states(image),
            Status.MATCHED: {"verified", "merged"} & states(*own),
            Status.IN_SEVERAL_SURVEYS: len({other.survey for other in own}) > 1,
        }
        graded = not (query.zone or query.quality or query.marks) or any(
            query.zone in (None, zone)
            and score.quality.at_least(query.quality or Quality.THREE)
            and score.identifiability.at_least(query.marks or Identifiability.X)
            for zone, score in image.scores.items()
        )
        return (
            all(any(w in (t or "").lower() for t in words) for w in query.text.lower().split())
            and query.survey in (None, image.survey)
            and (query.first_day or dt.date.min) <= image.date <= (query.last_day or dt.date.max)
            and graded
            and (query.roles is None or image.role in query.roles)
            and query.marked in (None, image.whale in marked)
            and status[query.status]
        )

    def natural(text):
        return [int(part) if part.isdigit() else part for part in re.split(r"(\d+)", text.lower())]

    def midback(image):
        score = image.scores.get(Zone.MIDBACK)
        return (score.quality.rank, score.identifiability.rank) if score else (9, 9)

    key = {
        Order.IMAGE: lambda image: image.id,
        Order.WHALE: lambda image: natural(snapshot.label(image.whale)),
        Order.SURVEY: lambda image: image.date.year,
        Order.DATE: lambda image: (image.date, image.time or ""),
        Order.MARKED: lambda image: image.whale not in marked,
        Order.MIDBACK: midback,
        Order.FILE: lambda image: natural(image.photograph.file_name if image.photograph else ""),
    }.get(query.order)
    kept = sorted(filter(meets, snapshot.images.values()), key=key or (lambda image: image.id))
    return kept[::-1] if query.descending else kept, key is not None


def change(bench, rng, scored):
    catalog, who, ids = bench.catalog, bench.curator, list(bench.now.images)
    one, other = rng.sample(ids, 2)
    whale = rng.choice([own for own in bench.whales() if len(own) > 1])
    survey = bench.now.images[one].survey
    graded = scores(rng.choice((MARKED, UNMARKED)))
    actions = [
        lambda: bench.match(one, other, *rng.choice([(99,) * 3, (99,) * 3, (99,), (99, 99, 10)])),
        lambda: bench.match(one, other, 99, 99, 99),
        lambda: link_by_name(catalog, who, rng.choice(whale), False),
        lambda: bench.add(*random_rows(rng, 2, scored)),
        lambda: history.undo(catalog, who.name),
        lambda: waive(catalog, who, [Cell(Phase.WITHIN_DAY, survey, survey)]),
        lambda: scored and scoring.score_image(catalog, who, one, graded),
        lambda: scored and scoring.set_composites(catalog, who, {frozenset(whale): graded}),
    ]
    with suppress(InputError):
        rng.choice(actions)()


@pytest.mark.parametrize(("protocol", "seed"), [("bowhead-2011", 1), ("unscored", 2)])
def test_a_revised_index_lists_what_a_plain_filter_does(make_bench, protocol, seed):
    bench, rng, scored = make_bench(protocol), random.Random(seed), protocol != "unscored"
    bench.add(*random_rows(rng, 40, scored))
    bench.add(*random_rows(rng, 5, scored))
    index, listed = None, 0
    for _ in range(40):
        snapshot = bench.now
        index = build_index(snapshot, index)
        assert (index.numbers == build_index(snapshot).numbers).all()
        marked = {whale for whale, own in screen_whales(snapshot).items() if own.marked}
        for _ in range(12):
            query = random_query(rng, snapshot)
            found, (expected, ordered) = find(index, query), plainly(snapshot, marked, query)
            assert set(found.ids) == {image.id for image in expected}, query
            assert not ordered or list(found.images) == expected, query
            assert found.whales == len({image.whale for image in expected})
            listed += bool(expected)
        change(bench, rng, scored)
    assert listed > 150


def test_a_score_rebuilds_only_its_whale_and_an_emptied_catalogue_lists_nothing(bench):
    bench.add(*(sighting("2011-04-19", whale_id=name) for name in "AABCD"))
    before = build_index(bench.now)
    scoring.score_image(bench.catalog, bench.curator, 1, scores(MARKED))
    after = build_index(bench.now, before)
    assert (before.rebuilt, after.rebuilt) == (5, 2)
    assert list(find(after, Query(marked=True)).ids) == [1, 2]
    assert not len(find(before, Query(marked=True)).ids)
    for _ in range(2):
        history.undo(bench.catalog, "Curator")
    for order in Order:
        assert not len(find(build_index(bench.now, after), Query("a", order=order)).ids)


def test_a_date_may_be_a_year_a_month_or_a_day():
    assert days_of("2004") == (dt.date(2004, 1, 1), dt.date(2004, 12, 31))
    assert days_of("2004-2") == (dt.date(2004, 2, 1), dt.date(2004, 2, 29))
    assert days_of(" 2004-02-03") == (dt.date(2004, 2, 3),) * 2
    for text in ("04/05/2011", "2011-02-30", "2011-00", "0000", "11"):
        with pytest.raises(InputError, match="not a date"):
            days_of(text)
