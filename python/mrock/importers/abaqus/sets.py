"""Reads the definitions of sets and surfaces."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..text import quote
from .deck import Keyword, fields_of, reals_of
from .scope import Kind, Members, Scope


class SetReader:
    def __init__(self, instances: dict[str, Scope]) -> None:
        self.instances = instances
        self.undefined: list[str] = []  # names that sets refer to
        self.unsupported: list[str] = []  # names of surfaces
        self._postponed: list[tuple[Scope, Keyword, list[str]]] = []
        self._sections = 0

    def read_set(self, scope: Scope, keyword: Keyword, lines: Iterable[str]) -> None:
        kind: Kind = "node set" if keyword.name == "NSET" else "element set"
        instance = keyword.options.get("INSTANCE", "").upper()
        if not self.instances and scope.nodes:
            instance = ""  # left over from an assembly; CalculiX passes over it too
        if instance and instance not in self.instances:
            raise InputError(f"the instance {quote(keyword['INSTANCE'])} is not defined")
        if any(option.startswith("GEN") for option in keyword.options):
            members = [Members(_range(line), instance, _face(kind)) for line in lines]
        elif kind == "node set" and "ELSET" in keyword.options:
            members = self._resolve(scope, "element set", [keyword["ELSET"]], instance)
        else:
            names = (field for line in lines for field in fields_of(line))
            members = self._resolve(scope, kind, names, instance)
        defined = scope.set_named(kind, keyword[keyword.name])
        defined.add(members)
        defined.is_internal = "INTERNAL" in keyword.options

    def postpone(self, scope: Scope, keyword: Keyword, lines: Iterable[str]) -> None:
        """Surfaces and sections may come before the sets that they name."""
        self._postponed.append((scope, keyword, list(lines)))

    def catch_up(self) -> None:
        for scope, keyword, lines in self._postponed:
            if keyword.name == "SURFACE":
                self._read_surface(scope, keyword, lines)
            else:
                members = self._resolve(scope, "element set", [keyword["ELSET"]])
                self._sections += 1
                scope.set_named("material", keyword["MATERIAL"]).add(
                    replace(entry, section=self._sections) for entry in members)
        self._postponed = []

    def _read_surface(self, scope: Scope, keyword: Keyword, lines: list[str]) -> None:
        rows = filter(None, map(fields_of, lines))
        name, options = keyword["NAME"], keyword.options
        kind = options.get("TYPE", "ELEMENT").upper()
        if "CROP" in options or kind not in ("ELEMENT", "NODE") or (
                options.get("COMBINE", "UNION").upper() != "UNION"):
            self.unsupported.append(name)
        elif "COMBINE" in options:
            members = self._resolve(scope, "surface", (field for row in rows for field in row))
            scope.set_named("surface", name).add(members)
        elif kind == "NODE":
            members = self._resolve(scope, "node set", (row[0] for row in rows))
            scope.set_named("node surface", name).add(members)
        else:
            by_face = defaultdict(list)
            for line in lines:
                row = fields_of(line)
                if line[0] != ",":
                    by_face[(*row, "FREE")[1].upper()].append(row[0])
                else:  # no set stands for all elements
                    owners = ["", *(() if scope.name else self.instances)]
                    scope.set_named("surface", name).add(
                        Members(range(2**62), owner, (*row, "FREE")[0].upper()) for owner in owners)
            for face, names in by_face.items():
                members = self._resolve(scope, "element set", names, for_surface=True)
                scope.set_named("surface", name).add(replace(entry, face=face) for entry in members)

    def _resolve(self, scope: Scope, kind: Kind, names: Iterable[str], instance: str = "",
                 for_surface: bool = False) -> list[Members]:
        """Each name is a number or a set, perhaps after the name of an instance and a dot."""
        numbers = defaultdict(list)
        members: list[Members] = []
        for full_name in names:
            owner, name = instance, full_name.upper()
            if "." in name and (kind, name) not in scope.sets:
                prefix, _, rest = name.removeprefix("ASSEMBLY.").rpartition(".")
                owner, name = (prefix, rest) if prefix in self.instances else (owner, name)
            if name.isdecimal():
                numbers[owner].append(int(name))
            elif found := self.instances.get(owner, scope).sets.get((kind, name)):
                members += [replace(entry, instance=owner) if owner else entry
                            for entry in found.members]
                found.is_hidden |= for_surface and found.is_internal
            else:
                self.undefined.append(full_name)
        return members + [Members(np.array(own), owner, _face(kind))
                          for owner, own in numbers.items()]


def _face(kind: Kind) -> str:
    return "NODES" if kind == "node set" else ""


def _range(line: str) -> range:
    first, last, step, *_ = [*map(int, reals_of(line)), 0, 0]
    if step < 0 or (last or first) < first:
        raise InputError(f"GENERATE needs ascending numbers, but found {quote(line)}")
    return range(first, (last or first) + 1, step or 1)
