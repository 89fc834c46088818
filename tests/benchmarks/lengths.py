"""Bias, coverage and speed of the length shares: python -m tests.benchmarks.lengths."""

import time

import numpy as np

from estimators.lengths.frequency import length_frequency
from estimators.lengths.settings import Settings
from tests.migrations_of_whales import photograph, raw_shares, truth


def studies(count, encounters=2_000):
    """The mean raw and corrected shares, and how often each interval held the truth."""
    rng, raw, corrected, covered = np.random.default_rng(0), [], [], []
    for seed in range(count):
        images = photograph(rng, encounters)
        found = length_frequency(images, Settings(seed=seed, replicates=400))
        shares = found.calves, found.subadults, found.adults
        raw.append(raw_shares(images))
        corrected.append([share.estimate for share in shares])
        covered.append([s.lower <= t <= s.upper for s, t in zip(shares, truth(), strict=True)])
    return np.mean(raw, axis=0), np.mean(corrected, axis=0), np.mean(covered, axis=0)


if __name__ == "__main__":
    print("| Class | Truth | Raw | Corrected | Coverage |\n|" + " --- |" * 5)
    rows = zip(("Calves", "Subadults", "Adults"), truth(), *studies(1_000), strict=True)
    for name, true, raw, corrected, covered in rows:
        print(f"| {name} | {true:.4f} | {raw:.4f} | {corrected:.4f} | {covered:.1%} |")
    images = photograph(np.random.default_rng(1), 5_000)[:5_000]
    start = time.perf_counter()
    length_frequency(images, Settings(replicates=1_000))
    print(f"1,000 replicates over {len(images):,} images: {time.perf_counter() - start:.2f} s")
