"""The promised format, and files that break it. PACKET_FUZZ=2000 makes a longer run."""

import io
import json
import os
import shutil
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators.errors import InputError
from tests.packets import members
from tests.support import ROOT, UNMARKED, bowhead, scores
from workbench.catalog.gate import Catalog
from workbench.catalog.packets import archive, offline, returning, unpacking
from workbench.catalog.packets.format import VERSION, Kind
from workbench.catalog.people import join

KEPT = ROOT / "tests/fixtures/packets-1"
FILES = sorted(KEPT.glob("*.bowhead-*"))
fuzz = settings(max_examples=int(os.environ.get("PACKET_FUZZ", "80")))
ODD = ["", "../../x", "\ud800", "\x00", "2011-02-30", "mb 3 X", "calf", "score", 2**63, [], [1, 1]]
VALUES = (
    st.integers(0, 6)
    | st.sampled_from(ODD)
    | st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner),
        max_leaves=4,
    )
)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    shutil.unpack_archive(KEPT / "catalogue.zip", folder := tmp_path_factory.mktemp("home"))
    with Catalog.open(folder) as catalog:
        yield catalog


def zipped(files, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as packed:
        for name, data in files.items():
            packed.writestr(name, data)
    return stream.getvalue()


def edited(path, change):
    files = members(path)
    (name,) = (name for name in files if name.endswith(".json"))
    change(document := json.loads(files[name]))
    return zipped(files | {name: json.dumps(document)})


def use(home, name, data):
    """Whatever is accepted must also work; whatever is refused must leave nothing behind."""
    with tempfile.TemporaryDirectory() as scratch:
        (path := Path(scratch, name)).write_bytes(data)
        if path.suffix == archive.ANSWERS_SUFFIX:
            return returning.preview(home, join(home, "Curator"), archive.read_answers(path))
        within = Path(scratch, "deep", "in")
        try:
            folder = unpacking.unpack(path, within)
        except InputError:
            assert [own for own in Path(scratch).rglob("*") if own.is_file()] == [path]
            raise
        written = [own for own in Path(scratch).rglob("*") if own.is_file() and own != path]
        assert all(own.is_relative_to(folder) for own in written) and folder.parent == within
        with Catalog.open(folder) as catalog:
            offline.next_sent_search(catalog.snapshot(), manifest := unpacking.manifest_of(folder))
            assert not join(catalog, manifest.person).curator and len(catalog.people()) == 1
            return offline.standing(catalog, manifest)


def places(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


def test_the_first_format_still_opens_and_returns(home, tmp_path):
    assert (KEPT.parent / f"packets-{VERSION}").is_dir()
    shutil.unpack_archive(KEPT / "catalogue.zip", tmp_path)
    with Catalog.open(tmp_path) as catalog:
        for kind in Kind:
            packet = KEPT / f"{kind}.bowhead-packet"
            assert use(home, packet.name, packet.read_bytes()).left > 0
            answers = archive.read_answers(packet.with_suffix(archive.ANSWERS_SUFFIX))
            assert returning.take_in(catalog, join(catalog, "Curator"), answers).taken == 1
        now = catalog.snapshot()
    assert [(m.image, m.other_image) for m in now.matches.values()] == [(1, 3), (3, 2)]
    assert now.images[3].whale == 1 and now.images[5].scores == scores(UNMARKED)


@pytest.mark.parametrize("path", FILES[:2], ids=lambda path: path.name)
def test_a_newer_format_is_refused(home, path):
    with pytest.raises(InputError, match="newer Bowhead Workbench"):
        use(home, path.name, edited(path, lambda own: own.update(version=VERSION + 1, more=1)))


def test_limits_and_stray_members(home):
    files = members(path := KEPT / "score.bowhead-packet")
    assert use(home, path.name, zipped(files | {"../../out": "x", "catalogue.sqlite": "x"})).left
    for why, data in {
        "limit of 20.0 MB": zipped({"packet.json": b" " * 20_000_001}, zipfile.ZIP_DEFLATED),
        "another program": zipped(files, zipfile.ZIP_DEFLATED),
        "not JSON": zipped({"packet.json": "[" * 200_000}),
        "more files": zipped({f"{n:060000}": "" for n in range(90)}),
        "image 1 is damaged": edited(path, lambda own: own["images"][0].update(width=8_000)),
        "protocol": edited(path, lambda own: own.update(protocol="a=" + "[" * 9_000)),
        "holds answers": path.with_suffix(archive.ANSWERS_SUFFIX).read_bytes(),
    }.items():
        with pytest.raises(InputError, match=why):
            use(home, path.name, data)
    with pytest.raises(InputError, match="larger than the limit"):
        use(home, "big.bowhead-answers", bytes(20_000_001))


def test_a_refusal_does_not_repeat_a_confidence(home):
    path = KEPT / "review.bowhead-answers"
    with pytest.raises(InputError, match="'confidence' must be") as refusal:
        use(home, path.name, edited(path, lambda own: own["reviews"][0].update(confidence="97")))
    assert "97" not in str(refusal.value)


@fuzz
@given(st.sampled_from(FILES), st.booleans(), st.data())
def test_any_bytes_give_a_result_or_a_refusal(home, path, stored, data):
    content = bytearray(zipped(members(path)) if stored else path.read_bytes())
    for _ in range(data.draw(st.integers(1, 4))):
        # The zip's own structure is at its end.
        at = max(len(content) - data.draw(st.integers(0, 400) | st.integers(0, len(content))), 0)
        new = data.draw(st.binary(max_size=8))
        content[at : at + data.draw(st.sampled_from([len(new)] * 4 + [0, 50]))] = new
    with suppress(InputError):
        assert use(home, path.name, content)


@fuzz
@given(st.sampled_from(FILES), st.data())
def test_any_structure_gives_a_result_or_a_refusal(home, path, data):
    def change(document):
        for _ in range(data.draw(st.integers(1, 2))):
            found = list(places(document))
            holder, key = found[data.draw(st.integers(0, len(found) - 1))]
            how = data.draw(st.sampled_from(["set", "borrow", "borrow", "drop", "repeat"]))
            if how == "drop":
                del holder[key]
            elif how == "repeat" and isinstance(holder, list):
                holder.append(holder[key])
            elif how == "borrow":
                alike = [h[k] for h, k in found if type(h[k]) is type(holder[key])]
                holder[key] = json.loads(json.dumps(data.draw(st.sampled_from(alike))))
            else:
                holder[key] = json.loads(json.dumps(data.draw(VALUES)))

    with suppress(InputError):
        assert use(home, path.name, edited(path, change))


def test_the_commands(tmp_path):
    shutil.unpack_archive(KEPT / "catalogue.zip", home := tmp_path / "home")
    assert "offered to others" in bowhead("packet", "take-back", home, 2).stdout
    made = bowhead("packet", "make", home, "score", "reviewer 1", tmp_path / "out").stdout
    assert "1 image to score for Reviewer 1" in made
    early = bowhead("packet", "answers", tmp_path / "out.bowhead-packet", tmp_path / "a", expect=2)
    assert "Nothing has been answered" in early.stderr
    assert (
        bowhead("packet", "take-in", home, KEPT / "score.bowhead-answers", "--json")["taken"] == 1
    )
    states = [packet["state"] for packet in bowhead("packet", "list", home, "--json")]
    assert states == ["out", "out", "returned", "out"]
