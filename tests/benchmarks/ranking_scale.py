"""One query's list among 10,000 indexed whales: python -m tests.benchmarks.ranking_scale.

The marks are those of simulated pictures, each reused with noise: this measures time alone.
"""

import resource
import time

import numpy as np

from workbench.demo.drawing import HEIGHT, WIDTH, draw
from workbench.demo.population import simulate_study
from workbench.vision.gallery import Whale
from workbench.vision.marks import Marks, find_marks
from workbench.vision.ranking import Ranker

WHALES, QUERIES = 10_000, 2_000

if __name__ == "__main__":
    rng = np.random.default_rng(0)
    drawn = [find_marks(draw(shot)) for shot in simulate_study(0).shots[:200]]

    def whale(key):
        chosen = [drawn[n] for n in rng.integers(len(drawn), size=1 + rng.poisson(0.36))]
        marks = [
            Marks(
                own.points,
                own.descriptors ^ rng.integers(16, size=own.descriptors.shape, dtype=np.uint8),
            )
            for own in chosen
        ]
        return Whale(key, marks, [np.ones(len(own.points), np.float32) for own in marks])

    whales = [whale(key) for key in range(WHALES + QUERIES)]
    images, start = sum(len(own.marks) for own in whales[:WHALES]), time.perf_counter()
    ranker = Ranker(whales[WHALES:], whales[:WHALES], WIDTH / HEIGHT)
    print(f"Indexed {images:,} images in {time.perf_counter() - start:.0f} s")
    times = []
    for query in whales[WHALES + 1 :: 2][:30]:  # none of these is among the precomputed probes
        start = time.perf_counter()
        np.argsort(-ranker.scores([query.key])[0])
        times.append(time.perf_counter() - start)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"A list: median {np.median(times):.2f} s, slowest {max(times):.2f} s; {memory:.1f} GB")
