"""Chooses the reader by the file's extension, and checks that the file starts as it should."""

import importlib
import re
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError
from .mesh import Mesh
from .text import decode, quote


@dataclass(frozen=True)
class Format:
    title: str
    signature: bytes  # a pattern for the start of the file
    extensions: tuple[str, ...] = ()
    reader: str = ""  # a module, which is loaded only when needed, as are its libraries
    remedy: str = ""


HDF5 = rb"\x89HDF"
EXODUS = (".e", ".exo", ".ex2", ".g", ".gen", ".exii")
UNSTRUCTURED = "Save it from ParaView as one .vtu file, after the filter Merge Blocks."

# The most telling signatures come first.
FORMATS = (
    Format("a MED file", HDF5, (".med", ".rmed"), "med",
           "Name it .med, or .exo if it is an Exodus file."),
    Format("an Exodus file", rb"CDF[\x01\x02\x05]|" + HDF5, EXODUS, "exodus"),
    Format("a binary Medit file", rb"\x01\0\0\0[\x01-\x04]\0\0\0|\0\0\0\x01\0\0\0[\x01-\x04]",
           (".meshb",), "medit"),
    Format("a legacy VTK file", rb"\s*#\s*vtk\s+DataFile", (".vtk",), "vtk_legacy"),
    Format("a VTU file", rb"\s*<.*<UnstructuredGrid", (".vtu",), "vtu"),
    Format("a VTK file with no unstructured grid", rb"(?=\s*<).*<VTKFile[^>]*>\s*<\w+[\s>]",
           remedy=UNSTRUCTURED),
    Format("a Gmsh file", rb"\s*\$MeshFormat", (".msh",)),
    Format("an MFEM mesh", rb"MFEM ", remedy="Save it from MFEM as a .vtk file."),
    Format("compressed with gzip", rb"\x1f\x8b", remedy="Unpack it with gunzip."),
    Format("a Git LFS pointer", rb"version https://git-lfs", remedy="Fetch it with git lfs pull."),
    Format("a Medit file", rb"(?:[ \t\r]*(?:#[^\n]*)?\n)*[ \t]*(?:MeshVersionFormatted|Dimension)",
           (".mesh",), "medit"),
    Format("an Abaqus file", rb"(?=[^\0]*\Z)(?:.*[\r\n])?[ \t]*\*[*a-z]", (".inp",),
           "abaqus.reader"),
)


def read(file: Path, most_cells: int) -> Mesh:
    known = {name: entry for entry in FORMATS if entry.reader for name in entry.extensions}
    expected = known.get(file.suffix.lower())
    if expected is None:
        raise InputError(f"the extension {quote(file.suffix)} is none of {' '.join(known)}")
    _check_start(_start_of(file), expected)
    mesh = Mesh(most_cells)
    importlib.import_module(f".{expected.reader}", __package__).read(file, mesh)
    return mesh


def _start_of(file: Path) -> bytes:
    if file.exists() and not file.is_file():
        raise InputError("this is a directory, a pipe or a device, not a file")
    with file.open("rb") as stream:
        return stream.read(16384).removeprefix(b"\xef\xbb\xbf")


def _check_start(start: bytes, expected: Format) -> None:
    if not start.strip():
        raise InputError("the file is empty")
    found = [entry for entry in FORMATS if re.match(entry.signature, start, re.I | re.S)]
    if expected in found:
        return
    if found:
        title = "an HDF5 file" if found[0].signature == HDF5 else found[0].title
        raise InputError(f"this is {title}, not {expected.title} as its extension says",
                         found[0].remedy or f"Give it the extension {found[0].extensions[0]}.")
    line = decode(start.strip().splitlines()[0])
    shown = quote(line) if line and line.isprintable() else "binary data"
    raise InputError(f"this is not {expected.title}, or it is cut off: it starts with {shown}")
