"""The first format."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "counters",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("last", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_counters"),
    )
    op.create_table(
        "effort",
        sa.Column("date", sa.Text(), nullable=False),
        sa.Column("hours", sa.Float(), nullable=False),
        sa.CheckConstraint("hours >= 0", name="ck_effort_hours"),
        sa.PrimaryKeyConstraint("date", name="pk_effort"),
    )
    op.create_table(
        "log",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("at", sa.Text(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.Column("tables", sa.Text(), nullable=False),
        sa.Column("undoable", sa.Boolean(), nullable=False),
        sa.Column("reverts", sa.Integer(), nullable=True),
        sa.Column("changes", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["reverts"], ["log.id"], name="fk_log_reverts"),
        sa.PrimaryKeyConstraint("id", name="pk_log"),
        sa.UniqueConstraint("reverts", name="uq_log_reverts"),
    )
    op.create_index("ix_log_actor", "log", ["actor"])
    op.create_table(
        "people",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("folded", sa.Text(), nullable=False),
        sa.Column("curator", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_people"),
        sa.UniqueConstraint("folded", name="uq_people_folded"),
    )
    op.create_table(
        "photographs",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("path", sa.Text(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("width", sa.Integer(), nullable=False),
        sa.Column("height", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_photographs"),
        sa.UniqueConstraint("sha256", name="uq_photographs_sha256"),
    )
    op.create_table(
        "settings",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_settings"),
    )
    op.create_table(
        "surveys",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("folded", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_surveys"),
        sa.UniqueConstraint("folded", name="uq_surveys_folded"),
    )
    op.create_table(
        "images",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("photograph_id", sa.Integer(), nullable=True),
        sa.Column("survey_id", sa.Integer(), nullable=False),
        sa.Column("date", sa.Text(), nullable=False),
        sa.Column("time", sa.Text(), nullable=True),
        sa.Column("role", sa.Text(), nullable=True),
        sa.Column("given_name", sa.Text(), nullable=True),
        sa.Column("name_linked", sa.Boolean(), nullable=False),
        sa.Column("latitude", sa.Float(), nullable=True),
        sa.Column("longitude", sa.Float(), nullable=True),
        sa.Column("altitude_m", sa.Float(), nullable=True),
        sa.Column("length_m", sa.Float(), nullable=True),
        sa.Column("length_grade", sa.Text(), nullable=True),
        sa.Column("lab", sa.Text(), nullable=True),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("extra", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "role IN ('cow_with_calf', 'calf', 'cow_with_yearling', 'yearling')",
            name="ck_images_role",
        ),
        sa.ForeignKeyConstraint(
            ["photograph_id"], ["photographs.id"], name="fk_images_photograph_id"
        ),
        sa.ForeignKeyConstraint(["survey_id"], ["surveys.id"], name="fk_images_survey_id"),
        sa.PrimaryKeyConstraint("id", name="pk_images"),
        sa.UniqueConstraint("key", name="uq_images_key"),
    )
    op.create_index("ix_images_given_name", "images", ["given_name"])
    op.create_index("ix_images_photograph_id", "images", ["photograph_id"])
    op.create_index("ix_images_survey_id", "images", ["survey_id"])
    op.create_table(
        "waivers",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("phase", sa.Text(), nullable=False),
        sa.Column("survey_id", sa.Integer(), nullable=False),
        sa.Column("other_survey_id", sa.Integer(), nullable=False),
        sa.Column("through_image", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "phase IN ('within_day', 'look_ahead', 'interyear')", name="ck_waivers_phase"
        ),
        sa.ForeignKeyConstraint(
            ["other_survey_id"], ["surveys.id"], name="fk_waivers_other_survey_id"
        ),
        sa.ForeignKeyConstraint(["survey_id"], ["surveys.id"], name="fk_waivers_survey_id"),
        sa.PrimaryKeyConstraint("id", name="pk_waivers"),
    )
    op.create_index("ix_waivers_other_survey_id", "waivers", ["other_survey_id"])
    op.create_index("ix_waivers_survey_id", "waivers", ["survey_id"])
    op.create_table(
        "composites",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("image_id", sa.Integer(), nullable=False),
        sa.Column("images", sa.Text(), nullable=False),
        sa.Column("scores", sa.Text(), nullable=False),
        sa.Column("scorer_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["image_id"], ["images.id"], name="fk_composites_image_id"),
        sa.ForeignKeyConstraint(["scorer_id"], ["people.id"], name="fk_composites_scorer_id"),
        sa.PrimaryKeyConstraint("id", name="pk_composites"),
        sa.UniqueConstraint("images", name="uq_composites_images"),
    )
    op.create_index("ix_composites_image_id", "composites", ["image_id"])
    op.create_index("ix_composites_scorer_id", "composites", ["scorer_id"])
    op.create_table(
        "identities",
        sa.Column("image_id", sa.Integer(), nullable=False),
        sa.Column("whale", sa.Integer(), nullable=False),
        sa.Column("name_conflict", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["image_id"], ["images.id"], name="fk_identities_image_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("image_id", name="pk_identities"),
    )
    op.create_index("ix_identities_whale", "identities", ["whale"])
    op.create_table(
        "matches",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("phase", sa.Text(), nullable=False),
        sa.Column("image_id", sa.Integer(), nullable=False),
        sa.Column("other_image_id", sa.Integer(), nullable=False),
        sa.Column("proposer_id", sa.Integer(), nullable=False),
        sa.Column("earlier_round_id", sa.Integer(), nullable=True),
        sa.Column("ruling", sa.Text(), nullable=True),
        sa.CheckConstraint(
            "phase IN ('within_day', 'look_ahead', 'interyear')", name="ck_matches_phase"
        ),
        sa.CheckConstraint(
            "ruling IN ('unconfirmed', 'different', 'reopened')", name="ck_matches_ruling"
        ),
        sa.CheckConstraint("image_id <> other_image_id", name="ck_matches_two_images"),
        sa.ForeignKeyConstraint(
            ["earlier_round_id"], ["matches.id"], name="fk_matches_earlier_round_id"
        ),
        sa.ForeignKeyConstraint(["image_id"], ["images.id"], name="fk_matches_image_id"),
        sa.ForeignKeyConstraint(
            ["other_image_id"], ["images.id"], name="fk_matches_other_image_id"
        ),
        sa.ForeignKeyConstraint(["proposer_id"], ["people.id"], name="fk_matches_proposer_id"),
        sa.PrimaryKeyConstraint("id", name="pk_matches"),
    )
    op.create_index("ix_matches_earlier_round_id", "matches", ["earlier_round_id"])
    op.create_index("ix_matches_image_id", "matches", ["image_id"])
    op.create_index("ix_matches_other_image_id", "matches", ["other_image_id"])
    op.create_index("ix_matches_proposer_id", "matches", ["proposer_id"])
    op.create_table(
        "scores",
        sa.Column("image_id", sa.Integer(), nullable=False),
        sa.Column("zone", sa.Text(), nullable=False),
        sa.Column("quality", sa.Text(), nullable=False),
        sa.Column("identifiability", sa.Text(), nullable=False),
        sa.Column("scorer_id", sa.Integer(), nullable=True),
        sa.CheckConstraint(
            "identifiability IN ('H+', 'H-', 'M+', 'M-', 'U+', 'U', 'U-', 'X')",
            name="ck_scores_identifiability",
        ),
        sa.CheckConstraint("quality IN ('1+', '1-', '2+', '2-', '3')", name="ck_scores_quality"),
        sa.CheckConstraint("zone IN ('mb', 'lb', 'r', 'f')", name="ck_scores_zone"),
        sa.ForeignKeyConstraint(["image_id"], ["images.id"], name="fk_scores_image_id"),
        sa.ForeignKeyConstraint(["scorer_id"], ["people.id"], name="fk_scores_scorer_id"),
        sa.PrimaryKeyConstraint("image_id", "zone", name="pk_scores"),
    )
    op.create_index("ix_scores_scorer_id", "scores", ["scorer_id"])
    op.create_table(
        "searches",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("phase", sa.Text(), nullable=False),
        sa.Column("image_id", sa.Integer(), nullable=False),
        sa.Column("matcher_id", sa.Integer(), nullable=False),
        sa.Column("candidates", sa.Text(), nullable=False),
        sa.Column("viewed", sa.Integer(), nullable=False),
        sa.Column("found", sa.Text(), nullable=False),
        sa.Column("skipped", sa.Text(), nullable=False),
        sa.Column("ranked", sa.Boolean(), nullable=False),
        sa.Column("audit", sa.Boolean(), nullable=False),
        sa.CheckConstraint(
            "phase IN ('within_day', 'look_ahead', 'interyear')", name="ck_searches_phase"
        ),
        sa.ForeignKeyConstraint(["image_id"], ["images.id"], name="fk_searches_image_id"),
        sa.ForeignKeyConstraint(["matcher_id"], ["people.id"], name="fk_searches_matcher_id"),
        sa.PrimaryKeyConstraint("id", name="pk_searches"),
    )
    op.create_index("ix_searches_image_id", "searches", ["image_id"])
    op.create_index("ix_searches_matcher_id", "searches", ["matcher_id"])
    op.create_table(
        "disclosures",
        sa.Column("match_id", sa.Integer(), nullable=False),
        sa.Column("person_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["match_id"], ["matches.id"], name="fk_disclosures_match_id"),
        sa.ForeignKeyConstraint(["person_id"], ["people.id"], name="fk_disclosures_person_id"),
        sa.PrimaryKeyConstraint("match_id", "person_id", name="pk_disclosures"),
    )
    op.create_table(
        "reviews",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("match_id", sa.Integer(), nullable=False),
        sa.Column("reviewer_id", sa.Integer(), nullable=False),
        sa.Column("confidence", sa.Integer(), nullable=False),
        sa.CheckConstraint("confidence BETWEEN 0 AND 100", name="ck_reviews_confidence"),
        sa.ForeignKeyConstraint(["match_id"], ["matches.id"], name="fk_reviews_match_id"),
        sa.ForeignKeyConstraint(["reviewer_id"], ["people.id"], name="fk_reviews_reviewer_id"),
        sa.PrimaryKeyConstraint("id", name="pk_reviews"),
        sa.UniqueConstraint("match_id", "reviewer_id", name="uq_reviews_match_id"),
    )
    op.create_index("ix_reviews_match_id", "reviews", ["match_id"])
    op.create_index("ix_reviews_reviewer_id", "reviews", ["reviewer_id"])
    op.create_table(
        "verdicts",
        sa.Column("match_id", sa.Integer(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["match_id"], ["matches.id"], name="fk_verdicts_match_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("match_id", name="pk_verdicts"),
    )
    op.create_index("ix_verdicts_state", "verdicts", ["state"])
    if op.get_bind().dialect.name == "postgresql":
        return  # there, only the owner is given the right to change the log
    for change in ("UPDATE", "DELETE"):
        op.execute(
            f"CREATE TRIGGER log_refuses_{change.lower()} BEFORE {change} ON log "
            "BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END"
        )
