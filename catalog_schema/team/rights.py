"""Who may read and write what. The server enforces these, whatever program connects to it.

The role that owns the tables is exempt. Policies and views are bound to the tables when they are
made, so a member cannot fool them with temporary tables of the same names.
"""

from sqlalchemy import Connection, text

from catalog_schema import tables
from catalog_schema.team.address import SignInError
from estimators.errors import InputError

_MEMBER = "EXISTS (SELECT FROM me)"
_CURATOR = "EXISTS (SELECT FROM me WHERE me.curator)"


def _mine(column: str) -> str:
    return f"{column} = (SELECT me.id FROM me)"


def _state(match: str) -> str:
    return f"(SELECT t.state FROM tallies t WHERE t.match_id = {match})"


def _shown(match: str, person: str) -> str:
    return (
        f"EXISTS (SELECT FROM disclosures d WHERE d.match_id = {match} AND d.person_id = {person})"
    )


def _own(column: str) -> str:
    """A curator can too, since they return packets and reverse other people's actions."""
    return f"{_CURATOR} OR {_mine(column)}"


def _own_or_restored(table: str) -> str:
    """An undo puts back what someone else once gave, and nothing that they did not."""
    was = f"SELECT FROM replaced r WHERE r.digest = md5(to_jsonb({table}.*)::text)"
    return f"{_own('scorer_id')} OR ({_MEMBER} AND EXISTS ({was}))"


_CURATED = ("key", "photograph_id", "survey_id", "date", "time", "given_name", "name_linked")
_UNCURATED_EDIT = (
    "EXISTS (SELECT FROM images was WHERE was.id = images.id AND "
    f"({', '.join(f'was.{c}' for c in _CURATED)}) IS NOT DISTINCT FROM "
    f"({', '.join(f'images.{c}' for c in _CURATED)}))"
)
_PROPOSAL = f"{_CURATOR} OR ({_mine('proposer_id')} AND ruling IS NULL AND merged_because IS NULL)"
_UNNAMED = f"{_CURATOR} OR ({_MEMBER} AND given_name IS NULL)"
_FROM_PACKET = (
    f"{_CURATOR} AND EXISTS (SELECT FROM packets p JOIN packet_items i ON i.packet_id = p.id "
    "WHERE p.kind = 'review' AND p.person_id = reviews.reviewer_id AND i.item = reviews.match_id)"
)
_BLIND = f"NOT {_shown('reviews.match_id', 'reviews.reviewer_id')}"

# For each table: who may add a row, which rows they may edit and into what, and which they may
# remove. What is not here is for curators alone, and None is for nobody.
_WRITES: dict[str, tuple[str, tuple[str, str] | None, str | None]] = {
    "reviews": (
        f"({_mine('reviewer_id')} OR {_FROM_PACKET}) AND {_BLIND} "
        f"AND {_state('reviews.match_id')} = 'pending'",
        None,
        f"{_mine('reviewer_id')} AND {_BLIND} AND {_state('reviews.match_id')} <> 'disputed' "
        "AND (SELECT m.ruling IS NULL FROM matches m WHERE m.id = reviews.match_id)",
    ),
    "disclosures": (_mine("person_id"), None, None),
    "log": (
        "log.id = (SELECT coalesce(max(earlier.id), 0) + 1 FROM log earlier) AND "
        "EXISTS (SELECT FROM me WHERE me.name = log.actor "
        # A curator who undoes their own renaming does so under a name that is then nobody's.
        "OR (me.curator AND log.reverts IS NOT NULL "
        "AND NOT EXISTS (SELECT FROM people p WHERE p.name = log.actor)))",
        None,
        None,
    ),
    "matches": (_PROPOSAL, (_MEMBER, _CURATOR), _PROPOSAL),
    "verdicts": (
        f"{_MEMBER} AND (state = {_state('verdicts.match_id')} OR "
        f"(state = 'conflict' AND {_state('verdicts.match_id')} IN ('verified', 'merged')))",
        None,
        _MEMBER,
    ),
    "images": (_UNNAMED, (_MEMBER, f"{_CURATOR} OR {_UNCURATED_EDIT}"), _UNNAMED),
    **{
        table: (_own("scorer_id"), (_MEMBER, _own_or_restored(table)), _own("scorer_id"))
        for table in ("scores", "composites")
    },
    **{
        table: (_own(column), (_own(column), _own(column)), _own(column))
        for table, column in (
            ("searches", "matcher_id"),
            ("second_scores", "scorer_id"),
            ("measurements", "measurer_id"),
        )
    },
    "claims": (
        _own("person_id"),
        (_own("person_id"), _own("person_id")),
        f"{_own('person_id')} OR until < extract(epoch FROM now())",
    ),
    "settings": (
        aside := f"{_CURATOR} OR ({_MEMBER} AND key LIKE 'pass set aside %')",
        (_MEMBER, _CURATOR),
        aside,
    ),
    **dict.fromkeys(("photographs", "surveys"), (_MEMBER, (_MEMBER, _CURATOR), _MEMBER)),
    **dict.fromkeys(
        ("identities", "counters", "rings", "scales"), (_MEMBER, (_MEMBER, _MEMBER), _MEMBER)
    ),
}
# Not even after giving one's own: a review can be rolled back once the others have been read.
_READS = {
    "reviews": f"{_mine('reviewer_id')} OR ({_CURATOR} "
    f"AND {_state('reviews.match_id')} <> 'pending' "
    f"AND {_shown('reviews.match_id', '(SELECT me.id FROM me)')})"
}
_OWNER = "pg_has_role((SELECT relowner FROM pg_class WHERE oid = 'log'::regclass), 'USAGE')"
_FITTINGS = f"""
CREATE TABLE IF NOT EXISTS logins (
    role text PRIMARY KEY, person_id integer NOT NULL UNIQUE REFERENCES people
);
CREATE TABLE IF NOT EXISTS replaced (digest text PRIMARY KEY);
CREATE VIEW me AS SELECT p.id, p.name, p.curator FROM people p JOIN logins l ON l.person_id = p.id
    WHERE l.role = current_user AND (p.retired IS NOT TRUE OR {_OWNER});
CREATE OR REPLACE VIEW log_changes WITH (security_barrier) AS SELECT l.id, l.changes FROM log l
    WHERE {_OWNER} OR (l.undoable AND EXISTS (
        SELECT FROM me WHERE CASE WHEN l.tables LIKE '%reviews%'
            THEN NOT EXISTS (  -- by who gave the reviews, since a name can pass to someone else
                SELECT FROM jsonb_array_elements(l.changes::jsonb) c WHERE c ->> 0 = 'reviews' AND
                    coalesce(c -> 2 ->> 'reviewer_id', c -> 3 ->> 'reviewer_id', '') <> me.id::text
            )
            ELSE true END
    ));
CREATE OR REPLACE FUNCTION keep_replaced() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
    SET search_path = pg_catalog, pg_temp AS $$ BEGIN
    EXECUTE format('INSERT INTO %I.replaced VALUES ($1) ON CONFLICT DO NOTHING', TG_TABLE_SCHEMA)
        USING md5(to_jsonb(OLD)::text);
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION keep_replaced FROM PUBLIC;
CREATE OR REPLACE TRIGGER keep AFTER UPDATE ON scores FOR EACH ROW EXECUTE FUNCTION keep_replaced();
CREATE OR REPLACE TRIGGER keep AFTER UPDATE ON composites
    FOR EACH ROW EXECUTE FUNCTION keep_replaced();
"""


def run(connection: Connection, statements: str) -> None:
    """Several statements, with no sign in them taken for a parameter."""
    connection.exec_driver_sql(statements, execution_options={"no_parameters": True})


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def enforce(connection: Connection) -> None:
    statements = [_FITTINGS]
    for table in tables.metadata.tables:
        add, edit, remove = _WRITES.get(table, (_CURATOR, (_MEMBER, _CURATOR), _CURATOR))
        policies = {
            "SELECT": f"USING ({_READS.get(table, 'true')})",
            "INSERT": f"WITH CHECK ({add})",
            "UPDATE": edit and f"USING ({edit[0]}) WITH CHECK ({edit[1]})",
            "DELETE": remove and f"USING ({remove})",
        }
        statements.append(f"ALTER TABLE {table} ENABLE ROW LEVEL SECURITY;")
        statements += [
            f"CREATE POLICY may_{verb} ON {table} FOR {verb} {rule};"
            for verb, rule in policies.items()
            if rule
        ]
    run(connection, "\n".join(statements))
    others = "SELECT role FROM logins JOIN pg_roles ON rolname = role WHERE role <> current_user"
    for role in connection.execute(text(others)).scalars().all():
        grant(connection, role)


def lift(connection: Connection) -> None:
    """Before a migration, in its transaction. `enforce` then sets the rules of the new format."""
    own = "SELECT policyname, tablename FROM pg_policies WHERE schemaname = current_schema"
    for policy, table in connection.execute(text(own)).all():
        run(connection, f"DROP POLICY {policy} ON {table}")
    run(connection, "CREATE OR REPLACE VIEW log_changes AS SELECT id, changes FROM log")
    run(connection, "DROP VIEW me")


def grant(connection: Connection, role: str) -> None:
    schema, to = connection.execute(text("SELECT current_schema")).scalar(), quoted(role)
    open_columns = ", ".join(c.name for c in tables.log.c if c is not tables.log.c.changes)
    read_only = ", ".join(["alembic_version", "logins", "replaced", "me", *tables.VIEWS])
    statements = [f"GRANT USAGE ON SCHEMA {schema} TO {to}", f"GRANT SELECT ON {read_only} TO {to}"]
    for table in tables.metadata.tables:
        _, edit, remove = _WRITES.get(table, ("", True, True))
        verbs = [f"SELECT ({open_columns})" if table == "log" else "SELECT", "INSERT"]
        verbs += ["UPDATE"] * bool(edit) + ["DELETE"] * bool(remove)
        statements.append(f"GRANT {', '.join(verbs)} ON {table} TO {to}")
    run(connection, ";".join(statements))


def revoke(connection: Connection, role: str) -> None:
    schema, to = connection.execute(text("SELECT current_schema")).scalar(), quoted(role)
    run(connection, f"REVOKE ALL ON ALL TABLES IN SCHEMA {schema} FROM {to}")
    run(connection, f"REVOKE ALL ON SCHEMA {schema} FROM {to}")


def require_access(connection: Connection, schema: str) -> bool:
    """Says whether whoever has signed in is the catalogue's owner."""
    query = (
        "SELECT current_user, has_schema_privilege(oid, 'USAGE'), pg_has_role(nspowner, 'USAGE') "
        "FROM pg_namespace WHERE nspname = :schema"
    )
    if (row := connection.execute(text(query), {"schema": schema}).first()) is None:
        raise InputError(f"The server has no catalogue called '{schema}'.")
    if not row[1]:
        raise SignInError(f"The user {row[0]} is not in this catalogue's team. Ask its owner.")
    return bool(row[2])


def faults(connection: Connection) -> list[str]:
    query = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema AND NOT rowsecurity"
    unguarded = set(connection.execute(text(query)).scalars()) & tables.metadata.tables.keys()
    return [f"The server no longer guards the table '{name}'." for name in sorted(unguarded)]
