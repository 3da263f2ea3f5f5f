"""What a part, an instance or the top level of a file defines, by the numbers in the file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..cells import Integers, Reals
from .elements import ElementType
from .placement import Placement

Kind = Literal["node set", "element set", "surface", "node surface", "material"]
FOUND_FACES = ("FREE", "EDGE", "INTERIOR")  # the outer faces, the outer edges, and all the others


@dataclass(frozen=True, eq=False)
class Members:
    """Some nodes, elements or faces of elements."""

    numbers: Integers | range  # a range stays as it is, since it may be far larger than the mesh
    instance: str = ""  # in upper case; if empty, they are of the scope that has the set
    face: str = ""  # such as S1; or one of FOUND_FACES; or NODES for nodes; or none
    section: int = 0  # of a material; it counts the sections of the file


@dataclass
class Set:
    name: str
    members: dict[Members, None] = field(default_factory=dict)  # each once, in order
    is_internal: bool = False
    is_hidden: bool = False  # if it only serves to define a surface

    def add(self, members: Iterable[Members]) -> None:
        self.members |= dict.fromkeys(members)


@dataclass
class Scope:
    name: str = ""
    placement: Placement = Placement(np.eye(3), np.zeros(3))
    nodes: list[tuple[Integers, Reals]] = field(default_factory=list)
    elements: list[tuple[ElementType, Integers]] = field(default_factory=list)
    other_nodes: list[Integers] = field(default_factory=list)  # of elements, beside the corners
    sets: dict[tuple[Kind, str], Set] = field(default_factory=dict)

    def set_named(self, kind: Kind, name: str) -> Set:
        """Names are alike in any letter case, and a second definition adds to the first."""
        return self.sets.setdefault((kind, name.upper()), Set(name))

    def instance(self, name: str, placement: Placement) -> "Scope":
        sets = {key: Set(old.name, dict(old.members), old.is_internal, old.is_hidden)
                for key, old in self.sets.items()}
        return Scope(name, placement, list(self.nodes), list(self.elements), sets=sets)
