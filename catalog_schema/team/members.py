"""Tie database roles to the catalogue's people. Only the owner can."""

from typing import Any

from sqlalchemy import Connection, text

from catalog_schema.team import rights
from estimators.errors import InputError


def signed_in(connection: Connection) -> int | None:
    """The id of the person whose role this is, unless they are retired."""
    return connection.execute(text("SELECT id FROM me")).scalar()


def logins(connection: Connection) -> dict[int, str]:
    rows = connection.execute(text("SELECT person_id, role FROM logins"))
    return {row.person_id: row.role for row in rows}


def admit(connection: Connection, person: int, role: str, password: str | None) -> None:
    """With a password the role is made, or a member's password changed; without, it must exist."""
    if not 0 < len(role.encode()) < 64 or role.startswith("pg_") or not role.isprintable():
        raise InputError(f"'{role}' cannot be a user's name on the server.")
    known = logins(connection)
    if role in known.values() and known.get(person) != role:
        raise InputError(f"The user {role} already signs in as someone else. Each needs their own.")
    if known.get(person, role) != role:
        raise InputError(f"This person already signs in as {known[person]}. Remove that first.")
    query = (
        "SELECT rolsuper OR rolbypassrls OR rolcreaterole "
        "OR pg_has_role(oid, current_user, 'MEMBER') FROM pg_roles WHERE rolname = :role"
    )
    mighty = connection.execute(text(query), {"role": role}).scalar()
    if mighty:
        raise InputError(f"The user {role} can override the server's rules, so could not be blind.")
    if mighty is None and not password:
        raise InputError(f"The server has no user {role}. Give a password to make one.")
    if mighty is not None and password and person not in known:
        raise InputError(f"The user {role} already exists and has a password. Leave it empty here.")
    if password:
        _set_password(connection, role, password, "CREATE" if mighty is None else "ALTER")
    if person not in known:
        own = text("INSERT INTO logins VALUES (:role, :person)")
        connection.execute(own, {"role": role, "person": person})
    rights.grant(connection, role)


def dismiss(connection: Connection, person: int) -> None:
    """The role stays on the server, with no right to this catalogue."""
    if (role := logins(connection).get(person)) is None:
        raise InputError("This person does not sign in to the server.")
    if role == connection.execute(text("SELECT current_user")).scalar():
        raise InputError("The catalogue's owner cannot be removed from it.")
    connection.execute(text("DELETE FROM logins WHERE person_id = :person"), {"person": person})
    if connection.execute(text("SELECT 1 FROM pg_roles WHERE rolname = :r"), {"r": role}).first():
        rights.revoke(connection, role)


def _set_password(connection: Connection, role: str, password: str, verb: str) -> None:
    may = "SELECT rolsuper OR rolcreaterole FROM pg_roles WHERE rolname = current_user"
    if not connection.execute(text(may)).scalar():
        raise InputError(
            f"You may not make users on this server. Ask its administrator for the user {role}, "
            "then add it here with no password."
        )
    # Hashed here, so that the password itself reaches neither the server nor its log.
    driver: Any = connection.connection.driver_connection
    hashed = driver.pgconn.encrypt_password(password.encode(), role.encode(), b"scram-sha-256")
    rights.run(connection, f"{verb} ROLE {rights.quoted(role)} LOGIN PASSWORD '{hashed.decode()}'")
