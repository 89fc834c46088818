"""What is waiting at each step of the work, how long it will take, and what to do next."""

from collections.abc import Mapping
from dataclasses import dataclass

from estimators.errors import counted
from workbench.catalog.pace import Pace, Work, duration_text
from workbench.catalog.records import Person
from workbench.catalog.review import matches_to_review
from workbench.catalog.scoring import images_to_score
from workbench.catalog.search_plan import Cell, Completeness
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.status import Status, status


@dataclass(frozen=True)
class Agenda:
    """`steps` has a sentence for each screen, and `left` the amount of each person's work."""

    status: Status
    steps: dict[str, str]
    next_step: str
    left: dict[int, dict[Work, int]]


def agenda(
    snapshot: Snapshot,
    matrix: Mapping[Cell, Completeness],
    person: Person,
    pace: Pace,
    repeats: int,
) -> Agenda:
    """`repeats` are the images that this person is to score a second time."""
    now = status(snapshot, matrix)
    anyone = {
        Work.SCORING: len(images_to_score(snapshot)),
        Work.MATCHING: sum(cell.views_left for cell in matrix.values()),
    }
    left = {
        each.id: anyone | {Work.REVIEWING: len(matches_to_review(snapshot, each))}
        for each in snapshot.people.values()
    }
    mine = left[person.id]
    mine[Work.SCORING] += repeats

    def timed(work: Work) -> str:
        if work not in pace or not mine[work]:
            return ""
        return f" About {duration_text(pace[work] * mine[work])} at your pace."

    waiting = {
        "Score": mine[Work.SCORING]
        and f"{counted(mine[Work.SCORING], 'image')} to score.{timed(Work.SCORING)}",
        "Match": now.searches_left
        and f"{counted(now.searches_left, 'search', 'searches')} left, with "
        f"{counted(now.pairs_left, 'pair')} to compare.{timed(Work.MATCHING)}",
        "Review": now.pending_reviews
        and f"{counted(now.pending_reviews, 'match', 'matches')} under review; "
        f"{mine[Work.REVIEWING]:,} for {person.name}.{timed(Work.REVIEWING)}",
        "Curate": now.disputes and f"{counted(now.disputes, 'dispute')} for the curator.",
        "Composites": now.proposed_composites
        and f"{counted(now.proposed_composites, 'composite')} to set.",
    }
    steps = {
        "Import": (
            f"{counted(now.photographs, 'picture')} and {now.effort_hours:,g} hours of effort."
            if now.images
            else "Bring in pictures, sighting tables and effort tables."
        ),
        **{step: text or "Nothing is waiting." for step, text in waiting.items()},
        "Report": "Abundance and survival, at any stage. The report says what is unfinished.",
    }
    # What holds other people up comes first; then the steps in their order.
    due = {
        "Import": not now.images,
        "Curate": now.disputes and snapshot.people[person.id].curator,
        "Review": mine[Work.REVIEWING],
        **{step: waiting[step] for step in ("Score", "Match", "Composites")},
    }
    return Agenda(now, steps, next((step for step, own in due.items() if own), "Report"), left)
