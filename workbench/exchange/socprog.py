"""Write SOCPROG's primary data in linear mode: one row an identification."""

import datetime as dt
from pathlib import Path

from estimators.errors import InputError, counted
from estimators.scores import Quality, Zone
from workbench.catalog.details import snapshot_with_details
from workbench.catalog.gate import Catalog
from workbench.catalog.marking import screen_whales
from workbench.catalog.records import Role
from workbench.exchange.outgoing import ExportChoices, Written, position_of, require_images
from workbench.exchange.workbook import write_table
from workbench.progress import Progress, silent

_HEADINGS = ("Date", "Lat", "Long", "Survey", "Frame", "Timed", "Marked", "Calf", "Quality")
_RANK = {Quality(text): 5 - rank for rank, text in enumerate(("1+", "1-", "2+", "2-", "3"))}


def write_socprog(
    catalog: Catalog, path: Path, choices: ExportChoices, progress: Progress = silent
) -> Written:
    """SOCPROG takes each ID for one animal, so whales that cannot be recognised are left out.

    The fields to restrict by are numbers with no blanks.
    """
    snapshot, details = snapshot_with_details(catalog)
    require_images(snapshot)
    marked = {number for number, whale in screen_whales(snapshot).items() if whale.marked}
    labels = {
        whale: snapshot.label(whale)
        for whale in snapshot.roster.whales
        if choices.every_whale or whale in marked or snapshot.names(whale)
    }
    if not labels:
        raise InputError(
            "No whale is marked or has an ID, so SOCPROG could recognise none. Score the images, "
            "or include every whale (--every-whale)."
        )
    images = [image for image in snapshot.images.values() if image.whale in labels]
    surveys = {survey.id: number for number, survey in enumerate(snapshot.roster.surveys, 1)}
    simulated = ["Simulated"] * snapshot.simulated
    rows: list[list[str | float | dt.datetime | None]] = [[*_HEADINGS, *simulated, "ID"]]
    for image in sorted(images, key=lambda image: (image.date, image.time or "")):
        midback = image.scores.get(Zone.MIDBACK)
        rows.append(
            [
                dt.datetime.combine(image.date, dt.time.fromisoformat(image.time or "00:00")),
                *(position_of(details[image.id]) or (None, None)),
                surveys[image.survey],
                snapshot.roster.frame_mates.get(image.id, [image.id])[0],
                int(image.time is not None),
                int(image.whale in marked),
                int(image.role is Role.CALF),
                _RANK[midback.quality] if midback else 0,
                *[1] * snapshot.simulated,
                labels[image.whale],
            ]
        )
    write_table(path, "SIMULATED DATA" if snapshot.simulated else "Identifications", rows)
    names = ", ".join(f"{surveys[s.id]} is {s.name}" for s in snapshot.roster.surveys)
    notes = [f"In the column Survey, {names}."]
    if left_out := len(snapshot.images) - len(images):
        notes.append(
            f"Left out: {counted(left_out, 'image')} of whales that are not marked and have no "
            "ID. Each would look like a new individual."
        )
    if unmarked := len(labels.keys() - marked):
        notes.append(
            f"Included but not marked: {counted(unmarked, 'whale')}. Restrict to Marked = 1 for "
            "estimates of population or of lagged rates."
        )
    what = f"{counted(len(images), 'image')} of {counted(len(labels), 'whale')}"
    return Written(what, notes)
