from tests.benchmarks.coverage import coverage


def test_intervals_cover_simulated_truth():
    """A quick run of the benchmark, with a margin for having only 100 surveys."""
    for name, (covered, bias) in coverage(100).items():
        assert covered >= 0.87 or "published" in name, name
        assert abs(bias) < 0.15, name
