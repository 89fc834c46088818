from statistics import median

from workbench.catalog.ranking.index import Index


def test_leaving_out_common_marks_spares_true_pairs_and_empties_false_ones(drawn):
    """Simulated whales: images 4n + 1 to 4n + 4 are one animal."""
    index, images = Index(drawn.catalog), drawn.now.images

    def marks(find, step):
        pairs = (find([images[n]], [images[n + step]]) for n in range(1, 90, 12))
        return median(len(found[2].left) if found else 0 for found in pairs)

    same, different = (
        [marks(f, step) for f in (index.evidence, index.rare_evidence)] for step in (2, 6)
    )
    print(f"simulated, median marks (all, rare): one whale {same}, two whales {different}")
    assert different[0] >= 5
    assert different[1] <= 2
    assert same[1] >= 5
