import os
from itertools import product

import numpy as np
import platformdirs
import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
pytest.register_assert_rewrite("tests.support", "tests.gui.driver")

from estimators.scores import Identifiability, Zone  # noqa: E402
from tests import postgres  # noqa: E402
from tests.support import Bench, scores, sighting  # noqa: E402
from workbench.demo.build import open_demo  # noqa: E402
from workbench.demo.drawing import draw  # noqa: E402
from workbench.demo.population import Shot, Whale  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def apart_from_this_computer(tmp_path_factory):
    """No test may touch the user's own keyring, data or servers."""
    own = tmp_path_factory.mktemp("user")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        patch.setenv("PGUSER", postgres.OWNER.user)
        patch.setenv("PGPASSWORD", postgres.PASSWORD)
        patch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.null.Keyring")
        patch.setenv("XDG_DATA_HOME", str(own))
        patch.setattr(platformdirs, "user_data_path", lambda *_, **__: own / "Bowhead Workbench")
        yield


def pytest_generate_tests(metafunc):
    """The catalogue's tests run on both kinds of database, unless marked `single_file`."""
    test = metafunc.definition
    both = test.path.parent.name == "catalog" and not test.get_closest_marker("single_file")
    if both and "on_server" in metafunc.fixturenames:
        server = pytest.param(True, id="postgres", marks=postgres.needs_server)
        metafunc.parametrize("on_server", [pytest.param(False, id="sqlite"), server])


@pytest.fixture
def on_server():
    return False


@pytest.fixture
def make_bench(tmp_path, on_server):
    made = []

    def make(protocol="bowhead-2011"):
        made.append(Bench(tmp_path / f"bench-{len(made)}", protocol, on_server))
        return made[-1]

    yield make
    for bench in made:
        bench.catalog.close()


@pytest.fixture
def bench(make_bench):
    return make_bench()


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    """A demo of half the size. Tests that write must copy it."""
    folder = tmp_path_factory.mktemp("demo")
    open_demo(folder, size=0.5).close()
    return folder


@pytest.fixture
def drawn(make_bench):
    """24 simulated whales, each drawn twice in each of two years, with no link between years."""
    bench, rng = make_bench("unscored"), np.random.default_rng(0)
    bench.truth, rows = {}, []
    for number in range(24):
        whale = Whale(number, dict.fromkeys(Zone, Identifiability.M_PLUS))
        for year, day in product((2003, 2004), (20, 21)):
            shot = Shot(whale, None, None, scores("1- M+"), None, int(rng.integers(2**32)))
            draw(shot).save(bench.folder / (file := f"{len(rows)}.jpg"))
            rows.append(sighting(f"{year}-04-{day}", file=file, whale_id=f"{number}-{year}"))
            bench.truth[len(rows)] = whale
    bench.add(*rows)
    return bench
