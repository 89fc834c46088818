import pytest
from PySide6.QtWidgets import QSpinBox

from catalog_schema.team import server
from tests import postgres
from tests.support import MARKED, Bench, sighting
from workbench.catalog import history, people
from workbench.catalog.gate import Catalog
from workbench.catalog.matching import propose_match


@postgres.needs_server
def test_a_curator_moves_to_a_server_and_a_reviewer_signs_in_and_sees_new_work(
    user, bench, monkeypatch
):
    for name in ("PGUSER", "PGPASSWORD"):
        monkeypatch.delenv(name)
    bench.add(*(sighting(f"{year}-04-19", MARKED) for year in (2003, 2011)))
    address, folder = postgres.new_address(), bench.catalog.folder
    user.open(folder, "Curator")
    user.choose("Move to a server…")
    user.front.findChild(QSpinBox).setValue(address.port)
    typed = {"Server": address.host, "Name there (schema)": address.schema, "User": "owner"}
    for name, text in (typed | {"Password": postgres.PASSWORD}).items():
        user.fill(name, text)
    user.click("Move")
    assert "is on the server" in user.text()
    user.click("Close")
    user.choose("Members…")
    user.click("Let sign in…")
    for name, text in {"Person": "Reviewer 1", "User": address.schema, "New password": "x"}.items():
        user.fill(name, text)
    user.click("Add")
    user.click("Close")

    user.press("Ctrl+U")
    for password in ("wrong", "x"):
        user.fill("User", address.schema)
        user.fill("Password", password)
        user.press("Return")
        assert ("did not accept" in user.text()) == (password == "wrong")
    assert user.window.workspace.session.person.name == "Reviewer 1"
    with pytest.raises(AssertionError):
        user.choose("Bring back from the server…")

    user.press("Ctrl+5")
    assert "No match is waiting" in user.text()
    with Catalog.open(folder, postgres.OWNER) as elsewhere:
        propose_match(elsewhere, bench.curator, 1, 2)
        user.wait_until(lambda: user.screen.queue)
        user.type("99")
        user.press("Return")
        assert elsewhere.snapshot().matches[1].reviewers == {bench.reviewers[0].id}


@postgres.needs_server
def test_answers_wait_out_an_absent_server_and_closing_asks_first(user, tmp_path, monkeypatch):
    monkeypatch.setattr(server, "RECONNECT_SECONDS", 0.2)
    with postgres.Cluster() as cluster:
        bench = Bench(tmp_path / "bench", on_server=True, port=cluster.port)
        bench.add(*(sighting("2011-04-19") for _ in range(3)))
        monkeypatch.setenv("PGUSER", f"person_{bench.matcher.id}")
        user.open(bench.catalog.folder, None)
        user.press("Ctrl+3")
        cluster.crash()
        user.press(*"1H" * 8, wait=False)
        assert not user.window.close()
        assert "2 actions are not saved yet" in user.text()
        user.front.reject()
        cluster.start()
        user.settle()
        assert [bool(image.scores) for image in bench.now.images.values()] == [True, True, False]

        people.rename_person(bench.catalog, bench.curator, bench.matcher, "Matcher 9")
        user.press(*"1H" * 4, wait=False)
        user.settle()
        assert history.entries(bench.catalog)[0].actor == "Matcher 9"
        assert user.window.close()
        bench.catalog.close()
