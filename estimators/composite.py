"""The composite scores that stand for a whale until a person sets them."""

from collections.abc import Sequence

from estimators.scores import Identifiability, Scores, Zone, ZoneScore
from estimators.screening import ScreeningRules, ZoneStatus, zone_status


def propose_composite(images: Sequence[Scores], rules: ScreeningRules) -> Scores:
    """Combine the scores of one whale's images, zone by zone.

    A zone that is marked in any image takes the best identifiability among those images and the
    best quality among all. Any other takes the scores of the best-quality image that is not X.
    """
    if len(images) == 1:
        return images[0]
    composite = {}
    for zone in Zone:
        if scored := [scores[zone] for scores in images if zone in scores]:
            composite[zone] = _combine(scored, rules)
    return composite


def _combine(scored: Sequence[ZoneScore], rules: ScreeningRules) -> ZoneScore:
    if marked := [s for s in scored if zone_status(s, rules) is ZoneStatus.MARKED]:
        return ZoneScore(
            min((s.quality for s in scored), key=lambda grade: grade.rank),
            min((s.identifiability for s in marked), key=lambda grade: grade.rank),
        )
    readable = [s for s in scored if s.identifiability is not Identifiability.X]
    return min(readable or scored, key=lambda s: (s.quality.rank, s.identifiability.rank))
