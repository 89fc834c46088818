"""Read untrusted JSON into frozen records, accepting only what their annotations allow."""

import json
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, is_dataclass
from enum import Enum
from functools import cache
from types import UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin, get_type_hints

from estimators.errors import InputError

T = TypeVar("T")
_Reader = Callable[[Any], Any]


@dataclass(frozen=True)
class Between:
    """Bounds a number, or the length of a list."""

    least: float
    most: float


@dataclass(frozen=True)
class Like:
    pattern: str


class FaultError(InputError):
    """It names the place and never the value, which could be a reviewer's confidence."""


def parse(data: bytes) -> dict[str, Any]:
    try:
        document = json.loads(data.decode())
    except (ValueError, RecursionError):
        raise FaultError("its contents are not JSON") from None
    if not isinstance(document, dict):
        raise FaultError("its contents are not a JSON object")
    return document


def build(kind: type[T], document: object) -> T:
    record: T = _reader(kind, "the file")(document)  # type: ignore[arg-type]
    return record


def to_document(record: Any) -> dict[str, Any]:
    return asdict(record)


@cache
def _reader(kind: Any, name: str) -> _Reader:
    origin, inner = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        given = _reader(inner[0], name)
        return lambda value: None if value is None else given(value)
    if origin is Annotated:
        return _limited(inner[0], inner[1], name)
    if is_dataclass(kind):
        return _record(kind, name)
    if issubclass(kind, Enum):
        known = [member.value for member in kind]
        return _checked(name, f"one of {', '.join(known)}", known.__contains__, kind)
    return _checked(name, "true or false", lambda v: type(v) is bool)


def _record(kind: Any, name: str) -> _Reader:
    hints = get_type_hints(kind, include_extras=True)
    fields = {field: _reader(own, f"'{field}'") for field, own in hints.items()}
    return _checked(
        name,
        f"a record of just {', '.join(fields)}",
        lambda v: type(v) is dict and v.keys() == fields.keys(),
        lambda v: kind(**{field: read(v[field]) for field, read in fields.items()}),
    )


def _limited(kind: Any, limit: Between | Like, name: str) -> _Reader:
    if isinstance(limit, Like):
        fits = re.compile(limit.pattern).fullmatch
        return _checked(name, "text of the right form", lambda v: type(v) is str and fits(v))
    least, most = limit.least, limit.most
    if get_origin(kind) is list:
        each = _reader(get_args(kind)[0], f"an entry of {name}")
        return _checked(
            name,
            f"a list of {least:,} to {most:,} entries",
            lambda v: type(v) is list and least <= len(v) <= most,
            lambda v: [each(entry) for entry in v],
        )
    wanted = f"a {'whole ' * (kind is int)}number from {least:,} to {most:,}"
    return _checked(name, wanted, lambda v: type(v) in (kind, int) and least <= v <= most)


def _checked(
    name: str, wanted: str, accept: Callable[[Any], object], make: _Reader = lambda v: v
) -> _Reader:
    def read(value: object) -> Any:
        if not accept(value):
            raise FaultError(f"{name} must be {wanted}")
        return make(value)

    return read
