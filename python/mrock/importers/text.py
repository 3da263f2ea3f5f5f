"""Text from files, and text for messages."""

import re
from collections.abc import Iterable


def decode(raw: bytes) -> str:
    """The text up to the first zero byte, in UTF-8 or else in Latin-1."""
    raw = raw.partition(b"\0")[0]
    try:
        return raw.decode().strip()
    except UnicodeDecodeError:
        return raw.decode("latin-1").strip()


def one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)


def quote(text: str) -> str:
    return f"'{text}'" if len(text) <= 80 else f"'{text[:77]}...'"


def listing(names: Iterable[str]) -> str:
    """The first few of the distinct names."""
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(map(quote, distinct[:8]))
    return shown if len(distinct) <= 8 else f"{shown} and {len(distinct) - 8} more"
