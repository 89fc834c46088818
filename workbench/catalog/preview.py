"""Show what an action would change, and then carry out that and nothing else."""

from collections.abc import Callable
from dataclasses import dataclass, field

from workbench.catalog.consequences import Consequences
from workbench.catalog.gate import Catalog
from workbench.catalog.rehearsal import Rehearsal, Remarks, rehearse, staged

Deed = Callable[[Catalog], object]
_NO_EFFECT = "No whale is joined or split, and no marked whale or recapture is gained or lost."


@dataclass(frozen=True)
class Preview:
    """Two are equal if their outcomes are. There is no summary if nothing would change."""

    summary: str
    whales: tuple[str, ...]
    records: tuple[str, ...]
    remarks: tuple[str, ...]
    fingerprint: int  # of the images changed, since long lists are cut short in the sentences
    revision: int = field(compare=False)

    @property
    def lines(self) -> tuple[str, ...]:
        return (*self.remarks, *(self.whales or [_NO_EFFECT]), *self.records)


def preview(catalog: Catalog, deed: Deed) -> Preview:
    return _describe(rehearse(catalog, deed))


def carry_out(catalog: Catalog, deed: Deed, shown: Preview) -> Preview | None:
    """Act, unless the outcome is no longer the one shown: then give the new preview instead."""
    with staged(catalog) as stage:
        result = deed(stage)
        unmoved = stage.before.revision == shown.revision
        found = shown if unmoved else _describe(stage.rehearsal(result))
        stage.kept = found == shown
    return None if stage.kept else found


def _describe(rehearsal: Rehearsal[object]) -> Preview:
    found = Consequences(rehearsal.before, rehearsal.after)
    return Preview(
        "; ".join(rehearsal.summaries),
        tuple(found.for_whales()),
        tuple(found.for_records()),
        tuple(rehearsal.result) if isinstance(rehearsal.result, Remarks) else (),
        hash(tuple((i.id, i.whale, i.survey, i.date, i.time, i.role) for _, i in found.edited)),
        rehearsal.before.revision,
    )
