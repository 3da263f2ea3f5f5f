"""Steps through the keywords and the lines of data of a file, and of those that it includes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..text import decode, quote

DEEPEST_INCLUDE = 16
MOST_INCLUDES = 1000
# Abaqus lets a keyword be shortened, and CalculiX passes over an S at its end.
_SPELLINGS = {f"{name}S"[:length]: name
              for name in ("NODE", "ELEMENT", "NSET", "ELSET", "SURFACE", "INCLUDE", "SOLIDSECTION")
              for length in range(4, len(name) + 2)}
_FIELD = re.compile(r'(?:"[^"]*"|[^,])+')


def fields_of(line: str) -> list[str]:
    """The fields that are not blank. Quotes protect commas, and are dropped."""
    fields = _FIELD.findall(line) if '"' in line else line.split(",")
    return [field.strip().replace('"', "") for field in fields if field.strip()]


def reals_of(line: str) -> list[float]:
    """A blank field is zero, and an exponent may have Fortran's D."""
    try:
        return list(map(float, line.split(",")))
    except ValueError:
        return [float(field.upper().replace("D", "E").replace(" ", "") or 0)
                for field in line.rstrip(",").split(",")]


@dataclass(frozen=True)
class Keyword:
    name: str  # in upper case and without blanks, as are the names of the options
    options: dict[str, str]

    @staticmethod
    def parse(line: str) -> "Keyword":
        fields = [field.partition("=") for field in fields_of(line)]
        (name, _), *options = [("".join(key.upper().split()), value.strip())
                               for key, _, value in fields]
        return Keyword(_SPELLINGS.get(name[1:], name[1:]), dict(options))

    def __getitem__(self, option: str) -> str:
        if not self.options.get(option):
            raise InputError(f"*{self.name} lacks the option {option}")
        return self.options[option]


class Deck:
    def __init__(self, file: Path) -> None:
        self.line = ""  # the last one that was read
        self.last_character = "\n"  # of that line, with its line break if it has one
        self._main = self._file = file
        self._number = self._includes = 0
        self._lines = self._read(file, 0)
        self._pending = ""

    def place(self) -> str:
        where = "" if self._file == self._main else f" of {quote(self._file.name)}"
        return f"line {self._number}{where}"

    def keywords(self) -> Iterator[Keyword]:
        """Data that were not asked for are skipped."""
        while True:
            for _ in self.data():
                pass
            line, self._pending = self._pending, ""
            if not line:
                return
            yield Keyword.parse(line)

    def data(self) -> Iterator[str]:
        """The lines up to the next keyword."""
        if not self._pending:
            for line in self._lines:
                if line[0] == "*":
                    self._pending = line
                    return
                yield line

    def _read(self, file: Path, depth: int) -> Iterator[str]:
        """The lines without comments, with continued keywords joined and with includes in place."""
        start = ""  # of a keyword that may go on
        with file.open(encoding="latin-1") as stream:
            for number, raw in enumerate(stream, start=1):
                line = raw.strip() if raw.isascii() else decode(raw.encode("latin-1"))
                line = line.lstrip("\ufeff\x1a")
                if not line or line.startswith("**"):
                    continue
                # Some writers end a keyword with a comma, and then go on with data.
                if start and line[0] != "*" and re.search(r"=|^(generate|internal)\b", line, re.I):
                    line = start + line
                elif start:
                    yield from self._expand(start, file, depth)
                start = ""
                self._file, self._number, self.line = file, number, line
                self.last_character = raw[-1]
                if line[0] != "*":
                    yield line
                elif line[-1] == ",":
                    start = line
                else:
                    yield from self._expand(line, file, depth)
        if start:
            yield from self._expand(start, file, depth)

    def _expand(self, line: str, file: Path, depth: int) -> Iterator[str]:
        """A keyword, and the lines of the file that it names."""
        keyword = Keyword.parse(line)
        if keyword.name != "INCLUDE":
            yield line
            if keyword.name not in ("NODE", "ELEMENT") or "INPUT" not in keyword.options:
                return
        self._includes += 1
        if depth >= DEEPEST_INCLUDE or self._includes > MOST_INCLUDES:
            raise InputError("the files include each other in a circle, or too many others")
        name = keyword["INPUT"].replace("\\", "/")
        for folder in self._main.parent, file.parent:
            if (folder / name).is_file():
                yield from self._read(folder / name, depth + 1)
                return
        raise InputError(f"the included file {quote(name)} is not found")
