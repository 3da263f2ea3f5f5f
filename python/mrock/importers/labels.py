"""How a file knows its sets, and which set keeps a name or a number that several have."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto

LARGEST_TAG = 2**31 - 1


class Kind(IntEnum):
    """Each kind of set has names and numbers of its own. In a clash, the earlier kind wins."""

    GROUP = auto()  # in a format with only one kind
    MATERIAL = auto()
    SURFACE = auto()
    SIDE_SET = auto()
    BLOCK = auto()
    ELEMENT_SET = auto()
    INSTANCE = auto()
    NODE_SURFACE = auto()
    NODE_SET = auto()


OF_FACES = (Kind.SURFACE, Kind.SIDE_SET)  # a shell in such a set stands for its top or its bottom


@dataclass(frozen=True)
class Label:
    name: str = ""
    number: int | None = None
    kind: Kind = Kind.GROUP

    def title(self) -> str:
        return self.name or str(self.number)

    def full_title(self) -> str:
        return f"{self.kind.name.lower()}_{self.title()}"


def distinct_names(labels: Iterable[Label]) -> dict[Label, str]:
    """The name of each set. One whose title means a set of an earlier kind gets its full title."""
    kinds: dict[str, Kind] = {}
    names = {}
    for label in sorted(labels, key=lambda label: label.kind):
        is_free = kinds.setdefault(label.title().casefold(), label.kind) == label.kind
        names[label] = label.name if is_free else label.full_title()
        kinds.setdefault(str(label.number), label.kind)
    return names


def distinct_tags(names: dict[Label, str], labels: list[Label],
                  reserved: set[int | None]) -> dict[Label, int]:
    """A set keeps its number if Gmsh allows it and no set of an earlier kind has it.

    The others are numbered on in their order, and those that have lost their name come last.
    """
    owners: dict[int, Label] = {}
    for label in sorted(labels, key=lambda label: (label.kind, bool(label.name))):
        if label.number is not None and 0 <= label.number <= LARGEST_TAG:
            owners.setdefault(label.number, label)
    tags = {label: number for number, label in owners.items()}
    first = max(owners, default=0) + 1
    if first + len(labels) + len(reserved) >= LARGEST_TAG:
        first = 1
    free = (tag for tag in itertools.count(first) if tag not in owners and tag not in reserved)
    others = sorted((label for label in labels if label not in tags),
                    key=lambda label: label.name not in ("", names[label]))
    return tags | dict(zip(others, free))
