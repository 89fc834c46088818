"""The tables of the current format. Any change here needs a migration in migrations/versions.

Values are text, numbers or booleans (dates are ISO text), so that the log can hold any row as JSON.
"""

from typing import Any

from sqlalchemy import (
    Boolean,
    CheckConstraint,
    Column,
    Float,
    ForeignKey,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    column,
    table,
)

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


def _id() -> Column[Any]:
    return Column("id", Integer, primary_key=True, autoincrement=False)


def _text(name: str, **options: Any) -> Column[Any]:
    return Column(name, Text, nullable=False, **options)


def _numbers(*names: str) -> list[Column[Any]]:
    return [Column(name, Float, nullable=False) for name in names]


def _refers(name: str, target: str, nullable: bool = False) -> Column[Any]:
    return Column(name, Integer, ForeignKey(f"{target}.id"), nullable=nullable, index=True)


def _one_of(name: str, values: str) -> CheckConstraint:
    listed = ", ".join(f"'{value}'" for value in values.split())
    return CheckConstraint(f"{name} IN ({listed})", name=name)


_PHASES = "within_day look_ahead interyear"

settings = Table("settings", metadata, _text("key", primary_key=True), _text("value"))

people = Table(
    "people",
    metadata,
    _id(),
    _text("name"),
    _text("folded", unique=True),
    Column("curator", Boolean, nullable=False),
    Column("retired", Boolean),  # no longer offered when someone chooses their name
)

surveys = Table("surveys", metadata, _id(), _text("name"), _text("folded", unique=True))

photographs = Table(
    "photographs",
    metadata,
    _id(),
    _text("sha256", unique=True),
    _text("path"),  # relative to the catalogue's folder
    _text("file_name"),
    Column("width", Integer, nullable=False),
    Column("height", Integer, nullable=False),
)

images = Table(
    "images",
    metadata,
    _id(),
    _text("key", unique=True),
    _refers("photograph_id", "photographs", nullable=True),
    _refers("survey_id", "surveys"),
    _text("date"),
    Column("time", Text),
    Column("role", Text),
    Column("given_name", Text, index=True),  # the whale_id that an import asserted
    Column("name_linked", Boolean, nullable=False),  # false once the curator withdraws that link
    Column("latitude", Float),
    Column("longitude", Float),
    Column("altitude_m", Float),
    Column("length_m", Float),
    Column("length_grade", Text),
    Column("lab", Text),
    Column("notes", Text),
    _text("extra"),  # JSON: the columns that the workbench does not know
    _text("digest"),  # of the row as it was imported
    # The crop, in pixels of the upright original. Without all four, the image is the whole frame.
    *(Column(name, Float) for name in ("rostrum_x", "rostrum_y", "notch_x", "notch_y")),
    Column("cow_image_id", Text),  # of a calf or yearling: the key of its cow's image
    _one_of("role", "cow_with_calf calf cow_with_yearling yearling"),
)

scores = Table(
    "scores",
    metadata,
    Column("image_id", Integer, ForeignKey("images.id"), primary_key=True),
    _text("zone", primary_key=True),
    _text("quality"),
    _text("identifiability"),
    _refers("scorer_id", "people", nullable=True),  # none for imported scores
    _one_of("zone", "mb lb r f"),
    _one_of("quality", "1+ 1- 2+ 2- 3"),
    _one_of("identifiability", "H+ H- M+ M- U+ U U- X"),
)

# A blind repeat, which measures agreement and never enters an estimate.
second_scores = Table(
    "second_scores",
    metadata,
    Column("image_id", Integer, ForeignKey("images.id"), primary_key=True, autoincrement=False),
    _refers("scorer_id", "people"),
    _refers("first_scorer_id", "people", nullable=True),  # none for imported scores
    _text("scores"),  # JSON: {"mb": "2+ M-", ...}
    _text("first_scores"),  # as they stood then, so that later corrections add no agreement
    _text("at"),  # UTC
)

# The images that show scorers what a grade, of either scale, looks like in a zone.
examples = Table(
    "examples",
    metadata,
    _text("zone", primary_key=True),
    _text("grade", primary_key=True),
    Column("image_id", Integer, ForeignKey("images.id"), primary_key=True),
)

effort = Table(
    "effort",
    metadata,
    _text("date", primary_key=True),
    Column("hours", Float, nullable=False),
    CheckConstraint("hours >= 0", name="hours"),
)

searches = Table(
    "searches",
    metadata,
    _id(),
    _text("phase"),
    _refers("image_id", "images"),
    _refers("matcher_id", "people"),
    _text("candidates"),  # image ids in the order shown, as '4-9,12'
    Column("viewed", Integer, nullable=False),  # how many of them have been decided
    _text("found"),  # those judged the same whale; a place in `candidates` is a rank
    _text("skipped"),  # the candidates below the top k, which were not to be shown
    Column("ranked", Boolean, nullable=False),
    Column("audit", Boolean, nullable=False),  # a second, full search by another person
    _one_of("phase", _PHASES),
)

# Matching that was done outside the workbench, for the images up to `through_image`.
waivers = Table(
    "waivers",
    metadata,
    _id(),
    _text("phase"),
    _refers("survey_id", "surveys"),
    _refers("other_survey_id", "surveys"),
    Column("through_image", Integer, nullable=False),
    _one_of("phase", _PHASES),
)

matches = Table(
    "matches",
    metadata,
    _id(),
    _text("phase"),
    _refers("image_id", "images"),
    _refers("other_image_id", "images"),
    _refers("proposer_id", "people"),
    _refers("earlier_round_id", "matches", nullable=True),
    Column("ruling", Text),  # the curator's; it can stop a match, never verify one
    Column("merged_because", Text),  # the curator's reason for joining these without review
    _one_of("phase", _PHASES),
    _one_of("ruling", "unconfirmed different reopened"),
    CheckConstraint("image_id <> other_image_id", name="two_images"),
)

reviews = Table(
    "reviews",
    metadata,
    _id(),
    _refers("match_id", "matches"),
    _refers("reviewer_id", "people"),
    Column("confidence", Integer, nullable=False),
    UniqueConstraint("match_id", "reviewer_id"),
    CheckConstraint("confidence BETWEEN 0 AND 100", name="confidence"),
)

# The marks that convinced the matcher, as fractions of the image; the radius is of its longer side.
rings = Table(
    "rings",
    metadata,
    _id(),
    _refers("match_id", "matches"),
    _refers("image_id", "images"),
    *(Column(name, Float, nullable=False) for name in ("x", "y", "radius")),
)

# Who has been shown a match's confidences, and so is no longer blind to them.
disclosures = Table(
    "disclosures",
    metadata,
    Column("match_id", Integer, ForeignKey("matches.id"), primary_key=True),
    Column("person_id", Integer, ForeignKey("people.id"), primary_key=True),
)

composites = Table(
    "composites",
    metadata,
    _id(),
    _refers("image_id", "images"),  # the first of `images`
    _text("images"),  # the images that it was judged on, as '4-9,12'
    _text("scores"),  # JSON: {"mb": "2+ M-", ...}
    _refers("scorer_id", "people"),
    UniqueConstraint("images"),
)

# A camera with one lens.
cameras = Table(
    "cameras",
    metadata,
    _id(),
    Column("frame_pixels", Integer),  # along its longer side; none where pictures come ready cut
    _text("name"),
    _text("folded", unique=True),
    *_numbers("pixel_mm", "focal_mm", "focal_se_mm"),
    *_numbers("most_tilt"),  # degrees off the vertical, beyond which no length is given
)

# An altimeter over the time that one calibration holds. These are used until it has targets.
altimeters = Table(
    "altimeters",
    metadata,
    _id(),
    _text("name"),
    _text("folded", unique=True),
    *_numbers("offset_m", "slope"),
    Column("cv", Float),  # of one reading; none if it is not known
)

# One pass over something of known length.
targets = Table(
    "targets",
    metadata,
    _id(),
    _refers("altimeter_id", "altimeters"),
    _refers("camera_id", "cameras"),
    _refers("photograph_id", "photographs", nullable=True),
    _text("name"),
    Column("points", Text),  # JSON: [[x, y], [x, y]]
    *_numbers("pixels", "known_m", "reading_m"),
)

scales = Table(
    "scales",
    metadata,
    Column("image_id", Integer, ForeignKey("images.id"), primary_key=True, autoincrement=False),
    _refers("camera_id", "cameras", nullable=True),
    _refers("altimeter_id", "altimeters", nullable=True),
    Column("reading_m", Float),  # above the water, before calibration
    Column("tilt", Float),  # degrees off the vertical
    Column("reading_from", Text),
)

measurements = Table(
    "measurements",
    metadata,
    _id(),
    _refers("image_id", "images"),
    Column("round", Integer, nullable=False),  # from 1
    _refers("measurer_id", "people", nullable=True),  # none for imported ones
    Column("grade", Integer),  # GRL, on the scale of `lab`
    Column("flatness", Integer),
    _text("pixels"),  # JSON: {"length": 2034.0, "width at 10%": 152.3, ...}
    _text("at"),  # UTC
    Column("lab", Text),
    Column("points", Text),  # JSON: {"length": [[x, y], ...], ...}, in the upright original
    Column("source", Text, unique=True),  # of an imported one, so that it is imported once
)

# Work that was sent out to be done offline. `kind` is review, score or match.
packets = Table(
    "packets",
    metadata,
    _id(),
    _refers("person_id", "people"),
    _text("token", unique=True),  # random, and carried by the packet and by its answers
    _text("kind"),
    _text("at"),  # UTC
    _text("terms"),  # JSON: what holds for the whole packet
    Column("reserves", Boolean, nullable=False),  # false once its work is offered to others again
)

# Everyone can read these, so they never hold a confidence.
packet_items = Table(
    "packet_items",
    metadata,
    Column("packet_id", Integer, ForeignKey("packets.id"), primary_key=True),
    Column("item", Integer, primary_key=True, autoincrement=False),  # a match's or an image's id
    _text("work"),  # as in claims
    _text("sent"),  # JSON: how the item stood
    Column("returned", Text),  # JSON: how much of it has been taken in
    Column("done", Boolean, nullable=False),
)

claims = Table(
    "claims",
    metadata,
    _text("work", primary_key=True),
    Column("person_id", Integer, nullable=False),
    Column("until", Float, nullable=False),  # seconds since 1970
)

# The next three are derived from the tables above, at the end of every write.
verification = Table(
    "verification",
    metadata,
    _text("phase", primary_key=True),
    *(Column(n, Integer, nullable=False) for n in ("reviewers", "threshold", "different_below")),
)

identities = Table(
    "identities",
    metadata,
    Column("image_id", Integer, ForeignKey("images.id", ondelete="CASCADE"), primary_key=True),
    Column("whale", Integer, nullable=False, index=True),
    Column("name_conflict", Boolean, nullable=False),
)

verdicts = Table(
    "verdicts",
    metadata,
    Column("match_id", Integer, ForeignKey("matches.id", ondelete="CASCADE"), primary_key=True),
    _text("state", index=True),
)

# An id is never used twice, even after an undo: searches and people remember them.
counters = Table(
    "counters", metadata, _text("name", primary_key=True), Column("last", Integer, nullable=False)
)

log = Table(
    "log",
    metadata,
    _id(),
    _text("at"),  # UTC
    _text("actor", index=True),
    _text("action"),
    _text("summary"),
    _text("tables"),
    Column("undoable", Boolean, nullable=False),
    Column("reverts", Integer, ForeignKey("log.id"), unique=True),
    _text("changes"),  # JSON: [[table, key, before, after], ...]
    Column("touched", Text),  # JSON: the ids that a reader must reload; none if they are many
)

# Views. On a server they say what follows from the reviews to people who may not read them.
tallies = table("tallies", column("match_id"), column("last_review"), column("state"))
reviewers = table("reviewers", column("match_id"), column("reviewer_id"))
log_changes = table("log_changes", column("id"), column("changes"))
VIEWS = (tallies.name, reviewers.name, log_changes.name)
