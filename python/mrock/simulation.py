"""The class through which a problem is solved and stepped."""

import functools
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from .arguments import Integers, Reals, entry_text, number, numbers, reals, vector
from .errors import InputError
from .mesh import Mesh
from .result import Result, make_result

Path = str | os.PathLike[str]


class Simulation:
    """A problem from a parameter file, which can be solved many times or advanced step by step.

    `constants` replace those that the file defines, and `settings` any entries, by names such as
    "Time/End time". `mesh` takes the place of the file's. `fields` names nodal fields that
    formulas may use, each with the number that it is until `set_field` is called. `comm` is a
    communicator of mpi4py; all its ranks make the same calls, and get the same whole arrays.
    `threads` is by default OMP_NUM_THREADS, or else all cores.

    Bad input raises InputError, and a run that fails RunError. A copy by pickle is at the start.
    """

    def __init__(self, file: Path, constants: Mapping[str, float] | None = None,
                 settings: Mapping[str, object] | None = None, *, mesh: Mesh | None = None,
                 fields: Mapping[str, float] | None = None, comm: Any = None,
                 threads: int | None = None, _text: str | None = None) -> None:
        if not isinstance(mesh, Mesh | None):
            raise InputError("mesh must be an mrock.Mesh, such as mrock.Mesh(points, cells)")
        if threads is not None and not (isinstance(threads, int | np.integer) and threads > 0):
            raise InputError(f"threads must be a whole number of at least 1, and is {threads}")
        if "\n" in os.fsdecode(file):
            raise InputError("this takes the name of a file; from_text takes its text")
        if comm is not None and not (hasattr(comm, "py2f") and comm):
            raise InputError("comm must be a communicator of mpi4py that this rank belongs to")
        self._mesh = mesh
        self._constants = numbers(constants, "constant")
        self._has_nodal_values = False
        self._comm = comm
        self._copy = functools.partial(Simulation, os.path.abspath(file), settings=settings,
                                       mesh=mesh, fields=fields, threads=threads, _text=_text)
        self._session = _core.Session(
            os.fsencode(file), _text,
            [f"{name}={entry_text(value)}" for name, value in (settings or {}).items()],
            self._constants, numbers(fields, "field"), mesh.gmsh if mesh else None,
            mesh.points[:, 0].tolist() if mesh and not mesh.gmsh else [],
            None if comm is None else comm.py2f(), threads or 0)

    @classmethod
    def from_text(cls, text: str, constants: Mapping[str, float] | None = None,
                  settings: Mapping[str, object] | None = None, **options: Any) -> "Simulation":
        """The same from the text of a parameter file. Its paths start at the working directory."""
        return cls("text", constants, settings, _text=text, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._comm is not None or self._has_nodal_values:
            raise TypeError("a Simulation with a communicator or a nodal field cannot be pickled")
        return self._copy, (self._constants,)

    def solve(self, constants: Mapping[str, float] | None = None, times: ArrayLike | None = None,
              output: Path | None = None) -> Result:
        """Runs from the start to the end, with these constants for this run alone.

        The result has a row for each of `times`, or else for each step. A time beyond End time
        moves that. With `output`, it writes the program's files into that directory.
        """
        wanted = None if times is None else vector(times, "times")
        tables, summary, notices = self._session.solve(
            numbers(constants, "constant"), wanted, None if output is None else os.fsencode(output))
        return make_result(tables, summary, self._mesh_notices() + notices, wanted)

    def reset(self) -> None:
        """Goes back to the start. What `set_constant` has set stays."""
        self._session.reset()

    def step(self) -> float:
        """Takes one step, and returns the time that it has reached."""
        self._session.step()
        return self.time

    def advance_to(self, time: float) -> None:
        """Steps to this time, or until Stop when holds. One beyond End time moves that."""
        self._session.advance_to(number(time, "the time"))

    @property
    def time(self) -> float:
        """The time that the run has reached."""
        return self._session.time()

    @property
    def finished(self) -> bool:
        """Whether the run is at its End time, or Stop when has come true."""
        return self._session.finished()

    @property
    def notices(self) -> list[str]:
        """What the run has had to say so far."""
        return self._mesh_notices() + self._session.notices()

    def set_constant(self, name: str, value: float) -> None:
        """Changes a constant from now on. The solution keeps its values."""
        change = numbers({name: value}, "constant")
        self._session.set_constant(name, change[name])
        self._constants |= change

    @property
    def points(self) -> Reals:
        """The coordinates of the vertices of the present mesh, with the shape (n, dimension)."""
        dimension, points, _ = self._session.mesh()
        return points.reshape(-1, dimension)[self._order(len(points)//dimension)]

    @property
    def cells(self) -> Integers:
        """The corners of its simplices, as rows of `points`. Other cells are cut into those."""
        dimension, points, cells = self._session.mesh()
        positions = np.argsort(self._order(len(points)//dimension))
        return positions[cells].reshape(-1, dimension + 1)

    @property
    def field_names(self) -> list[str]:
        """Those of the unknowns: u, or the species, or the variables of an ODE."""
        return self._session.field_names()

    def field(self, name: str | None = None) -> Reals:
        """A copy of the values at `points`. The name is needed if there are several unknowns."""
        values = self._session.field(self._name(name))
        return values[self._order(len(values))]

    def set_field(self, values: ArrayLike, name: str | None = None) -> None:
        """Sets an unknown, or one of `fields`, to these values at `points`, or to one number."""
        name = self._name(name)
        own = vector(values, f"the field {name}")
        if np.ndim(values) == 0:
            own = np.repeat(own, len(self._session.field(name)))
        self._session.set_field(name, own[np.argsort(self._order(len(own)))])
        self._has_nodal_values |= name not in self.field_names

    def evaluate(self, points: ArrayLike, name: str | None = None) -> Reals:
        """The values of a field at points of the shape (m, dimension), or (m,) on a line."""
        own = reals(points, "points")
        if own.ndim > 2:
            raise InputError(f"points must have one or two axes, and has the shape {own.shape}")
        if own.ndim < 2:
            own = own.reshape((-1, 1) if self._dimension == 1 else (1, -1))
        if own.size and own.shape[1] != self._dimension:
            raise InputError(f"points must have the shape (m, {self._dimension}), for its "
                             f"coordinates, and has the shape {own.shape}")
        return self._session.evaluate(self._name(name), own.tolist())

    @functools.cached_property
    def _dimension(self) -> int:
        return self._session.mesh()[0]

    def _mesh_notices(self) -> list[str]:
        return self._mesh.notices if self._mesh else []

    def _name(self, name: str | None) -> str:
        names = self.field_names if name is None else [str(name)]
        if len(names) > 1:
            raise InputError(f"name one of the fields: {', '.join(names)}")
        return names[0]

    def _order(self, count: int) -> Integers:
        """The core's number of each vertex. It sorts them by their coordinates, last one first."""
        if self._mesh is None or len(self._mesh.points) != count:
            return np.arange(count)
        return np.argsort(np.lexsort(self._mesh.points.T))
