"""File, Packets; and what the other menus offer while a packet is open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from workbench.gui.menus import Entry, Inside
from workbench.gui.packets import curating
from workbench.gui.packets.desk import WRITE, WRITE_KEYS, PacketDesk
from workbench.gui.workspace import Workspace


def _curating(workspace: Workspace) -> bool:
    return workspace.session.person.curator and not isinstance(workspace, PacketDesk)


MENU: list[Entry] = [
    Inside("Make a packet…", curating.make_packet, when=_curating),
    Inside("Take in answers…", curating.choose_answers, when=_curating),
    Inside("List the packets…", curating.list_packets, when=_curating),
    None,
    Inside(
        WRITE,
        lambda own: own.write_answers() if isinstance(own, PacketDesk) else None,
        WRITE_KEYS,
        lambda own: isinstance(own, PacketDesk),
    ),
]
_IN_A_PACKET = {WRITE, "Undo", "Redo", "Close the catalogue"}


def guarded(entries: Sequence[Entry]) -> list[Entry]:
    """The same entries, with all that need a whole catalogue turned off in a packet."""
    return [_guarded(entry) for entry in entries]


def _guarded(entry: Entry) -> Entry:
    if isinstance(entry, Mapping):
        return {title: guarded(inner) for title, inner in entry.items()}
    if isinstance(entry, Inside) and entry.title not in _IN_A_PACKET:
        when = entry.when
        return replace(entry, when=lambda own: not isinstance(own, PacketDesk) and when(own))
    return entry
