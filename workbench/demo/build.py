"""Build the demo catalogue through the same import as real data."""

import json
import random
import shutil
import tempfile
from dataclasses import asdict
from pathlib import Path

import platformdirs

from catalog_schema import tables
from catalog_schema.database import FILE_NAME
from estimators.errors import InputError
from estimators.scores import Identifiability, Quality, Zone, ZoneScore
from workbench.catalog.gate import Catalog, is_catalog
from workbench.catalog.ingest import Batch, EffortDay, Sighting, commit_import
from workbench.catalog.people import join
from workbench.catalog.protocol import load_protocol
from workbench.catalog.records import Role
from workbench.demo.drawing import draw
from workbench.demo.lengths import SimulatedLengths
from workbench.demo.population import Shot, Study, simulate_study
from workbench.demo.second_scores import add_second_scores
from workbench.demo.team import Team
from workbench.progress import Progress, in_parallel, silent
from workbench.vision.pictures import Picture, inspect_picture

CURATOR = "Curator"
_SEED = 2011
_UNSCORED = 12
_CALF_SCORES = dict.fromkeys(Zone, ZoneScore(Quality.TWO_PLUS, Identifiability.U_MINUS))


def default_folder() -> Path:
    return platformdirs.user_data_path("Bowhead Workbench", appauthor=False) / "Demo"


def open_demo(folder: Path, progress: Progress = silent, size: float = 1.0) -> Catalog:
    """Build the demo in `folder`, or open the one that is there, with whatever was done in it."""
    if is_catalog(folder):
        catalog = Catalog.open(folder)
        if not catalog.snapshot().simulated:
            catalog.close()
            raise InputError(f"{folder} holds a real catalogue. Give the demo another folder.")
        return catalog
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(not entry.name.startswith(".") for entry in folder.iterdir()):
            raise InputError(f"{folder} is not empty. Give the demo a folder of its own.")
        # It is built aside, so that stopping halfway leaves no half-made catalogue.
        with tempfile.TemporaryDirectory(prefix=".building-", dir=folder) as scratch:
            built = Path(scratch, "catalogue")
            with Catalog.create(built, load_protocol("bowhead-2011"), CURATOR, "SIM") as catalog:
                _fill(catalog, simulate_study(_SEED, size), Path(scratch), progress)
            for name in ("pictures", FILE_NAME):
                shutil.move(built / name, folder / name)
    except OSError as error:
        raise InputError(f"The demo cannot be built in {folder}: {error.strerror}.") from error
    return Catalog.open(folder)


def _fill(catalog: Catalog, study: Study, scratch: Path, progress: Progress) -> None:
    def photograph(numbered: tuple[int, Shot]) -> Picture:
        path = scratch / f"simulated-{numbered[0]:04}.jpg"
        draw(numbered[1]).save(path, quality=85)
        return inspect_picture(path)

    join(catalog, CURATOR)
    with catalog.write(CURATOR, "setting", "Labelled the data simulated", undoable=False) as tx:
        tx.insert(tables.settings, key="simulated", value=json.dumps(asdict(study.truth)))
    shots = list(enumerate(study.shots, 1))
    pictures = in_parallel(photograph, shots, "Drawing whales", progress)
    sightings, whale_of, lengths = [], {}, SimulatedLengths(study.shots, _SEED)
    for (number, shot), picture in zip(shots, pictures, strict=True):
        in_frame = [(shot.whale, shot.role, shot.scores)]
        in_frame += [(shot.calf, Role.CALF, _CALF_SCORES)] if shot.calf else []
        for whale, role, scores in in_frame:
            key = f"simulated-{number:04}{'-calf' * (role is Role.CALF)}"
            whale_of[key] = whale.number
            sightings.append(
                Sighting(
                    key,
                    shot.taken.date(),
                    str(shot.taken.time()),
                    key,
                    picture,
                    role=role,
                    scores=scores if number <= len(shots) - _UNSCORED else {},
                    details={
                        "notes": "Simulated",
                        **_position(number),
                        **lengths.columns(key, shot, whale),
                    },
                )
            )
    effort = [EffortDay("simulated", day, hours) for day, hours in study.effort.items()]
    commit_import(catalog, "Simulation", Batch([sightings], effort=effort), progress=progress)
    lengths.add_equipment(catalog, "Simulation")
    progress("Matching and reviewing", 0, 1)
    images = catalog.snapshot().images.values()
    Team(catalog, {image.id: whale_of[image.key] for image in images}, _SEED).work()
    add_second_scores(catalog, "Simulation", _SEED)


def _position(frame: int) -> dict[str, float]:
    """Somewhere along the spring lead off Point Barrow."""
    along, across = random.Random(frame).random(), random.Random(-frame - 0.5).gauss(0, 0.03)
    latitude, longitude = 71.25 + 0.35 * along + across, -157.2 + 2 * along
    return {"latitude": round(latitude, 4), "longitude": round(longitude, 4)}
