"""Checks the length of a classic netCDF file, since the library reads zeros beyond its end."""

import math
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

_BYTES_OF_TYPES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), start=1))


def check_length(file: Path) -> None:
    """Passes files in the newer format, whose length HDF5 checks."""
    length = file.stat().st_size
    with file.open("rb") as stream:
        magic = stream.read(4)
        if magic.startswith(b"CDF"):
            try:
                needed = _Header(stream, length, version=magic[3]).end_of_data()
            except LookupError:
                raise InputError.damaged("its header has an unknown type or dimension") from None
            if length < needed:
                raise InputError.cut_off(f"it has {length} of its {needed} bytes")


class _Header:
    def __init__(self, stream: BinaryIO, length: int, version: int) -> None:
        self.stream = stream
        self.length = length
        self.count_bytes = 8 if version == 5 else 4
        self.offset_bytes = 4 if version == 1 else 8

    def end_of_data(self) -> int:
        records = self._number(self.count_bytes)
        dimensions = []
        for _ in self._entries():
            self._skip_values(1)  # the name
            dimensions.append(self._number(self.count_bytes))
        self._skip_attributes()

        ends, ends_in_record, record_bytes = [0], [], 0
        for _ in self._entries():
            self._skip_values(1)
            shape = [dimensions[self._number(self.count_bytes)] for _ in self._counted()]
            self._skip_attributes()
            size = self._type_bytes() * math.prod(filter(None, shape))
            self._number(self.count_bytes)  # the size again, which may have overflowed
            end = self._number(self.offset_bytes) + size
            if 0 in shape:  # the dimension of the records
                ends_in_record.append(end)
                record_bytes += size
            else:
                ends.append(end)
        if 0 < records < 256**self.count_bytes - 1:  # the largest number means unknown
            ends += [end + (records - 1) * record_bytes for end in ends_in_record]
        return max(ends)

    def _require(self, count: int) -> None:
        if self.stream.tell() + count > self.length:
            raise InputError.damaged("it ends within its header")

    def _number(self, width: int) -> int:
        self._require(width)
        return int.from_bytes(self.stream.read(width), "big")

    def _counted(self) -> range:
        count = self._number(self.count_bytes)
        self._require(count)
        return range(count)

    def _entries(self) -> range:
        self._number(4)  # the kind of list
        return self._counted()

    def _type_bytes(self) -> int:
        return _BYTES_OF_TYPES[self._number(4)]

    def _skip_values(self, width: int) -> None:
        size = width * len(self._counted())
        self.stream.seek(size + -size % 4, 1)

    def _skip_attributes(self) -> None:
        for _ in self._entries():
            self._skip_values(1)
            self._skip_values(self._type_bytes())
