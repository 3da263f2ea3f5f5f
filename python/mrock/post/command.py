"""What all commands share: their errors, their exit status and their kinds of argument."""

import argparse
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(Exception):
    """A mistake that the user can mend. The command ends with status 2."""


class RunError(Exception):
    """A failure of a program that the command has started. The command ends with status 1."""


def make_parser(name: str, description: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=f"mrock-{name}",
        description=description,
        epilog="The exit status is 0 for success, 2 for bad input and 1 for a run that failed.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


@contextmanager
def reporting_errors(parser: argparse.ArgumentParser) -> Iterator[None]:
    """Turns the errors that a user may meet into a short message and an exit status."""
    try:
        yield
    except InputError as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        parser.exit(2, f"{parser.prog}: {place}{error.strerror or error}\n")
    except RunError as error:
        parser.exit(1, f"{parser.prog}: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, f"{parser.prog}: interrupted\n")


def report_progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def positive_number(text: str) -> float:
    """An argument such as 0.25, 1e-3 or 1/64."""
    numerator, slash, denominator = text.partition("/")
    try:
        number = float(numerator) / float(denominator if slash else 1)
    except (ValueError, ZeroDivisionError):
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive number")
    return number


def whole_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"'{text}' is not one of 0, 1, 2, ...")
    return int(text)
