"""Reads the keywords that define the mesh, and passes over the others."""

import re
from array import array
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..mesh import HIGHER_ORDER, Mesh
from ..shapes import DIMENSIONS
from ..text import listing, quote
from .assembly import Assembly
from .deck import Deck, Keyword, reals_of
from .elements import ElementType
from .ending import check_ending
from .placement import Placement, cartesian
from .scope import Members, Scope
from .sets import SetReader

GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT",
              "SYMMETRICMODELGENERATION")
SECTIONS = ("SOLIDSECTION", "SHELLSECTION")
JOINTS = ("TIE", "CONTACT", "CONTACTPAIR", "MPC", "EQUATION")
BRACKETS = ("PART", "ASSEMBLY", "INSTANCE", "STEP")


def read(file: Path, mesh: Mesh) -> None:
    deck = Deck(file)
    reader = _Reader(deck, mesh)
    try:
        for keyword in deck.keywords():
            reader.read(keyword)
    except InputError as error:
        raise InputError(f"{deck.place()}: {error.args[0]}", *error.args[1:]) from None
    except (ValueError, OverflowError):
        if deck.last_character != "\n":
            raise InputError.damaged(f"it ends with {quote(deck.line)}") from None
        raise InputError(f"{deck.place()}: cannot read the numbers in {quote(deck.line)}") from None
    if reader.open:
        raise InputError.cut_off(f"*{reader.open[-1]} has no *END {reader.open[-1]}")
    reader.sets.catch_up()

    # A file with parts and no assembly is not valid, but its meaning is plain.
    scopes = reader.instances or reader.parts
    assembly = Assembly({"": reader.top} | scopes, mesh)
    check_ending(deck, reader.last, reader.top, mesh)
    assembly.add_sets()
    for names, notice in (
            (reader.sets.undefined, "Sets refer to others that are not defined"),
            (reader.sets.unsupported, "Analytical, cropped and intersected surfaces are left out")):
        if names:
            mesh.notify(f"{notice}: {listing(names)}.")


class _Reader:
    def __init__(self, deck: Deck, mesh: Mesh) -> None:
        self.deck = deck
        self.mesh = mesh
        self.scope = self.top = Scope()
        self.parts: dict[str, Scope] = {}
        self.instances: dict[str, Scope] = {}
        self.sets = SetReader(self.instances)
        self.system = Placement.of_system([])
        self.open: list[str] = []  # the keywords that await their *END
        self.last = Keyword("", {})

    def read(self, keyword: Keyword) -> None:
        self.last, name = keyword, keyword.name
        if name in BRACKETS:
            self._open(keyword)
        elif name.startswith("END") and name[3:] in BRACKETS:
            self.sets.catch_up()
            self.open = [other for other in self.open if other != name[3:]]
            self.scope, self.system = self.top, Placement.of_system([])
        elif name == "NODE":
            self._read_nodes(keyword)
        elif name == "ELEMENT":
            self._read_elements(keyword)
        elif name in ("NSET", "ELSET"):
            self.sets.read_set(self.scope, keyword, self.deck.data())
        elif name == "SURFACE" or (name in SECTIONS and keyword.options.get("MATERIAL")):
            self.sets.postpone(self.scope, keyword, self.deck.data())
        elif name == "SYSTEM":
            self.system = Placement.of_system(list(map(reals_of, self.deck.data())))
        elif name in JOINTS:
            self.mesh.notify("Ties and contacts are ignored: only shared nodes pass heat.")
        elif name == "MODELCHANGE":
            self.mesh.notify("*MODEL CHANGE is ignored: all elements are there from the start.")
        elif name in GENERATORS:
            raise InputError(f"*{name} is not supported",
                             "Import the file into Abaqus/CAE and write it again, which lists all "
                             "nodes and elements.")
        elif ElementType.of_cells(keyword.options.get("TYPE", "").upper()):
            raise InputError(f"the unknown keyword {quote(name)} holds elements",
                             "Write *ELEMENT in its place.")

    def _open(self, keyword: Keyword) -> None:
        self.open.append(keyword.name)
        if keyword.name == "PART":
            self.scope = self.parts[keyword["NAME"].upper()] = Scope(keyword["NAME"])
        elif keyword.name == "INSTANCE":
            part = self.parts.get(keyword["PART"].upper())
            if part is None:
                raise InputError(f"the part {quote(keyword['PART'])} is not defined")
            placement = Placement.of_instance(list(map(reals_of, self.deck.data())))
            self.scope = part.instance(keyword["NAME"], placement)
            self.instances[keyword["NAME"].upper()] = self.scope

    def _read_nodes(self, keyword: Keyword) -> None:
        values = array("d")
        for line in self.deck.data():
            values.extend((reals_of(line) + [0, 0, 0])[:4])
        rows = np.array(values).reshape(-1, 4)
        numbers = rows[:, 0].astype(int)
        points = cartesian(rows[:, 1:], keyword.options.get("SYSTEM", "R").upper())
        self.scope.nodes.append((numbers, self.system.apply(points)))
        if name := keyword.options.get("NSET"):
            self.scope.set_named("node set", name).add([Members(numbers, face="NODES")])

    def _read_elements(self, keyword: Keyword) -> None:
        name = keyword["TYPE"].upper()
        element_type = ElementType.named(name)
        if element_type.shape:
            rows, other_nodes = element_type.read(self.deck.data())
            self.scope.elements.append((element_type, rows))
            self.scope.other_nodes.append(other_nodes)
            if DIMENSIONS[element_type.shape] > 1 and len(other_nodes):
                self.mesh.notify(HIGHER_ORDER)
        else:
            rows = np.empty((0, 1), dtype=int)
            self.mesh.left_out.append(name)
        if set_name := keyword.options.get("ELSET"):
            self.scope.set_named("element set", set_name).add([Members(rows[:, 0])])
        if re.match("(C|CG|DC|DCC)AX", name) and name != "CAX4P":  # meshio's name for any quad
            self.mesh.notify("The elements are axisymmetric. To solve on the solid of revolution, "
                             "Coordinates must be axisymmetric.")
