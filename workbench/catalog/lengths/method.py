"""How this catalogue's whales are measured: by which lab's rules, and with which widths."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from catalog_schema.tables import settings
from estimators.errors import InputError
from estimators.lengths.grades import Lab
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.records import Person

_KEY = "measuring"
_MOST_WIDTHS = 40


@dataclass(frozen=True)
class Method:
    """LGL's is the default, since one person alone can follow it."""

    lab: Lab = Lab.LGL
    fractions: Sequence[float] = tuple(tenth / 10 for tenth in range(1, 10))


def method_of(stored: Mapping[str, str]) -> Method:
    if _KEY not in stored:
        return Method()
    own = json.loads(stored[_KEY])
    return Method(Lab(own["lab"]), tuple(own["fractions"]))


def set_method(catalog: Catalog, by: Person, lab: Lab, percentages: str) -> None:
    """`percentages` are as typed, such as '10, 20, 30'. With none, no widths are offered."""
    words = re.findall(r"[^\s,;%]+", percentages)
    for word in words:
        if not re.fullmatch(r"[0-9]{1,2}(\.[0-9]{1,2})?", word) or not float(word):
            raise InputError(f"'{word}' is not a percentage of the length above 0 and below 100.")
    fractions = sorted({round(float(word) / 100, 4) for word in words})
    if len(fractions) > _MOST_WIDTHS:
        raise InputError(f"There can be {_MOST_WIDTHS} widths at most, not {len(fractions)}.")
    places = ", ".join(f"{fraction * 100:g}%" for fraction in fractions)
    summary = f"Set measuring to {lab}'s rules, with " + (
        f"widths at {places}" if places else "no widths"
    )
    with catalog.write(by.name, "measuring rules", summary) as tx:
        require_curator(tx, by)
        tx.put(settings, {"key": _KEY}, value=json.dumps({"lab": lab, "fractions": fractions}))
