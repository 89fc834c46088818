"""What the server refuses a member who connects with plain SQL."""

import psycopg
import pytest

from tests import postgres
from tests.support import UNMARKED, contents, scores
from workbench.catalog import curation, history
from workbench.catalog.integrity import find_faults
from workbench.catalog.scoring import score_image

pytestmark = postgres.needs_server
ME, OTHER = 5, 3  # Reviewer 3 and Reviewer 1
ENTRY = "INSERT INTO log (id, at, actor, action, summary, tables, undoable, changes) VALUES "
NEXT = "(SELECT max(id) + 1 FROM log)"

FORBIDDEN = [
    "SELECT changes FROM log",
    "SELECT * FROM log",
    "COPY log TO STDOUT",
    f"INSERT INTO reviews VALUES (99, 1, {ME + 1}, 99)",  # under another's name
    f"INSERT INTO reviews VALUES (99, 2, {ME + 1}, 99)",
    "UPDATE reviews SET confidence = 100",
    "UPDATE log SET actor = 'Reviewer 1'",
    "DELETE FROM log",
    "TRUNCATE log CASCADE",
    f"{ENTRY} ({NEXT}, '', 'Reviewer 1', '', '', '', true, '[]')",
    f"{ENTRY} (9999, '', 'Reviewer 3', '', '', '', true, '[]')",
    f"INSERT INTO matches VALUES (99, 'interyear', 1, 3, {OTHER})",
    f"INSERT INTO matches VALUES (99, 'interyear', 1, 3, {ME}, NULL, NULL, 'I say so')",
    "UPDATE matches SET ruling = 'different'",
    "DELETE FROM verdicts WHERE match_id = 1; INSERT INTO verdicts VALUES (1, 'verified')",
    "UPDATE verdicts SET state = 'verified'",
    "UPDATE verification SET reviewers = 2",
    "UPDATE settings SET value = '' WHERE key = 'protocol'",
    "UPDATE people SET curator = true",
    "INSERT INTO people VALUES (99, 'Reviewer 9', 'reviewer 9', true)",
    f"UPDATE logins SET person_id = {OTHER}",
    f"UPDATE me SET id = {OTHER}",
    "UPDATE images SET given_name = 'A'",
    "UPDATE images SET date = '2011-01-01'",
    f"UPDATE scores SET quality = '3', scorer_id = {OTHER}",
    "UPDATE scores SET quality = '3'",
    f"INSERT INTO searches VALUES (99, 'interyear', 2, {OTHER}, '1', 1, '', '', false, false)",
    f"INSERT INTO composites VALUES (99, 1, '1-2', '{{}}', {OTHER})",
    f"INSERT INTO second_scores VALUES (1, {OTHER}, NULL, '{{}}', '{{}}', '')",
    f"INSERT INTO disclosures VALUES (1, {OTHER})",
    f"INSERT INTO claims VALUES ('search: 1', {OTHER}, 1e12)",
    f"INSERT INTO packets VALUES (1, {OTHER}, 't', 'review', '', '', true)",
    "INSERT INTO waivers VALUES (1, 'interyear', 2, 1, 99)",
    "INSERT INTO effort VALUES ('2011-04-19', 99)",
    "INSERT INTO replaced VALUES ('')",
    "ALTER TABLE reviews DISABLE ROW LEVEL SECURITY",
    "DROP VIEW tallies",
    "SET ROLE owner",
    f"SET ROLE person_{OTHER}",
    "SET row_security = off; SELECT confidence FROM reviews",
]
# The server shows a member none of these rows to change.
FRUITLESS = [
    "DELETE FROM reviews",
    "DELETE FROM scores",
    "DELETE FROM matches",
    "DELETE FROM people",
]


def as_person(team, person):
    address = team.catalog.database.address
    return postgres.connect(address.port, f"person_{person}", schema=address.schema)


def confidences(connection):
    """Every one that can be had, from the table, the log or the planner's statistics."""
    found = {value for (value,) in connection.execute("SELECT confidence FROM reviews")}
    texts = connection.execute(
        "SELECT changes FROM log_changes UNION SELECT concat(histogram_bounds, most_common_vals) "
        "FROM pg_stats WHERE schemaname = current_schema AND attname IN ('confidence', 'changes')"
    ).fetchall()
    return found | {n for n in range(101) for (text,) in texts if f'"confidence":{n}}}' in text}


def test_a_reviewer_is_denied_each_forbidden_read_and_write(team):
    before = contents(team.catalog.folder)
    with as_person(team, ME) as reviewer:
        for statement in FORBIDDEN:
            with pytest.raises(psycopg.Error) as refusal, reviewer.transaction():
                reviewer.execute(statement)
                pytest.fail(f"allowed: {statement}")
            # The second is how the server says that a view cannot be written to.
            assert refusal.value.sqlstate in ("42501", "55000"), (statement, refusal.value)
        for statement in FRUITLESS:
            assert reviewer.execute(statement).rowcount == 0, statement
    assert contents(team.catalog.folder) == before


def test_a_reviewer_reads_no_confidence_but_their_own(team):
    with as_person(team, ME) as reviewer:
        assert confidences(reviewer) == {98}
        with reviewer.transaction(force_rollback=True):
            reviewer.execute(f"INSERT INTO reviews VALUES (99, 1, {ME}, 50)")
            reviewer.execute(f"INSERT INTO disclosures VALUES (1, {ME}), (2, {ME})")
            assert confidences(reviewer) == {98, 50}
        reviewer.execute(
            f"CREATE TEMP VIEW me AS SELECT {OTHER} id, 'Reviewer 1' AS name, true curator"
        )
        assert confidences(reviewer) == {98}


def test_a_curator_reads_confidences_only_once_all_are_in_and_gives_nobody_elses(team):
    with as_person(team, team.curator.id) as curator:
        assert confidences(curator) == set()
        curator.execute("UPDATE people SET name = 'x' || id")
        curator.execute("UPDATE people SET name = 'Reviewer 1' WHERE curator")
        curator.execute(f"INSERT INTO disclosures VALUES (1, {team.curator.id})")
        assert confidences(curator) == set()
        for statement in (f"INSERT INTO reviews VALUES (99, 1, {ME}, 99)", "DELETE FROM log"):
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                curator.execute(statement)
        curator.execute("UPDATE people SET name = 'Curator' WHERE curator")
        curation.disclose_confidences(team.catalog, team.curator, 2)
        assert confidences(curator) == {97, 62, 98}


def test_an_undo_restores_anothers_score_but_cannot_invent_one(team):
    first, second = team.reviewers[:2]
    score_image(team.catalog, first, 1, scores(UNMARKED))
    score_image(team.catalog, second, 1, scores("2+ M-"))
    history.undo(team.catalog, second.name)
    assert team.now.images[1].scores == scores(UNMARKED)
    with as_person(team, second.id) as sql, pytest.raises(psycopg.errors.InsufficientPrivilege):
        sql.execute(f"UPDATE scores SET quality = '3', scorer_id = {first.id} WHERE image_id = 1")


def test_whales_that_were_forged_are_found_and_never_estimated_from(team, tmp_path):
    from workbench.analysis.export import estimate

    with as_person(team, ME) as reviewer:
        reviewer.execute("UPDATE identities SET whale = 1 WHERE image_id = 5")
    assert "Image 5 is stored as whale 1" in find_faults(team.catalog)[0]
    with pytest.raises(ValueError, match="Image 5 is stored as whale 1"):
        estimate(team.catalog, tmp_path / "report")
