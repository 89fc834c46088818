"""On simulated pictures, which show that the parts work, not how well they do on whales."""

import csv
import pickle
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from estimators.errors import InputError
from tests.support import bowhead, scores, sighting
from workbench.catalog.ranking import index, learned, learning, lists
from workbench.progress import CancelledError
from workbench.vision import feature_cache
from workbench.vision.evidence import find_evidence
from workbench.vision.marks import find_marks
from workbench.vision.pictures import load_picture


def ranking_of(bench, **options):
    return lists.rank(bench.catalog, *lists.whales_by_survey(bench.now).values(), **options)


def top_1(bench):
    ranking = ranking_of(bench)
    return np.mean(
        [bench.truth[ranking.order(q)[0]] is bench.truth[q[0].id] for q in ranking.queries]
    )


def test_rank_lists_every_candidate_whatever_its_pictures(drawn, tmp_path):
    Image.new("RGB", (50, 200), "white").save(drawn.folder / "glare.png")
    Image.new("L", (1, 1)).save(drawn.folder / "dot.png")
    odd = zip((2003, 2004, 2003, 2004), ("glare.png", "dot.png", "", ""), strict=True)
    drawn.add(
        *(sighting(f"{y}-05-01", file=f, whale_id=f"odd{n}-{y}") for n, (y, f) in enumerate(odd))
    )
    out = tmp_path / "ranks.csv"
    bowhead("rank", drawn.catalog.folder, "--query", "2003", "--against", "2004", "--out", out)
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert len({(row["query"], row["candidate"]) for row in rows}) == len(rows) == 26 * 26
    assert [int(row["rank"]) for row in rows] == list(range(1, 27)) * 26
    assert np.isfinite([float(row["score"]) for row in rows]).all()
    first = [row for row in rows if row["rank"] == "1"]
    assert sum(row["query"][:-5] == row["candidate"][:-5] for row in first) >= 21


def test_indexing_resumes_and_a_new_picture_costs_only_its_own_work(drawn, monkeypatch):
    def stop(step, done, total):
        if done == 30:
            raise CancelledError

    looked = []
    monkeypatch.setattr(feature_cache, "find_marks", lambda p: looked.append(1) or find_marks(p))
    with pytest.raises(CancelledError):
        ranking_of(drawn, progress=stop)
    ranking_of(drawn)
    assert len(looked) == 96
    drawn.add(sighting("2004-05-01"))
    next((drawn.catalog.folder / "cache").rglob("*.npz")).write_bytes(b"torn")
    ranking_of(drawn)
    assert len(looked) == 98


def test_marks_in_a_zone_scored_unreadable_count_for_less(drawn):
    image = replace(drawn.now.images[1], scores=scores("3 X", "1+ H+"))
    (whale,) = index.Index(drawn.catalog).whales([[image]], lambda *_: None)
    along, weights = whale.marks[0].points[:, 1], whale.weights[0]
    assert weights[(along > 0.35) & (along < 0.6)].max() < weights[along > 0.65].min()


def test_evidence_recovers_a_known_shift_and_finds_none_in_a_blank(drawn):
    picture = load_picture(drawn.folder / "0.jpg")
    moved = picture.rotate(0, translate=(8, 36), fillcolor=picture.getpixel((2, 2)))
    found = find_evidence(find_marks(picture), find_marks(moved), 320 / 720)
    assert found.alignment @ [0.5, 0.5, 1] == pytest.approx(
        [0.5 + 8 / 320, 0.5 + 36 / 720], abs=0.005
    )
    assert find_evidence(find_marks(picture), find_marks(Image.new("RGB", (32, 72))), 0.4) is None


def stand_in(bench, monkeypatch, signal):
    """A network whose features hold each whale's identity at the given strength, under noise."""
    whale_of = {
        load_picture(bench.catalog.picture_of(i)).tobytes(): bench.truth[i.id]
        for i in bench.now.images.values()
    }
    noise = np.random.default_rng(1)

    class Network:
        def __init__(self, model, download):
            pass

        def describe(self, pictures, grid):
            own = [
                np.random.default_rng(whale_of[p.tobytes()].number).normal(size=(3, 16))
                for p in pictures
            ]
            # Half of the dimensions vary wildly from picture to picture; learning must find which.
            return signal * np.array(own) + noise.normal(size=(len(own), 3, 16)) * ([0.1, 5] * 8)

    monkeypatch.setattr(learned, "Backbone", Network)


def test_learning_is_kept_where_it_helps(drawn, monkeypatch):
    stand_in(drawn, monkeypatch, signal=1)
    monkeypatch.setattr(feature_cache, "find_marks", lambda _: feature_cache.NO_MARKS)
    assert top_1(drawn) < 0.1
    outcome = learning.learn(drawn.catalog)
    assert (outcome.kept, outcome.queries) == (True, 48)
    assert top_1(drawn) > 0.8


def test_learning_is_dropped_where_it_does_not(drawn, monkeypatch):
    stand_in(drawn, monkeypatch, signal=0)
    assert not learning.learn(drawn.catalog).kept
    assert learned.read_learned(drawn.catalog.folder) is None


def test_a_stored_ranker_cannot_run_code(drawn, tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    path = drawn.catalog.folder / learned.FILE_NAME
    for write in (
        lambda: path.write_bytes(pickle.dumps(Trap())),
        lambda: np.savez(path, model=np.array([Trap()]), grid=[1, 1], whitening=[1]),
    ):
        write()
        assert "is damaged" in ranking_of(drawn).note
    assert not (tmp_path / "ran").exists()


def test_too_few_matches_to_learn_from(bench):
    bench.add(sighting("2003-04-20", whale_id="A"), sighting("2004-04-20", whale_id="A"))
    with pytest.raises(InputError, match=r"at least 10 whales .* has 1"):
        learning.learn(bench.catalog)


def test_a_real_network_loads_from_a_folder(drawn, tmp_path):
    transformers = pytest.importorskip("transformers", reason="the learn extra is not installed")
    config = transformers.Dinov2Config(hidden_size=24, num_hidden_layers=4, num_attention_heads=2)
    transformers.Dinov2Model(config).save_pretrained(tmp_path / "model")
    outcome = bowhead("learn", drawn.catalog.folder, "--model", tmp_path / "model", "--json")
    assert outcome["queries"] == 48
    assert (drawn.catalog.folder / learned.FILE_NAME).exists() == outcome["kept"]
