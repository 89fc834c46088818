import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
pytest.register_assert_rewrite("tests.support", "tests.gui.driver")

from tests.support import Bench  # noqa: E402
from workbench.demo.build import open_demo  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def make_bench(tmp_path):
    made = []

    def make(protocol="bowhead-2011"):
        made.append(Bench(tmp_path / f"bench-{len(made)}", protocol))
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
