"""Usage: python3 -I mrock_import FILE [MOST_CELLS]

With status 0, standard output is the mesh in Gmsh's binary format 2.2, and each line of standard
error that starts with "notice: " is for the user. With status 2, standard error says what is wrong.
"""

import sys
import warnings
from pathlib import Path

from .errors import InputError
from .text import one_line

MOST_CELLS = 200_000_000
# By module. Debian's meshio brings NumPy.
PACKAGES = {"meshio": "meshio", "numpy": "meshio", "h5py": "h5py", "netCDF4": "netcdf4"}


def main(arguments: list[str]) -> int:
    try:
        for notice in _convert(arguments):
            print(f"notice: {one_line(notice)}", file=sys.stderr)
        return 0
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        for line in _explain(error):
            print(one_line(line), file=sys.stderr)
        return 2


def _convert(arguments: list[str]) -> list[str]:
    """Writes the mesh, and gives the notices."""
    if len(arguments) not in (1, 2) or not all(text.isdecimal() for text in arguments[1:]):
        raise InputError("expected a mesh file, and optionally the largest number of cells")
    from . import formats, gmsh, groups  # here, so that a missing NumPy gets a message

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.filterwarnings("error", "string or file could not be read")  # from NumPy
        mesh = formats.read(Path(arguments[0]), int(arguments[1]) if arguments[1:] else MOST_CELLS)
        cells, physical_groups = groups.make_groups(mesh)
        gmsh.write(sys.stdout.buffer, mesh.points, cells, physical_groups)
    return mesh.notices


def _explain(error: Exception) -> tuple[str, ...]:
    if isinstance(error, InputError):
        return error.args
    if isinstance(error, ImportError):
        if error.name in PACKAGES:
            return (f"this format needs the Python module {error.name}",
                    f"Install it: sudo apt install python3-{PACKAGES[error.name]}")
        return (f"a Python module cannot be loaded: {error}",)
    if isinstance(error, MemoryError):
        return ("there is not enough memory to read the mesh",)
    if isinstance(error, OSError) and (error.errno or 0) > 0:  # netCDF's numbers are negative
        return (f"cannot read the file: {error.strerror}",)
    # The libraries raise errors of any type on a damaged file.
    detail = getattr(error, "strerror", None) or error
    if isinstance(error, KeyError):
        detail = f"missing: {error}"
    return InputError.damaged(str(detail)[:200]).args
