"""The `bowhead` command: thin wrappers over the functions that the screens call.

Each command imports what it needs when it runs, so that `bowhead --help` is quick.
"""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from estimators.errors import InputError
from workbench import __version__
from workbench.cli import (
    agreement,
    assessment,
    catalogue,
    census,
    exporting,
    lengths,
    packets,
    ranking,
    reports,
    safekeeping,
    statistics,
    team,
)

app = typer.Typer(
    help="Photo-identification of bowhead whales. With no command, the window opens.",
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


@app.callback(invoke_without_command=True)
def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    if version:
        print(f"Bowhead Workbench {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        open_window(None)


@app.command("open")
def open_window(catalogue: Annotated[Path | None, typer.Argument()] = None) -> None:
    """Open the window, on a catalogue if one is named."""
    from workbench.cli.window import show_window

    show_window(catalogue)


for _module in (
    catalogue,
    safekeeping,
    exporting,
    agreement,
    ranking,
    reports,
    lengths,
    assessment,
    statistics,
    census,
):
    for _name, _command in _module.COMMANDS.items():
        app.command(_name)(_command)

app.add_typer(packets.app, name="packet")
app.add_typer(team.app, name="team")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # for consoles that lack an accent
    try:
        app(prog_name="bowhead")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
