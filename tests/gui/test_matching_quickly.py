from tests.support import MARKED, sighting
from workbench.catalog.bits import covered, from_bits
from workbench.gui.screens import matching


def one_day(bench, images):
    bench.add(*(sighting("2011-04-19", MARKED) for _ in range(images)))


def query_and_candidates(user):
    search = user.screen.search
    return search.query[0].id, list(search.listed[user.screen.position :])


def test_each_search_follows_the_last_until_every_pair_has_been_seen_once(user, bench):
    one_day(bench, 5)
    user.open(bench.catalog.folder, "Matcher 1")
    user.press("Ctrl+4")
    seen = []
    while user.screen.search:
        assert f"{10 - len(seen)} pair" in user.text()
        query, candidates = query_and_candidates(user)
        seen.append((candidates[0], query))
        user.press("N")
    assert sorted(seen) == [(a, b) for a in range(1, 6) for b in range(a + 1, 6)]
    assert "Nothing is left here" in user.text()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert query_and_candidates(user) == (5, [candidate for candidate, _ in seen[-2:]])


def test_a_sheet_rejects_all_but_those_kept_and_those_that_could_not_be_shown(user, bench):
    bench.add(*(sighting("2003-04-19", MARKED) for _ in range(13)), sighting("2011-04-19", MARKED))
    user.open(bench.catalog.folder, "Matcher 1")
    user.window.workspace.session.ranker.close()  # keeps the list in order of id
    bench.catalog.picture_of(bench.now.images[9]).unlink()
    user.press("Ctrl+4", "3", "V", "N")
    assert "Candidates 1 to 10 of 13" in user.text()
    assert not bench.now.searches  # the key for one candidate must not reject ten

    user.press("Right", "Right", "Space", "Down", "Space", "Space", "Return")
    assert user.screen.comparison.right.view.image.id == 3
    user.press("Y")
    assert user.screen.comparison.right.view.image.id == 9
    (search,) = bench.now.searches
    assert (from_bits(covered(search)), search.found) == ([*range(1, 9)], "3")
    user.press("Ctrl+Z")
    assert user.screen.comparison.right.view.image.id == 3
    assert not bench.now.matches
    user.press("Ctrl+Z", "Ctrl+1", "Ctrl+4")
    assert "Candidates 1 to 10 of 13" in user.text()
    assert user.screen.sheet.kept == {2, 8}


def test_keys_meant_for_the_last_sheet_or_whale_do_not_fall_on_the_next(user, bench, monkeypatch):
    bench.add(*(sighting(f"{2003 + 8 * (n > 21)}-04-19", MARKED) for n in range(24)))
    user.open(bench.catalog.folder, "Matcher 1")
    user.press("Ctrl+4", "3", "V")
    monkeypatch.setattr(matching, "REACTION_SECONDS", 60)
    user.press("Return", "Return")
    assert [search.viewed for search in bench.now.searches] == [10]
    monkeypatch.setattr(user.screen, "_deaf_until", 0)
    user.press("V", *"N" * 13)
    assert [search.viewed for search in bench.now.searches] == [22]


def test_an_undo_shows_the_very_pair_match_or_image_that_it_took_back(user, bench):
    bench.add(*(sighting(f"{year}-04-19", MARKED) for year in (2003, 2003, 2011, 2011, 2011)))
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+4", "N")
    assert query_and_candidates(user)[0] == 4
    user.press("S", "3", "Ctrl+Z")
    assert query_and_candidates(user) == (2, [1])

    first, second = bench.match(1, 3), bench.match(2, 4)
    user.press("Ctrl+5", "S", "9", "Return", "Ctrl+Z")
    assert [match.id for match in user.screen.queue] == [second, first]

    user.window.workspace.go_to("Score", bench.now.images[5])
    user.settle()
    user.press("3", "X", "Right", "Ctrl+Z")
    assert user.screen.image.id == 5
    user.press("Ctrl+Z")
    assert "Imported 5 new images" in user.text()
    user.press("Escape")
    assert len(bench.now.images) == 5


def test_home_leads_to_the_next_work_and_to_any_cell_of_the_matrix(user, bench):
    one_day(bench, 3)
    bench.add(sighting("2003-04-19", MARKED), sighting("2011-04-20"))
    user.open(bench.catalog.folder, "Matcher 1")
    user.press("Return")
    assert user.screen.title == "Score"
    user.press("Ctrl+4", "N", "Ctrl+1")
    matrix = user.screen.matrix
    assert [matrix.item(1, across).text() for across in range(3)] == ["33%", "–", "0%"]
    user.click_at(matrix.viewport(), matrix.visualItemRect(matrix.item(1, 2)).center())
    assert user.screen.search.cell.surveys(bench.now) == "2011 against 2003"
