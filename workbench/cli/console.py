"""What the commands share: arguments, progress, and printing."""

import getpass
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from estimators.estimate import Estimate
from workbench.progress import Progress, silent

CataloguePath = Annotated[Path, typer.Argument(metavar="CATALOGUE", help="The catalogue's folder.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON alone.")]
Actor = Annotated[
    str | None, typer.Option("--as", help="The name for the log. Default: your login name.")
]


def actor_name(given: str | None) -> str:
    try:
        return given or getpass.getuser()
    except (KeyError, OSError):
        return "command line"


def names(text: str | None) -> tuple[str, ...]:
    """'a, b' as ('a', 'b')."""
    return tuple(name.strip() for name in (text or "").split(",") if name.strip())


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """On a terminal only, and on standard error, so that output can be piped."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda step, done, total: bar.update(
            task, description=step, completed=done, total=total
        )


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_notes(notes: Iterable[str], word: str = "Warning") -> None:
    for note in notes:
        print(f"{word}: {note}")


def print_estimates(rows: Sequence[tuple[str, Estimate, int]]) -> None:
    """Each row has a name, an estimate, and its number of decimals."""
    width = max(len(name) for name, _, _ in rows)
    print(f"{'':{width}}{'estimate':>12}{'SE':>12}{'95% lower':>12}{'95% upper':>12}")
    for name, estimate, decimals in rows:
        cells = ("-" if v is None else f"{v:,.{decimals}f}" for v in estimate.as_dict().values())
        print(f"{name:{width}}" + "".join(f" {cell:>11}" for cell in cells))
