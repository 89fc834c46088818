"""Cameras, altimeters, each image's scale, and measurements. Only additions."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "4"
down_revision = "3"


def _columns(kind: Any, required: str, optional: str = "") -> list[sa.Column[Any]]:
    names = dict.fromkeys(required.split(), False) | dict.fromkeys(optional.split(), True)
    return [sa.Column(n, kind, nullable=free, autoincrement=False) for n, free in names.items()]


def _create(table: str, key: str, refers: dict[str, str], *parts: Any) -> None:
    pointers = (
        sa.ForeignKeyConstraint([column], [f"{target}.id"], name=f"fk_{table}_{column}")
        for column, target in refers.items()
    )
    op.create_table(table, *parts, sa.PrimaryKeyConstraint(key, name=f"pk_{table}"), *pointers)
    for column in refers.keys() - {key}:
        op.create_index(f"ix_{table}_{column}", table, [column])


def upgrade() -> None:
    _create(
        "cameras",
        "id",
        {},
        *_columns(sa.Integer(), "id", "frame_pixels"),
        *_columns(sa.Text(), "name folded"),
        *_columns(sa.Float(), "pixel_mm focal_mm focal_se_mm most_tilt"),
        sa.UniqueConstraint("folded", name="uq_cameras_folded"),
    )
    _create(
        "altimeters",
        "id",
        {},
        *_columns(sa.Integer(), "id"),
        *_columns(sa.Text(), "name folded"),
        *_columns(sa.Float(), "offset_m slope", "cv"),
        sa.UniqueConstraint("folded", name="uq_altimeters_folded"),
    )
    _create(
        "targets",
        "id",
        {"altimeter_id": "altimeters", "camera_id": "cameras", "photograph_id": "photographs"},
        *_columns(sa.Integer(), "id altimeter_id camera_id", "photograph_id"),
        *_columns(sa.Text(), "name", "points"),
        *_columns(sa.Float(), "pixels known_m reading_m"),
    )
    _create(
        "scales",
        "image_id",
        {"image_id": "images", "camera_id": "cameras", "altimeter_id": "altimeters"},
        *_columns(sa.Integer(), "image_id", "camera_id altimeter_id"),
        *_columns(sa.Float(), "", "reading_m tilt"),
        *_columns(sa.Text(), "", "reading_from"),
    )
    _create(
        "measurements",
        "id",
        {"image_id": "images", "measurer_id": "people"},
        *_columns(sa.Integer(), "id image_id round", "measurer_id grade flatness"),
        *_columns(sa.Text(), "pixels at", "lab points source"),
        sa.UniqueConstraint("source", name="uq_measurements_source"),
    )
