"""Tables of results, as text that is also Markdown, and as CSV."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path

#: A row, by the headings of its columns. None leaves a cell empty.
Row = Mapping[str, str | float | None]


def as_text(rows: Sequence[Row]) -> str:
    """Words are aligned to the left, and numbers to the right. A row may lack some columns."""
    columns = []
    for heading in dict.fromkeys(heading for row in rows for heading in row):
        values = [row.get(heading) for row in rows]
        cells = _formatted(values)
        width = max(3, len(heading), *map(len, cells))
        if any(isinstance(value, str) for value in values):
            columns.append([text.ljust(width) for text in (heading, "-" * width, *cells)])
        else:
            rule = "-" * (width - 1) + ":"
            columns.append([text.rjust(width) for text in (heading, rule, *cells)])
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*columns))


def write_csv(rows: Sequence[Row], path: Path) -> None:
    """Numbers keep their full precision."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def _formatted(values: Sequence[str | float | None]) -> list[str]:
    """The real numbers of a column share one notation."""
    sizes = [abs(value) for value in values if isinstance(value, float) and value != 0]
    notation = ".3f" if all(0.1 <= size < 1000 for size in sizes) else ".2e"
    return [
        "" if value is None else format(value, notation if isinstance(value, float) else "")
        for value in values
    ]
