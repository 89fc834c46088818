"""A staged import: files are read into a batch, set against the catalogue, shown, then written."""

from workbench.catalog.ingest.batch import Batch, EffortDay, Sighting
from workbench.catalog.ingest.commit import commit_import, preview_import, require_sound
from workbench.catalog.ingest.reconcile import Preview

__all__ = [
    "Batch",
    "EffortDay",
    "Preview",
    "Sighting",
    "commit_import",
    "preview_import",
    "require_sound",
]
