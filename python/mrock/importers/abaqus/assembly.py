"""Puts all instances into one mesh, and names their sets."""

from collections.abc import Iterator

import numpy as np

from .. import labels
from ..cells import Flags, Integers, joined
from ..errors import InputError
from ..faces import faces_among, fingerprints, outer_faces_among
from ..mesh import Mesh
from ..shapes import DIMENSIONS, FACES
from .elements import side_named
from .scope import FOUND_FACES, Kind, Members, Scope


class Numbering:
    """Finds indices by the numbers in the file. Of two entries with one number, the last counts."""

    def __init__(self, numbers: Integers, first_index: int) -> None:
        self.numbers, from_end = np.unique(numbers[::-1], return_index=True)
        self.indices: Integers = first_index + len(numbers) - 1 - from_end

    def find(self, numbers: Integers) -> Integers:
        """-1 stands for a number that is not defined."""
        if not len(self.numbers):
            return np.full(numbers.shape, -1)
        places = np.searchsorted(self.numbers, numbers).clip(max=len(self.numbers) - 1)
        return np.where(self.numbers[places] == numbers, self.indices[places], -1)

    def select(self, numbers: Integers | range) -> Integers:
        """As in Abaqus, a set may hold numbers that are not defined."""
        if isinstance(numbers, range):
            within = slice(*np.searchsorted(self.numbers, [numbers.start, numbers.stop]))
            in_step: Flags = (self.numbers[within] - numbers.start) % numbers.step == 0
            return self.indices[within][in_step]
        indices = self.find(numbers)
        return indices[indices >= 0]


class Assembly:
    def __init__(self, scopes: dict[str, Scope], mesh: Mesh) -> None:
        """Adds the nodes and the elements. The top level has the empty name."""
        self.scopes = scopes
        self.mesh = mesh
        self.nodes: dict[str, Numbering] = {}
        self.elements: dict[str, Numbering] = {}
        blocks = [block for scope in scopes.values() for block in scope.elements]
        self.dimension = max((DIMENSIONS[kind.shape] for kind, _ in blocks), default=0)
        mesh.check_cells(sum(len(rows) for kind, rows in blocks
                             if DIMENSIONS[kind.shape] == self.dimension))
        self._add_nodes()
        self._add_elements()
        self.cells = mesh.cells()
        self.is_shell = joined(np.full(len(rows), kind.is_shell) for kind, rows in blocks) > 0
        self.sections = self._last_sections()

    def _add_nodes(self) -> None:
        points = [np.empty((0, 3))]
        first = 0
        for key, scope in self.scopes.items():
            numbers = joined(numbers for numbers, _ in scope.nodes)
            self.nodes[key] = Numbering(numbers, first)
            points += [scope.placement.apply(positions) for _, positions in scope.nodes]
            first += len(numbers)
        self.mesh.set_points(np.concatenate(points))

    def _add_elements(self) -> None:
        for key, scope in self.scopes.items():
            numbers = joined(rows[:, 0] for _, rows in scope.elements)
            self.elements[key] = Numbering(numbers, self.mesh.cell_count)
            if len(self.elements[key].numbers) < len(numbers):
                distinct, counts = np.unique(numbers, return_counts=True)
                raise InputError(f"element {distinct[counts.argmax()]} is defined more than once",
                                 "Give each element a number of its own.")
            for kind, rows in scope.elements:
                nodes = self.nodes[key].find(rows[:, 1:])
                if (nodes < 0).any():
                    row, column = np.argwhere(nodes < 0)[0]
                    raise InputError.damaged(f"element {rows[row, 0]} uses node "
                                             f"{rows[row, 1 + column]}, which is not defined")
                self.mesh.add_cells(kind.shape, nodes, rows[:, 0])

    def _last_sections(self) -> Integers:
        """The section of each element. Of several the last counts, as in CalculiX."""
        sections = np.zeros(len(self.cells), dtype=int)
        for key, scope in self.scopes.items():
            for entry in (entry for found in scope.sets.values() for entry in found.members):
                if entry.section:
                    indices = self.elements[entry.instance or key].select(entry.numbers)
                    sections[indices] = np.maximum(sections[indices], entry.section)
        return sections

    def add_sets(self) -> None:
        """A set of a part stands for its members in all instances, unless the assembly has a set of
        that name. With several instances, each has its own as Instance.Set, and is a set itself.
        """
        has_several = sum(bool(scope.elements) for key, scope in self.scopes.items() if key) > 1
        element_sets = {name for scope in self.scopes.values() for kind, name in scope.sets
                        if kind == "element set"}
        spellings: dict[labels.Label, labels.Label] = {}

        def label(name: str, kind: str) -> labels.Label:
            """Parts may spell one name in different letter cases."""
            own = labels.Label(name, kind=labels.Kind[kind.upper().replace(" ", "_")])
            return spellings.setdefault(labels.Label(name.upper(), kind=own.kind), own)

        for key, scope in self.scopes.items():
            if key and has_several and scope.elements and key not in element_sets:
                self.mesh.cell_sets.append((label(scope.name, "instance"),
                                            self.elements[key].indices))
            for (kind, name), found in scope.sets.items():
                if found.is_hidden:
                    continue
                names = [found.name]
                if key and kind != "material":
                    is_shadowed = (kind, name) in self.scopes[""].sets
                    qualified = [f"{scope.name}.{found.name}"]
                    names = qualified if is_shadowed else names + qualified * has_several
                members = joined(self._members(key, kind, list(found.members)))
                sets = self.mesh.node_sets if kind.startswith("node") else self.mesh.cell_sets
                if len(members) or kind != "material":
                    sets += [(label(title, kind), members) for title in names]

    def _members(self, key: str, kind: Kind, members: list[Members]) -> Iterator[Integers]:
        """The indices of the nodes, cells or faces."""
        found: dict[str, list[Integers]] = {}
        for entry in members:
            numbering = self.nodes if entry.face == "NODES" else self.elements
            indices = numbering[entry.instance or key].select(entry.numbers)
            if entry.face in FOUND_FACES:
                found.setdefault(entry.face, []).append(indices)
            elif kind == "material":
                yield indices[self.sections[indices] == entry.section]
            elif kind == "surface":
                yield from self._faces(indices, entry.face)
            elif kind.startswith("node") and not entry.face:
                corners = self.cells.corners[indices]
                yield corners[corners >= 0]
            else:
                yield indices
        for face, parts in found.items():
            yield from self._found_faces(joined(parts), face)

    def _faces(self, elements: Integers, face: str) -> Iterator[Integers]:
        for is_shell in False, True:
            alike = elements[self.is_shell[elements] == is_shell]
            for shape, places in self.cells[alike].by_shape():
                side = side_named(face, shape, is_shell) if FACES[shape] else None
                if side is not None:
                    yield self.mesh.add_sides(self.cells[alike[places]], np.full(len(places), side))
                else:
                    yield alike[places]

    def _found_faces(self, elements: Integers, face: str) -> Iterator[Integers]:
        """The faces of the elements that are on the outside of the whole model, or that are not."""
        is_body = self.cells.dimensions() == self.dimension
        if face == "FREE":
            yield elements[~is_body[elements]]
        chosen = self.cells[elements[is_body[elements]]]
        points = chosen.used_points(len(self.mesh.points))
        own = faces_among(chosen, points)
        keys, firsts = np.unique(fingerprints(own), return_index=True)
        is_outer = np.isin(keys, fingerprints(outer_faces_among(self.cells[is_body], points)))
        yield self.mesh.append(own[np.sort(firsts[is_outer != (face == "INTERIOR")])])
