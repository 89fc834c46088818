"""Commands for a team's catalogue on PostgreSQL. No password is ever an argument."""

import getpass
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from estimators.errors import InputError
from workbench.cli import console
from workbench.cli.console import CataloguePath

if TYPE_CHECKING:
    from workbench.catalog.gate import Catalog
    from workbench.catalog.records import Person

app = typer.Typer(help="Share a catalogue through a PostgreSQL server.", no_args_is_help=True)

User = Annotated[str, typer.Option(help="The user (role) on the server.")]
Name = Annotated[str, typer.Argument(help="The person's name in the catalogue.")]
AskPassword = Annotated[
    bool, typer.Option("--password", help="Ask for the password, or read it from standard input.")
]


@app.command()
def move(
    catalogue: CataloguePath,
    host: Annotated[str, typer.Option(help="The server's name.")],
    user: User,
    port: int = 5432,
    database: str = "bowhead",
    schema: Annotated[str, typer.Option(help="A new name for this catalogue.")] = "catalogue",
    sslmode: Annotated[str, typer.Option(help="As in libpq, such as verify-full.")] = "prefer",
    password: AskPassword = False,
    actor: Annotated[
        str | None, typer.Option("--as", help="Which curator you are, if there are several.")
    ] = None,
) -> None:
    """Move a catalogue's tables to a server. You become its owner."""
    from catalog_schema.team.address import Address, Login
    from workbench.catalog.gate import Catalog
    from workbench.catalog.team import move_to_server

    address = Address(host, port, database, schema, sslmode)
    login = Login(user, _password(user) if password else None)
    with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
        kept = move_to_server(catalog, _curator(catalog, actor), address, login, progress)
    print(f"The catalogue is on {address}. Share the folder {catalogue}, which has its pictures.")
    print(f"The old file and its backups are now in {kept}.")
    console.print_notes(filter(None, [login.remember(address, password)]), "Note")


@app.command("bring-back")
def bring_back(catalogue: CataloguePath) -> None:
    """Make a team's catalogue a single file again."""
    from workbench.catalog import team
    from workbench.catalog.gate import Catalog

    with Catalog.open(catalogue) as catalog:
        retired = team.bring_back(catalog)
    print(f"{catalogue} is a single-file catalogue. The server keeps a closed copy as {retired}.")


@app.command()
def add(catalogue: CataloguePath, name: Name, user: User, password: AskPassword = False) -> None:
    """Let a person sign in. With --password the user is made, or their password changed."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.team import add_member

    with Catalog.open(catalogue) as catalog:
        add_member(catalog, name, user, _password(user) if password else None)
    print(f"{name} can sign in as {user}.")


@app.command()
def remove(catalogue: CataloguePath, name: Name) -> None:
    """Stop a person from signing in. Their work stays."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.team import remove_member

    with Catalog.open(catalogue) as catalog:
        remove_member(catalog, name)
    print(f"{name} can no longer sign in.")


@app.command("list")
def list_(catalogue: CataloguePath) -> None:
    """List the people, and the user that each signs in as."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.team import logins

    with Catalog.open(catalogue) as catalog:
        users = logins(catalog)
        for person in catalog.people().values():
            print(f"{person.name}{' (curator)' * person.curator}: {users.get(person.id, '-')}")


@app.command("sign-in")
def sign_in(catalogue: CataloguePath, user: User, password: AskPassword = False) -> None:
    """Work as this user from now on. With --password, keep it in the system's keyring."""
    from catalog_schema.team.address import Address, Login
    from workbench.catalog.gate import Catalog

    address, login = Address.read(catalogue), Login(user, _password(user) if password else None)
    with Catalog.open(catalogue, login) as catalog:
        print(f"Signed in to {address} as {catalog.signed_in_name()}.")
    if why := login.remember(address, password):
        raise InputError(f"{why} Put it in libpq's password file instead.")


def _password(user: str) -> str:
    typed = getpass.getpass(f"Password of {user}: ") if sys.stdin.isatty() else sys.stdin.readline()
    if not (typed := typed.rstrip("\r\n")):
        raise InputError("No password was given.")
    return typed


def _curator(catalog: "Catalog", name: str | None) -> "Person":
    from workbench.catalog.people import join
    from workbench.catalog.records import folded

    curators = [person for person in catalog.people().values() if person.curator]
    if not curators:
        return join(catalog, console.actor_name(name))
    if len(own := [p for p in curators if not name or folded(p.name) == folded(name)]) != 1:
        known = ", ".join(person.name for person in curators)
        raise InputError(f"Say with --as which of the curators you are: {known}.")
    return own[0]
