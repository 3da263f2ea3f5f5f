"""Reads VTU files. meshio decodes the arrays, but only those that are needed.

Its own walk through the file fails on arrays of strings, and on the padded offsets of ParaView's
raw appended data. It also takes appended data that are cut off.
"""

import base64
import lzma
import re
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from meshio.vtu._vtu import VtuReader, vtu_to_numpy_type
from numpy.typing import NDArray

from .arrays import from_bytes, from_text
from .cells import joined
from .errors import InputError
from .mesh import Mesh
from .text import quote
from .vtk_ghosts import MARKS, Arrays
from .vtk_grid import Grid, add_grid, is_needed

COMPRESSORS = (None, "vtkZLibDataCompressor", "vtkLZMADataCompressor")


def read(file: Path, mesh: Mesh) -> None:
    root, appended = _parse(file.read_bytes())
    pieces = [piece for piece in root.iter("Piece") if _count(piece, "NumberOfCells")]
    mesh.check_announced(sum(_count(piece, "NumberOfCells") for piece in pieces), "cells")
    decoder = _Decoder(root, appended)
    if grids := [_read_piece(piece, decoder) for piece in pieces]:
        add_grid(_join(grids), mesh, in_pieces=len(grids) > 1)


def _parse(data: bytes) -> tuple[Element, bytes]:
    """The XML, and the appended data, which need not be valid in XML."""
    appended = b""
    if opening := re.search(rb"<AppendedData[^>]*>\s*_", data):
        end = data.rfind(b"</AppendedData>")
        if end < opening.end():
            raise InputError.cut_off("it ends within its appended data")
        data, appended = data[:opening.end()] + data[end:], data[opening.end():end]
    if b"<!ENTITY" in data:
        raise InputError("the file defines XML entities, which no VTU file needs")
    try:
        return ElementTree.fromstring(data.strip()), appended
    except ElementTree.ParseError as error:
        raise InputError.damaged(f"its XML is not valid ({error})") from None


def _count(element: Element, key: str, default: str = "") -> int:
    text = element.get(key, "").strip() or default
    if not text.isdecimal():
        raise InputError.damaged(f"the {key} of a {element.tag} is {quote(text)}, and no count")
    return int(text)


def _type_named(name: str) -> Any:
    if name not in vtu_to_numpy_type:
        raise InputError.damaged(f"{quote(name)} is no type of VTK")
    return vtu_to_numpy_type[name]


class _Decoder:
    def __init__(self, root: Element, appended: bytes) -> None:
        self.reader = VtuReader.__new__(VtuReader)  # its constructor would read the whole file
        self.reader.header_type = root.get("header_type", "UInt32")
        self.reader.byte_order = root.get("byte_order")
        self.reader.compression = root.get("compressor") or None
        order = ">" if self.reader.byte_order == "BigEndian" else "<"
        self.header = _type_named(self.reader.header_type).newbyteorder(order)
        self.appended = appended
        self.is_raw = root.find("AppendedData[@encoding='raw']") is not None
        self.offsets = {_count(array, "offset", "0") for array in root.iter()}

    def read(self, array: Element | None, what: str, count: int) -> NDArray[Any]:
        if array is None:
            raise InputError.damaged(f"it has no {what}")
        dtype = _type_named(array.get("type", ""))
        form = array.get("format", "ascii")
        # ParaView puts keys of information among the text.
        text = "".join([array.text or "", *(child.tail or "" for child in array)]).encode()
        if form == "ascii":
            values = from_text(text, int if dtype.kind in "iu" else float, f"the array {what}")
        else:
            text = self._appended(_count(array, "offset")) if form == "appended" else text
            try:
                values = self._decode(b"".join(text.split()), dtype)
            except (IndexError, ValueError, zlib.error, lzma.LZMAError):
                raise InputError.damaged(f"the array {what} cannot be decoded") from None
        if len(values) != count:
            raise InputError.damaged(f"the array {what} has {len(values)} numbers, not {count}")
        return values

    def _decode(self, text: bytes, dtype: Any) -> NDArray[Any]:
        if self.reader.compression not in COMPRESSORS:
            raise InputError(f"the compression {quote(self.reader.compression)} is not supported",
                             "Save the file with ZLib or LZMA, or without compression.")
        if self.reader.compression:
            return np.asarray(self.reader.read_compressed_binary(text, dtype))
        return np.asarray(self.reader.read_uncompressed_binary(text, dtype))

    def _appended(self, start: int) -> bytes:
        """One array, in base 64 as if it stood within its element."""
        end = min((offset for offset in self.offsets if offset > start), default=None)
        data = self.appended[start:end]
        if not self.is_raw:
            return data
        first = int(from_bytes(data, 0, 1, self.header, "an appended array")[0])
        split = self.header.itemsize * (3 + first) if self.reader.compression else 0
        return base64.b64encode(data[:split]) + base64.b64encode(data[split:])


def _read_piece(piece: Element, decoder: _Decoder) -> Grid:
    count = _count(piece, "NumberOfCells")

    def of_cells(name: str, length: int) -> NDArray[Any]:
        return decoder.read(piece.find(f"Cells/*[@Name='{name}']"), name, length).astype(int)

    def data(tag: str, length: int) -> Arrays:
        return {array.attrib["Name"]: decoder.read(array, quote(array.attrib["Name"]), length)
                for array in piece.iterfind(f"{tag}/DataArray")
                if is_needed(array.get("Name", ""), of_cells=tag == "CellData")
                and array.get("type") in vtu_to_numpy_type
                and _count(array, "NumberOfComponents", "1") == 1}

    array = piece.find("Points/DataArray")
    width = 3 if array is None else _count(array, "NumberOfComponents", "3")
    if not 1 <= width <= 3:
        raise InputError.damaged(f"its points have {width} coordinates")
    point_count = _count(piece, "NumberOfPoints")
    points = decoder.read(array, "points", width * point_count)
    offsets = np.append(0, of_cells("offsets", count))
    return Grid(points.reshape(-1, width), of_cells("types", count), offsets,
                of_cells("connectivity", offsets[-1]), data("CellData", count),
                data("PointData", point_count))


def _join(grids: list[Grid]) -> Grid:
    first_points = np.cumsum([0] + [len(grid.points) for grid in grids])
    return Grid(np.concatenate([grid.points for grid in grids]),
                joined(grid.types for grid in grids),
                np.append(0, np.cumsum(joined(np.diff(grid.offsets) for grid in grids))),
                joined(grid.connectivity + first for grid, first in zip(grids, first_points)),
                _join_data([(grid.cell_data, len(grid.types)) for grid in grids]),
                _join_data([(grid.point_data, len(grid.points)) for grid in grids]))


def _join_data(pieces: list[tuple[Arrays, int]]) -> Arrays:
    """A piece that lacks an array of marks has nothing marked. Other arrays must be in all."""
    names = dict.fromkeys(name for arrays, _ in pieces for name in arrays)
    return {name: np.concatenate([arrays.get(name, np.zeros(count, dtype=np.uint8))
                                  for arrays, count in pieces])
            for name in names if name in MARKS or all(name in arrays for arrays, _ in pieces)}
