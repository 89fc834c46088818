"""One person at work on a server, until the work runs out. Each confirmed write is printed."""

import json
import sys
import time
from pathlib import Path

from catalog_schema.team.address import Login
from catalog_schema.team.server import ConnectionLostError
from estimators.errors import InputError
from tests.postgres import PASSWORD
from tests.support import UNMARKED, scores
from workbench.catalog.gate import Catalog
from workbench.catalog.matching import decide
from workbench.catalog.repeats import scoring_queue
from workbench.catalog.review import give_confidence, matches_to_review
from workbench.catalog.scoring import score_image
from workbench.catalog.search_plan import PlanMemory, SearchPlan
from workbench.catalog.sharing import take_search


def confirmed(*what):
    print(json.dumps(what), flush=True)


def score(catalog, me):
    for image in (queue := scoring_queue(catalog, catalog.snapshot(), me).images[:1]):
        own = scores(UNMARKED if me.id % 2 else "2+ U+")  # two scorers never agree
        score_image(catalog, me, image.id, own, seen=image.scores)
        confirmed("score", image.id)
    return queue


def match(catalog, me):
    cell = SearchPlan(catalog.snapshot()).cells()[-1]
    _, search = take_search(catalog, PlanMemory(), cell, me)
    for place in range(search.viewed, len(search.listed)) if search else ():
        query, candidate = search.query[0], search.candidate(place)[0]
        decide(catalog, me, search, place, same=query.key[1:] == candidate.key[1:])
        confirmed("pair", query.id, candidate.id)
    return search


def review(catalog, me):
    for waiting in (queue := matches_to_review(catalog.snapshot(), me)[:1]):
        give_confidence(catalog, me, waiting.id, 99)
        confirmed("review", waiting.id, me.id)
    return queue


if __name__ == "__main__":
    folder, work = (
        Path(sys.argv[1]),
        {"score": score, "match": match, "review": review}[sys.argv[3]],
    )
    with Catalog.open(folder, Login(sys.argv[2], PASSWORD)) as catalog:
        me, give_up = catalog.signed_in(), time.monotonic() + 120
        confirmed("ready")
        sys.stdin.readline()
        while time.monotonic() < give_up:
            try:
                if not work(catalog, me):
                    if (folder / "finish").exists():
                        break
                    time.sleep(0.1)
            except ConnectionLostError:
                confirmed("dropped")
            except InputError as error:
                confirmed("refused", str(error))
