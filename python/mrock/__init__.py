"""Heat and reaction-diffusion problems, solved by mROCK2. Start with `Simulation`.

`mrock.post` reads and plots the files of a run, and `mrock.importers` converts meshes.
"""

from ._core import version as __version__
from .errors import InputError, RunError
from .mesh import Mesh
from .result import Result
from .simulation import Simulation

__all__ = ["InputError", "Mesh", "Result", "RunError", "Simulation", "__version__"]
