"""A packet's whole journey, through the product's own actions."""

import secrets
import zipfile

from workbench.catalog.gate import Catalog
from workbench.catalog.matching import decide
from workbench.catalog.packets import archive, offline, returning, sending, unpacking
from workbench.catalog.packets.format import Kind
from workbench.catalog.people import join


def sent(bench, kind, person, most=50, cell=None):
    path = bench.folder / f"{secrets.token_hex(4)}{archive.PACKET_SUFFIX}"
    draft = sending.draft_packet(bench.catalog, person, Kind(kind), most, cell)
    sending.send(bench.catalog, bench.curator, draft, path)
    return path


def members(path):
    with zipfile.ZipFile(path) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


class Away:
    """The recipient's computer."""

    def __init__(self, bench, path):
        self.bench, self.path = bench, path
        folder = unpacking.unpack(path, bench.folder / "away")
        self.manifest, self.catalog = unpacking.manifest_of(folder), Catalog.open(folder)
        self.person = join(self.catalog, self.manifest.person)

    def do(self, action, *arguments):
        return action(self.catalog, self.person, *arguments)

    def compare(self, *sames, rings=()):
        for same in sames:
            search = offline.next_sent_search(self.catalog.snapshot(), self.manifest)
            self.do(decide, search, search.viewed, same, rings)

    def answers(self):
        path = self.path.with_suffix(archive.ANSWERS_SUFFIX)
        offline.write_answers(self.catalog, self.manifest, path)
        return archive.read_answers(path)

    def hand_in(self, answers=None):
        """The preview must change nothing, and foretell the deed."""
        catalog, given = self.bench.catalog, (self.bench.curator, answers or self.answers())
        revision = catalog.revision()
        expected = returning.preview(catalog, *given)
        assert catalog.revision() == revision
        assert returning.take_in(catalog, *given) == expected
        assert catalog.revision() == revision + expected.changes
        return expected
