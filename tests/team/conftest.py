import pytest

from tests.support import MARKED, Bench, sighting


@pytest.fixture
def team(tmp_path):
    """Match 1 has two reviews of three, and match 2 all of them."""
    bench = Bench(tmp_path / "bench", on_server=True)
    bench.add(*(sighting(f"{year}-04-19", MARKED) for year in (2003, 2004, 2005, 2011, 2011)))
    bench.match(1, 2, 96, 61)
    bench.match(3, 4, 97, 62, 98)
    yield bench
    bench.catalog.close()
