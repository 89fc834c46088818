"""Crops, the curator's merges, rings, second scores and examples. Only additions."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def _required(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, autoincrement=False)


def _create(table: str, key: list[str], refers: dict[str, str], *parts: Any) -> None:
    """Each column of `refers` points at the id of a table."""
    op.create_table(
        table,
        *parts,
        sa.PrimaryKeyConstraint(*key, name=f"pk_{table}"),
        *(
            sa.ForeignKeyConstraint([column], [f"{target}.id"], name=f"fk_{table}_{column}")
            for column, target in refers.items()
        ),
    )
    for column in refers:
        if column not in key:
            op.create_index(f"ix_{table}_{column}", table, [column])


def upgrade() -> None:
    for name in ("rostrum_x", "rostrum_y", "notch_x", "notch_y"):
        op.add_column("images", sa.Column(name, sa.Float()))
    op.add_column("images", sa.Column("cow_image_id", sa.Text()))
    op.add_column("matches", sa.Column("merged_because", sa.Text()))
    op.add_column("people", sa.Column("retired", sa.Boolean()))
    op.add_column("log", sa.Column("touched", sa.Text()))
    _create(
        "rings",
        ["id"],
        {"match_id": "matches", "image_id": "images"},
        *(_required(name, sa.Integer()) for name in ("id", "match_id", "image_id")),
        *(_required(name, sa.Float()) for name in ("x", "y", "radius")),
    )
    _create(
        "second_scores",
        ["image_id"],
        {"image_id": "images", "scorer_id": "people", "first_scorer_id": "people"},
        *(_required(name, sa.Integer()) for name in ("image_id", "scorer_id")),
        sa.Column("first_scorer_id", sa.Integer()),
        *(_required(name, sa.Text()) for name in ("scores", "first_scores", "at")),
    )
    _create(
        "examples",
        ["zone", "grade", "image_id"],
        {"image_id": "images"},
        *(_required(name, sa.Text()) for name in ("zone", "grade")),
        _required("image_id", sa.Integer()),
    )
