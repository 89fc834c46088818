"""What a heading may mean. These are put to the person, and never applied unasked."""

import re
from collections.abc import Mapping, Sequence

from workbench.exchange.sightings import ZONE_WORDS
from workbench.exchange.tables import plain

_NUMBER = "(_?(id|no|nr|num|number|code|name))"
_WORDS = {
    "date": r"(\w+_)?(date|datum|fecha|dato|datetime)(_\w+)?",
    "year": "year|yr|yyyy|yy",
    "month": "month|mon|mo|mm",
    "day": "day|dy|dd",
    "time": r"(local_|photo_)?time(_local|_of_day|_taken)?",
    "whale_id": f"(whale|individual|indiv|animal|catalog|catalogue){_NUMBER}?|id",
    "image_id": f"(image|photo|record|sighting){_NUMBER}",
    "survey": "season|cruise|survey_name",
    "latitude": r"(\w+_)?lat(itude)?(_dd|_deg|_n)?|decimallatitude",
    "longitude": r"(\w+_)?(lon|long|lng|longitude)(_dd|_deg|_e)?|decimallongitude",
    "altitude_m": "alt(itude)?(_m|_metres|_meters)?",
    "length_m": "(total_|body_)?length(_m|_metres|_meters)?",
    "notes": "note|comments?|remarks?",
    "hours": r"(flight|flying|survey|total)_(hours|hrs)",
}
_VALUES = {
    "file": r".+\.(jpe?g|png|tiff?)",
    "date": r"\d{4}-\d\d-\d\d( .+)?|\d\d?[./]\d\d?[./]\d{4}|\d\d?[ -][a-z]{3}[ -]\d{2,4}",
}


def suggest(
    choices: Mapping[str, str], samples: Mapping[str, Sequence[str]], unused: str
) -> dict[str, str]:
    """For the headings whose choice is `unused`; no column is suggested twice."""
    found: dict[str, str] = {}
    for heading in (heading for heading, choice in choices.items() if choice == unused):
        target = _meaning(plain(heading)[:80], samples[heading])
        if target and target not in (*choices.values(), *found.values()):
            found[heading] = target
    parts = {"year", "month", "day"}
    if "date" in (*choices.values(), *found.values()) or not parts <= {*found.values()}:
        return {heading: target for heading, target in found.items() if target not in parts}
    return found


def _meaning(heading: str, samples: Sequence[str]) -> str | None:
    def all_like(pattern: str) -> bool:
        return bool(samples) and all(re.fullmatch(pattern, s, re.IGNORECASE) for s in samples)

    if all_like(_VALUES["file"]):
        return "file"
    for zone, words in ZONE_WORDS.items():
        if re.match(f"({'|'.join(words)})(_|$|i?q$|id?$)", heading):
            for kind, pattern in (
                ("scores", r"[123]\W*[hmux]\W?"),
                ("quality", r"[12]\W|3"),
                ("identifiability", r"[hmux]\W?"),
            ):
                if all_like(pattern):
                    return f"{zone.value}_{kind}"
    named = (target for target, words in _WORDS.items() if re.fullmatch(words, heading))
    return next(named, "date" if all_like(_VALUES["date"]) else None)
