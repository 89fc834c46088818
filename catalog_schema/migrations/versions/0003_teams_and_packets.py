"""Claims on work, packets, and views that count reviews without showing them. Only additions."""

import tomllib
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "3"
down_revision = "2"

_TALLIES = """
CREATE VIEW tallies AS SELECT
    m.id AS match_id,
    (SELECT coalesce(max(r.id), 0) FROM reviews r WHERE r.match_id = m.id) AS last_review,
    CASE
        WHEN m.ruling IS NOT NULL THEN m.ruling
        WHEN m.merged_because IS NOT NULL THEN 'merged'
        ELSE (
            SELECT CASE
                WHEN count(*) < v.reviewers THEN 'pending'
                WHEN min(r.confidence) >= v.threshold THEN 'verified'
                WHEN max(r.confidence) >= v.threshold THEN 'disputed'
                WHEN max(r.confidence) < v.different_below THEN 'different'
                ELSE 'unconfirmed'
            END FROM reviews r WHERE r.match_id = m.id
        )
    END AS state
FROM matches m JOIN verification v ON v.phase = m.phase
"""


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False, autoincrement=False) for name in names]


def _refers(table: str, column: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [f"{target}.id"], name=f"fk_{table}_{column}")


def upgrade() -> None:
    verification = op.create_table(
        "verification",
        *_required(sa.Text(), "phase"),
        *_required(sa.Integer(), "reviewers", "threshold", "different_below"),
        sa.PrimaryKeyConstraint("phase", name="pk_verification"),
    )
    stored = sa.text("SELECT value FROM settings WHERE key = 'protocol'")
    for text in op.get_bind().execute(stored).scalars().all():
        rules = tomllib.loads(text)["verification"]
        shared = {name: rules[name] for name in ("threshold", "different_below")}
        rows = [
            {"phase": phase, "reviewers": rules[f"{phase}_reviewers"], **shared}
            for phase in ("within_day", "look_ahead", "interyear")
        ]
        op.bulk_insert(verification, rows)
    op.execute(_TALLIES)
    op.execute("CREATE VIEW reviewers AS SELECT match_id, reviewer_id FROM reviews")
    op.execute("CREATE VIEW log_changes AS SELECT id, changes FROM log")
    op.create_table(
        "claims",
        *_required(sa.Text(), "work"),
        *_required(sa.Integer(), "person_id"),
        *_required(sa.Float(), "until"),
        sa.PrimaryKeyConstraint("work", name="pk_claims"),
    )
    op.create_table(
        "packets",
        *_required(sa.Integer(), "id", "person_id"),
        *_required(sa.Text(), "token", "kind", "at", "terms"),
        *_required(sa.Boolean(), "reserves"),
        sa.PrimaryKeyConstraint("id", name="pk_packets"),
        sa.UniqueConstraint("token", name="uq_packets_token"),
        _refers("packets", "person_id", "people"),
    )
    op.create_index("ix_packets_person_id", "packets", ["person_id"])
    op.create_table(
        "packet_items",
        *_required(sa.Integer(), "packet_id", "item"),
        *_required(sa.Text(), "work", "sent"),
        sa.Column("returned", sa.Text()),
        *_required(sa.Boolean(), "done"),
        sa.PrimaryKeyConstraint("packet_id", "item", name="pk_packet_items"),
        _refers("packet_items", "packet_id", "packets"),
    )
