"""The links from calves and yearlings to their cows, as an import would leave them."""

from collections.abc import Mapping, Sequence

from estimators.errors import name_some
from workbench.catalog.ingest.batch import COW
from workbench.catalog.ingest.drafts import Draft
from workbench.catalog.records import Role

COW_OF = {Role.CALF: Role.COW_WITH_CALF, Role.YEARLING: Role.COW_WITH_YEARLING}


def settle_cow_links(
    drafts: Sequence[Draft], by_key: Mapping[str, Draft], problems: list[str], notes: list[str]
) -> None:
    """`by_key` also has the keys that this import replaces, so a link follows its cow's new one."""
    odd = []
    for draft in drafts:
        if not (key := draft.values.get(COW)):
            continue
        cow = by_key.get(key)
        if cow and cow.values["key"] != key:
            draft.values[COW], draft.edited = cow.values["key"], True
        if draft.id is not None and not draft.edited:
            continue
        if cow is draft or (cow is None and draft.id is None):
            problems.append(f"{draft.origin}: {COW} '{key}' is the image_id of no other image.")
        elif cow is None:
            notes.append(f"{draft.origin}: {COW} '{key}' is the image_id of no image.")
        elif (draft.values["role"], cow.values["role"]) not in COW_OF.items():
            odd.append(draft.origin)
    if odd:
        notes.append(
            "Linked to a cow, although the two roles are not a calf or yearling and its cow: "
            f"{name_some(odd)}."
        )
