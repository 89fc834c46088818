"""Commands for offline packets."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from estimators.errors import InputError
from workbench.cli import console, safekeeping
from workbench.cli.console import AsJson, CataloguePath

if TYPE_CHECKING:
    from workbench.catalog.gate import Catalog
    from workbench.catalog.records import Person

app = typer.Typer(help="Send work out to be done offline, and take it in.", no_args_is_help=True)

Curator = Annotated[
    str | None, typer.Option("--as", help="Which curator you are, if there are several.")
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would happen, and do nothing.")]
Packet = Annotated[Path, typer.Argument(help="The packet's file.")]


@app.command()
def make(
    catalogue: CataloguePath,
    kind: Annotated[str, typer.Argument(help="review, score or match.")],
    person: Annotated[str, typer.Argument(help="Who is to do the work.")],
    file: Annotated[Path, typer.Argument(help="It is given the ending .bowhead-packet.")],
    most: Annotated[int, typer.Option(help="Matches, images or searches.")] = 50,
    surveys: Annotated[
        str | None, typer.Option(help="Whose searches, such as '2011 against 2004'.")
    ] = None,
    dry_run: DryRun = False,
    actor: Curator = None,
) -> None:
    """Write a packet of one person's work."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.packets import archive, sending
    from workbench.catalog.packets.format import Kind
    from workbench.catalog.records import folded
    from workbench.catalog.search_plan import SearchPlan

    if kind not in [*Kind]:
        raise InputError(f"A packet is to review, score or match, not to '{kind}'.")
    if file.suffix != archive.PACKET_SUFFIX:
        file = Path(f"{file}{archive.PACKET_SUFFIX}")
    with Catalog.open(catalogue) as catalog:
        curator, now = _curator(catalog, actor), catalog.snapshot()
        cells = {folded(cell.label(now)): cell for cell in SearchPlan(now).cells()}
        if surveys and folded(surveys) not in cells:
            raise InputError(f"--surveys must be one of: {'; '.join(cells)}.")
        people = {folded(own.name): own for own in now.people.values()}
        if (to := people.get(folded(person))) is None:
            known = ", ".join(own.name for own in people.values())
            raise InputError(f"Nobody here is called {person}. The people are: {known}.")
        with console.progress_bar() as progress:
            cell = cells.get(folded(surveys or ""))
            draft = sending.draft_packet(catalog, to, Kind(kind), most, cell, progress)
        print(draft.description)
        if not dry_run:
            print(f"Wrote packet {sending.send(catalog, curator, draft, file)} to {file}.")


@app.command("open")
def open_(packet: Packet) -> None:
    """Work on a packet in the window, from where you left off."""
    from workbench.catalog.packets.unpacking import unpack
    from workbench.cli.window import show_window

    show_window(unpack(packet))


@app.command()
def answers(
    packet: Packet,
    file: Annotated[Path, typer.Argument(help="It is given the ending .bowhead-answers.")],
) -> None:
    """Write the answers that have been given to a packet on this computer."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.packets import archive, offline, unpacking

    if file.suffix != archive.ANSWERS_SUFFIX:
        file = Path(f"{file}{archive.ANSWERS_SUFFIX}")
    manifest = unpacking.manifest_of(folder := unpacking.unpack(packet))
    with Catalog.open(folder) as catalog:
        print(offline.write_answers(catalog, manifest, file))
        print(offline.standing(catalog, manifest).text)


@app.command("take-in")
def take_in(
    catalogue: CataloguePath,
    file: Annotated[Path, typer.Argument(help="The answers file.")],
    dry_run: DryRun = False,
    actor: Curator = None,
    as_json: AsJson = False,
) -> None:
    """Take a packet's answers in, and say what was set aside."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.packets import archive, returning

    given, step = archive.read_answers(file), returning.preview if dry_run else returning.take_in
    with Catalog.open(catalogue) as catalog:
        safekeeping.warn_of_hazards(catalog.folder)
        account = step(catalog, _curator(catalog, actor), given)
    if as_json:
        console.print_json(asdict(account))
        return
    print("\n".join(account.lines + ["Nothing was changed."] * (dry_run or not account.changes)))
    console.print_notes(account.set_aside, "Set aside")
    console.print_notes(account.notes, "Note")


@app.command("list")
def list_(catalogue: CataloguePath, as_json: AsJson = False) -> None:
    """List the packets, newest first."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.packets.sending import sent_packets

    with Catalog.open(catalogue) as catalog:
        sent = sent_packets(catalog)
    if as_json:
        console.print_json([asdict(p) | {"at": p.at.isoformat(), "state": p.state} for p in sent])
        return
    for p in sent:
        work = f"{p.kind.counted(p.items)} for {p.person}"
        print(f"{p.id}: {work}, made {p.at:%Y-%m-%d}, {p.returned:,} returned ({p.state})")
    if not sent:
        print("No packet has been made from this catalogue.")


@app.command("take-back")
def take_back(
    catalogue: CataloguePath,
    number: Annotated[int, typer.Argument(help="The packet's.", min=1, max=10**9)],
    actor: Curator = None,
) -> None:
    """Offer a packet's unreturned work to others again."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.packets import sending

    with Catalog.open(catalogue) as catalog:
        print(sending.take_back(catalog, _curator(catalog, actor), number))


def _curator(catalog: "Catalog", name: str | None) -> "Person":
    from workbench.cli.team import _curator as named

    return catalog.signed_in() or named(catalog, name)
