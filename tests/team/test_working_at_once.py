import json
import subprocess
import sys
import time
from collections import Counter

import psycopg
import pytest
from sqlalchemy import select

from catalog_schema import tables
from catalog_schema.team import server
from catalog_schema.team.server import ConnectionLostError
from tests import postgres
from tests.support import MARKED, ROOT, UNMARKED, Bench, scores, sighting
from workbench.catalog.bits import covered, from_bits
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import find_faults
from workbench.catalog.people import join
from workbench.catalog.scoring import score_image

pytestmark = postgres.needs_server
WHALES, UNSCORED = 16, 80


def wait_for(ready):
    give_up = time.monotonic() + 100
    while not ready():
        assert time.monotonic() < give_up
        time.sleep(0.05)


def test_eight_people_work_through_a_crash_of_the_server_and_nothing_is_lost_or_doubled(tmp_path):
    with postgres.Cluster(durable=True) as cluster:
        bench = Bench(tmp_path / "bench", on_server=True, port=cluster.port)
        for letter, year in (("a", 2003), ("b", 2011)):
            bench.add(
                *(sighting(f"{year}-04-19", MARKED, image_id=f"{letter}{n}") for n in range(WHALES))
            )
        bench.add(*(sighting(f"2011-05-{1 + n % 8:02}") for n in range(UNSCORED)))
        matchers = [bench.matcher, *(join(bench.catalog, f"Matcher {n}") for n in (2, 3))]
        jobs = dict.fromkeys(matchers, "match") | dict.fromkeys(bench.reviewers[:3], "review")
        jobs |= {join(bench.catalog, f"Scorer {n}"): "score" for n in (1, 2)}
        bench.catalog.admit_everyone()
        start, folder = bench.catalog.revision(), bench.catalog.folder
        crowd = [
            subprocess.Popen(
                [sys.executable, "-m", "tests.team.crowd", folder, f"person_{person.id}", job],
                **{"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": ROOT},
            )
            for person, job in jobs.items()
        ]
        try:
            assert [json.loads(own.stdout.readline()) for own in crowd] == [["ready"]] * 8
            for own in crowd:
                print(file=own.stdin, flush=True)
            total = UNSCORED + WHALES**2 + 3 * WHALES
            for share in (0.2, 0.5):
                wait_for(lambda at=share * total: bench.catalog.revision() - start > at)
                cluster.crash()
                cluster.start()
                assert bench.catalog.revision() - start < total
            wait_for(lambda: bench.catalog.revision() - start >= total)
            (folder / "finish").touch()
            told = [json.loads(line) for own in crowd for line in own.communicate()[0].splitlines()]
        finally:
            for own in crowd:
                own.kill()
        assert [own.returncode for own in crowd] == [0] * 8

        now = bench.now
        stored = [("score", i.id) for i in now.images.values() if i.id > 2 * WHALES and i.scores]
        stored += [
            ("pair", s.image, other) for s in now.searches for other in from_bits(covered(s))
        ]
        stored += [("review", m.id, who) for m in now.matches.values() for who in m.reviewers]
        confirmed = Counter(tuple(own) for own in told if own[0] not in ("dropped", "refused"))
        assert confirmed == Counter(stored) == Counter(set(stored))
        assert len(stored) == total == now.revision - start
        assert all("scored image" in own[1] for own in told if own[0] == "refused")
        assert len({search.matcher for search in now.searches}) == 3
        assert [w for w in bench.whales() if w[1:]] == [
            [n, n + WHALES] for n in range(1, WHALES + 1)
        ]
        assert find_faults(bench.catalog) == []
        bench.catalog.close()


@pytest.mark.parametrize("arrives", [True, False])
def test_a_connection_that_breaks_at_the_commit_is_asked_what_became_of_it(
    team, monkeypatch, arrives
):
    real = psycopg.Connection.commit

    def commit(connection):
        monkeypatch.undo()
        if arrives:
            real(connection)
        connection.close()
        raise psycopg.OperationalError("server closed the connection unexpectedly")

    me = team.reviewers[0]
    with Catalog.open(team.catalog.folder, postgres.login_of(me)) as own:
        before = own.revision()
        monkeypatch.setattr(psycopg.Connection, "commit", commit)
        if not arrives:
            with pytest.raises(ConnectionLostError, match="not stored"):
                score_image(own, me, 1, scores(UNMARKED))
            assert own.revision() == before
        score_image(own, me, 1, scores(UNMARKED))
        with own.read() as connection:
            new = connection.scalars(select(tables.log.c.summary).where(tables.log.c.id > before))
            assert new.all() == ["Scored image 1"]


def test_a_server_that_stays_down_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(server, "RECONNECT_SECONDS", 0.3)
    with postgres.Cluster() as cluster:
        bench = Bench(tmp_path / "bench", on_server=True, port=cluster.port)
        cluster.crash()
        with pytest.raises(
            ConnectionLostError, match=f"127.0.0.1:{cluster.port}.* cannot be reached"
        ):
            bench.add(sighting("2011-04-19"))
        cluster.start()
        assert bench.add(sighting("2011-04-19")).new_images == 1
        bench.catalog.close()
