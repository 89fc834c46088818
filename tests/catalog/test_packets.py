"""Packets that come back twice, in part, late, or to a catalogue that has moved on."""

import json
import shutil
from dataclasses import replace

import pytest
from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError
from estimators.scores import Quality, Zone
from tests import postgres
from tests.packets import Away, members, sent
from tests.support import MARKED, UNMARKED, contents, scores, sighting
from workbench.catalog import claims, history
from workbench.catalog.card.cropping import recrop
from workbench.catalog.card.pairs import give_role
from workbench.catalog.curation import disclose_confidences, rule
from workbench.catalog.examples import add_example
from workbench.catalog.gate import Catalog
from workbench.catalog.matching import decide, next_search
from workbench.catalog.merging import merge, split
from workbench.catalog.packets import returning, sending
from workbench.catalog.packets.format import DrawnRing, Found, ReviewAnswer, ScoreAnswer
from workbench.catalog.people import set_retired
from workbench.catalog.protocol_change import change_protocol
from workbench.catalog.records import MatchState, Phase, Role
from workbench.catalog.repeats import scoring_queue, set_repeat_share
from workbench.catalog.review import give_confidence
from workbench.catalog.rings import Ring
from workbench.catalog.scoring import score_image
from workbench.catalog.search_plan import Cell, SearchPlan
from workbench.catalog.shortcut import set_shortcut
from workbench.vision.crop import Crop

BETWEEN = Cell(Phase.INTERYEAR, 2, 1)


@pytest.fixture
def away(bench):
    made = []

    def go(*arguments, **options):
        made.append(Away(bench, sent(bench, *arguments, **options)))
        return made[-1]

    yield go
    for own in made:
        own.catalog.close()


def two_years(bench, early, late):
    bench.add(*(sighting(f"{y}-04-20", MARKED) for y in [2004] * early + [2011] * late))


def rows(bench, table):
    with bench.catalog.read() as connection:
        return connection.execute(select(table)).all()


def left(bench):
    return SearchPlan(bench.now).completeness(BETWEEN).pairs_left


def test_reviews_come_back_in_parts_twice_and_changed(bench, away):
    two_years(bench, 2, 2)
    first, second = bench.match(1, 3, 97, 98), bench.match(2, 4)
    third = away("review", bench.reviewers[2])
    text = members(third.path)["packet.json"].decode()
    assert not any(word in text for word in ('confidence"', "Matcher 1", "Reviewer 1", "rings"))
    with pytest.raises(InputError, match="already out"):
        sent(bench, "review", bench.reviewers[2])
    third.do(give_confidence, first, 96)
    part = third.answers()
    assert (third.hand_in(part).left, bench.whales()) == (1, [[1, 3], [2], [4]])
    assert not third.hand_in(part).changes
    history.undo(third.catalog, third.person.name)
    third.do(give_confidence, first, 11)
    third.do(give_confidence, second, 73)
    account = third.hand_in()
    assert account.taken == 1 and "answered again" in account.set_aside[0]
    assert bench.now.matches[first].state is MatchState.VERIFIED
    assert bench.now.matches[second].reviewers == {bench.reviewers[2].id}
    entry = history.entries(bench.catalog)[0]
    assert (entry.actor, entry.can_undo) == ("Curator", False)
    assert "73" not in f"{account} {entry.summary}"
    kept = [json.loads(row.returned) for row in rows(bench, tables.packet_items)]
    assert all(own.keys() == {"stamp", "written"} for own in kept)
    assert sending.sent_packets(bench.catalog)[0].state == "returned"


def test_late_reviews_are_set_aside_each_with_its_reason(bench, away):
    two_years(bench, 5, 5)
    settled, reopened, online, sound, gone = (bench.match(n, n + 5) for n in range(1, 6))
    late = away("review", bench.reviewers[3])
    for match in late.manifest.items:
        late.do(give_confidence, match, 99)
    history.undo(bench.catalog, bench.matcher.name)
    bench.review(settled, 99, 99, 99)
    bench.review(reopened, 99, 99, 10)
    disclose_confidences(bench.catalog, bench.curator, reopened)
    rule(bench.catalog, bench.curator, reopened, MatchState.REOPENED)
    give_confidence(bench.catalog, bench.reviewers[3], online, 5)
    set_retired(bench.catalog, bench.curator, bench.reviewers[3], True)
    account = late.hand_in()
    reasons = ("no more reviews", "new round", "already reviewed", "withdrawn")
    assert all(why in line for why, line in zip(reasons, account.set_aside, strict=True))
    assert (account.taken, account.left) == (1, 0) and "retired" in account.notes[0]
    assert bench.now.matches[sound].reviewers and gone not in bench.now.matches


def test_a_reviewer_who_is_no_longer_blind_is_set_aside(bench, away):
    two_years(bench, 1, 1)
    match = bench.match(1, 2)
    own = away("review", bench.curator)
    own.do(give_confidence, match, 99)
    with bench.catalog.write("Curator", "disclose") as tx:
        tx.insert(tables.disclosures, match_id=match, person_id=bench.curator.id)
    assert "has since seen" in own.hand_in().set_aside[0]


def test_scores_are_corrected_by_their_scorer_and_overwrite_nobody(bench, away):
    bench.add(*(sighting("2011-04-20") for _ in range(4)), sighting("2011-04-21"))
    claims.claim(
        bench.catalog, bench.curator, claims.SCORING_DAY, bench.now.images[5].date.toordinal()
    )
    score_image(bench.catalog, bench.curator, 4, {Zone.MIDBACK: scores(MARKED)[Zone.MIDBACK]})
    scorer = away("score", bench.matcher)
    assert [(i.id, i.scores) for i in scorer.manifest.images] == [(n, []) for n in (1, 2, 3, 4)]
    assert [i.id for i in scoring_queue(bench.catalog, bench.now, bench.curator).images] == [5]
    for image in (1, 2):
        scorer.do(score_image, image, scores(MARKED))
    scorer.do(give_role, 1, Role.CALF)
    old = scorer.answers()
    assert scorer.hand_in(old).taken == 2 and bench.now.images[1].role is Role.CALF
    score_image(bench.catalog, bench.curator, 2, scores("2+ M-"))
    for image in (1, 2, 4):
        scorer.do(score_image, image, scores(UNMARKED))
    account = scorer.hand_in()
    assert "Image 2: midback is now 2+ M-, where Matcher 1 gave 1+ U-" in account.set_aside[0]
    assert not scorer.hand_in(old).changes
    now = [image.scores for image in bench.now.images.values()]
    assert now == [scores(UNMARKED), scores("2+ M-"), {}, scores(MARKED, UNMARKED), {}]
    history.undo(bench.catalog, "Curator")
    assert bench.now.images[1].scores == scores(MARKED)
    assert scorer.hand_in() == account
    sending.take_back(bench.catalog, bench.curator, account.packet)
    assert {i.id for i in scoring_queue(bench.catalog, bench.now, bench.curator).images} == {3, 5}


def test_a_repeat_cannot_be_told_apart_and_returns_as_a_second_score(bench, away):
    bench.add(
        sighting("2003-04-20", MARKED), sighting("2004-04-20", MARKED), sighting("2011-04-21")
    )
    add_example(bench.catalog, bench.curator, 2, Zone.MIDBACK, Quality.ONE_PLUS)
    set_repeat_share(bench.catalog, bench.curator, 1)
    scorer = away("score", bench.matcher)
    one, other, example = scorer.manifest.images
    assert replace(one, id=other.id, picture=other.picture) == other and example.scores
    for image in scorer.manifest.to_score:
        scorer.do(score_image, image, scores(UNMARKED))
    assert scorer.hand_in().taken == 2 and scorer.hand_in().taken == 0
    assert [bench.now.images[n].scores for n in (1, 3)] == [scores(MARKED), scores(UNMARKED)]
    assert [(r.image_id, r.scorer_id) for r in rows(bench, tables.second_scores)] == [(1, 2)]


def test_scores_under_a_protocol_that_has_lost_a_zone(bench, away):
    bench.add(sighting("2011-04-20"))
    scorer = away("score", bench.matcher)
    scorer.do(score_image, 1, scores(MARKED))
    change_protocol(bench.catalog, bench.curator, bench.now.protocol.text.replace(', "flukes"', ""))
    assert "protocol has changed" in scorer.hand_in().notes[0]
    assert bench.now.images[1].scores.keys() == set(Zone) - {Zone.FLUKES}


def test_searches_come_back_in_parts_and_changed(bench, away):
    two_years(bench, 3, 1)
    matcher = away("match", bench.matcher, cell=BETWEEN)
    listed = matcher.manifest.searches[0].candidates
    with pytest.raises(InputError, match="already out"):
        sent(bench, "match", bench.reviewers[0], cell=BETWEEN)
    matcher.compare(False, True, rings=[Ring(4, 0.5, 0.5, 0.1)])
    account = matcher.hand_in()
    assert (account.proposed, account.left, left(bench)) == (1, 1, 1)
    assert [(ring.image_id, ring.x) for ring in rows(bench, tables.rings)] == [(4, 0.5)]
    for _ in range(2):
        history.undo(matcher.catalog, matcher.person.name)
    matcher.compare(True, False, False)
    account = matcher.hand_in()
    assert (account.proposed, left(bench)) == (1, 0) and "proposal stands" in account.set_aside[0]
    assert matcher.hand_in().taken == 0 and len(bench.now.searches) == 1
    proposed = [(m.other_image, m.proposer) for m in bench.now.matches.values()]
    assert proposed == [(listed[1], bench.matcher.id), (listed[0], bench.matcher.id)]


def test_searches_after_a_merge_a_split_and_a_new_crop(bench, away):
    late = (sighting("2011-04-20", MARKED, whale_id="A") for _ in range(2))
    bench.add(sighting("2004-04-20", MARKED), sighting("2004-04-21", MARKED), *late)
    recrop(bench.catalog, bench.curator, 2, Crop((12, 5), (12, 50)))
    matcher = away("match", bench.matcher, cell=BETWEEN)
    assert matcher.catalog.snapshot().images[2].crop.size == pytest.approx((22.5, 50.4), abs=0.6)
    for candidate in matcher.manifest.searches[0].candidates:
        matcher.compare(True, rings=[Ring(n, 0.5, 0.5, 0.1) for n in (3, 4, candidate)])
    split(bench.catalog, bench.curator, [4])
    merge(bench.catalog, bench.curator, 1, 3, "the same scar")
    recrop(bench.catalog, bench.curator, 2, Crop((12, 50), (12, 5)))
    account = matcher.hand_in()
    notes = " ".join(account.notes)
    assert all(why in notes for why in ("already one whale", "without image 4", "recropped"))
    assert account.proposed == 1 and [ring.image_id for ring in rows(bench, tables.rings)] == [3]
    assert [query[0].id for query, _ in SearchPlan(bench.now).waiting(BETWEEN)] == [4]


def test_a_top_k_search_and_its_audit(bench, away):
    two_years(bench, 4, 1)
    set_shortcut(bench.catalog, bench.curator, 2, 1)
    first = away("match", bench.matcher, cell=BETWEEN)
    assert first.manifest.pairs == 2 and len(first.manifest.images) == 3
    first.compare(False, False)
    first.hand_in()
    with pytest.raises(InputError, match="nothing for Matcher 1"):
        sent(bench, "match", bench.matcher, cell=BETWEEN)
    second = away("match", bench.reviewers[0], cell=BETWEEN)
    assert b'"audit"' not in members(second.path)["packet.json"]
    second.compare(False, False, False, False)
    second.hand_in()
    stored = [(own.ranked, own.viewed, bool(own.skipped), own.audit) for own in bench.now.searches]
    assert stored == [(True, 2, True, False), (True, 4, False, True)] and left(bench) == 0


def test_a_search_begun_at_home_is_finished_away(bench, away):
    two_years(bench, 3, 1)
    search = next_search(SearchPlan(bench.now), BETWEEN, bench.matcher)
    decide(bench.catalog, bench.matcher, search, 0, False)
    matcher = away("match", bench.matcher, cell=BETWEEN)
    matcher.compare(False, True)
    matcher.hand_in()
    assert [(own.viewed, own.found) for own in bench.now.searches] == [(3, "3")]


def test_answers_to_what_was_not_sent_are_refused_whole(bench, away):
    two_years(bench, 2, 2)
    matcher = away("match", bench.matcher, most=1, cell=BETWEEN)
    matcher.compare(True)
    honest, before = matcher.answers(), contents(bench.catalog.folder)
    (own,) = honest.searches
    unseen, stray = matcher.manifest.searches[0].candidates[1], [DrawnRing(4, 0, 0, 1)]
    for change in (
        {"searches": [own, replace(own, item=4)]},
        {"searches": [replace(own, viewed=3)]},
        {"searches": [replace(own, found=[Found(unseen, [])])]},
        {"searches": [replace(own, found=[replace(own.found[0], rings=stray)])]},
        {"reviews": [ReviewAnswer(3, 99, "0" * 32)]},
        {"scores": [ScoreAnswer(3, [], None)]},
    ):
        with pytest.raises(InputError, match="was not sent"):
            returning.take_in(bench.catalog, bench.curator, replace(honest, **change))
    with pytest.raises(InputError, match="another catalogue"):
        matcher.hand_in(replace(honest, token="0" * 32, code="XYZ"))
    with pytest.raises(InputError, match="Only a curator"):
        returning.take_in(bench.catalog, bench.matcher, honest)
    assert contents(bench.catalog.folder) == before


def test_work_that_is_taken_while_a_packet_is_drafted(bench):
    bench.add(sighting("2011-04-20"))
    draft = sending.draft_packet(bench.catalog, bench.matcher, sending.Kind.SCORE, 5)
    sent(bench, "score", bench.reviewers[0])
    with pytest.raises(InputError, match="just been taken"):
        sending.send(bench.catalog, bench.curator, draft, path := bench.folder / "late")
    assert not path.exists() and len(sending.sent_packets(bench.catalog)) == 1


@pytest.mark.single_file
def test_a_copy_from_before_the_packet_knows_nothing_of_it(bench, away):
    bench.add(sighting("2011-04-20"))
    earlier = shutil.copytree(bench.catalog.folder, bench.folder / "earlier")
    scorer = away("score", bench.matcher)
    scorer.do(score_image, 1, scores(MARKED))
    with Catalog.open(earlier) as restored, pytest.raises(InputError, match="no record"):
        returning.take_in(restored, bench.curator, scorer.answers())


@pytest.mark.single_file
@postgres.needs_server
def test_a_packet_outlives_the_move_to_a_server(bench, away):
    two_years(bench, 1, 1)
    match = bench.match(1, 2, 99, 99)
    third = away("review", bench.reviewers[2])
    third.do(give_confidence, match, 99)
    bench.catalog = postgres.AsEachPerson.moved(bench.catalog, bench.curator, bench.matcher)
    bench.catalog.admit_everyone()
    assert third.hand_in().taken == 1 and bench.whales() == [[1, 2]]
