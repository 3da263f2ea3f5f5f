"""Steps through the lines and the arrays of a legacy VTK file."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import from_bytes, from_text
from .errors import InputError
from .text import decode, quote

TYPES = {"char": "i1", "signed_char": "i1", "unsigned_char": "u1", "short": "i2",
         "unsigned_short": "u2", "int": "i4", "unsigned_int": "u4", "long": "i8",
         "unsigned_long": "u8", "vtkidtype": "i4", "float": "f4", "double": "f8",
         "vtktypefloat32": "f4", "vtktypefloat64": "f8",
         **{f"vtktype{sign}int{8 * size}": f"{sign or 'i'}{size}"
            for sign in ("", "u") for size in (1, 2, 4, 8)}}
_LINE = re.compile(rb"\s*([^\n]*)\n?")
_COMPONENT_NAMES = re.compile(rb"COMPONENT_NAMES[ \r]*\n")
_BLANK_LINE = re.compile(rb"\n[ \t\r]*\n")


class Cursor:
    def __init__(self, data: bytes) -> None:
        header = re.match(rb"[^#]*#[^\n]*\n(?:[^\n]*\n)?\s*(ASCII|BINARY)\s", data, re.I)
        if not header:
            raise InputError.damaged("its third line is not ASCII or BINARY")
        self.data = data
        self.position = header.end()
        self.is_binary = header[1].upper() == b"BINARY"
        self._components = 1  # of the last array

    def words(self) -> list[str]:
        """Those of the next line that has any, apart from metadata. At the end there are none."""
        while line := _LINE.match(self.data, self.position):
            self.position = line.end()
            words = decode(line[1]).split()
            if words != ["METADATA"]:
                break
            if names := _COMPONENT_NAMES.match(self.data, self.position):
                self.position = names.end()
                self._skip_lines(self._components, "the names of components")  # some are blank
            end = _BLANK_LINE.search(self.data, self.position - 1)
            self.position = end.end() if end else len(self.data)
        return words

    def words_if(self, keyword: str) -> list[str]:
        """The words of the next line if it starts with the keyword. If not, the line stays."""
        start = self.position
        words = self.words()
        if words and words[0].upper() == keyword:
            return words
        self.position = start
        return []

    def array(self, tuples: int, kind: str, what: str, components: int = 1) -> NDArray[Any]:
        self._components, count = components, components * tuples
        dtype = np.dtype(">" + self._code(kind))
        if self.is_binary:
            values = from_bytes(self.data, self.position, count, dtype, what)
            self.position += values.nbytes
            return values
        start = self.position
        self._skip_words(count, what)
        return from_text(self.data[start:self.position], float if dtype.kind == "f" else int, what)

    def skip(self, tuples: int, kind: str, what: str, components: int = 1) -> None:
        count, kind = components * tuples, kind.lower()
        is_text = kind in ("string", "utf8_string")
        if is_text and self.is_binary:
            self._skip_binary_strings(count, what)
        elif is_text or kind == "variant":
            self._skip_lines(count, what)
        elif not self.is_binary:
            self._skip_words(count, what)
        elif kind == "bit":
            self.array((count + 7) // 8, "char", what)
        else:
            self.array(count, kind, what)
        self._components = components

    @staticmethod
    def _code(kind: str) -> str:
        if kind.lower() not in TYPES:
            raise InputError.damaged(f"{quote(kind)} is no type of VTK")
        return TYPES[kind.lower()]

    def _skip_words(self, count: int, what: str) -> None:
        while count != 0:
            self._expect_more(what, count)
            size = min(32 * count, 1 << 22)
            window = self.data[self.position:self.position + size + 1].ljust(size + 1)
            is_blank = np.frombuffer(window, np.uint8) <= ord(" ")
            ends = np.flatnonzero(~is_blank[:-1] & is_blank[1:])[:count]
            count -= len(ends)
            self.position += size if count else int(ends[-1]) + 1

    def _skip_lines(self, count: int, what: str) -> None:
        for _ in range(count):
            self._expect_more(what, count)
            self.position = self.data.find(b"\n", self.position) + 1 or len(self.data)

    def _skip_binary_strings(self, count: int, what: str) -> None:
        """Two bits tell how many bytes hold the length of each."""
        for _ in range(count):
            self._expect_more(what, count)
            width = 8 >> (self.data[self.position] >> 6)
            header = int.from_bytes(self.data[self.position:self.position + width], "big")
            self.position += width + header % (1 << (8 * width - 2))

    def _expect_more(self, what: str, count: int) -> None:
        if count < 0 or self.position >= len(self.data):
            raise InputError.damaged(f"{what} is shorter than announced")
