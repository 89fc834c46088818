"""The one error that every layer raises for a user's mistake."""

from collections.abc import Sequence


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, and is fit to show as it is."""


def name_some(names: Sequence[object], most: int = 5) -> str:
    """List the first few names for a message, and count the rest."""
    shown = ", ".join(str(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def counted(number: int, noun: str, plural: str = "") -> str:
    """'1 image', '1,200 images'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
