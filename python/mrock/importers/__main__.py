"""Starts the command from this directory, or from a zip of its files, under any name."""

import importlib
import os
import sys
import types

if not __package__:
    # Python has put the directory itself on the path, where its modules would hide others.
    package = types.ModuleType("mrock_import")
    package.__path__ = [os.path.dirname(__file__)]
    sys.path = [entry for entry in sys.path if entry not in package.__path__]
    sys.modules[package.__name__] = package

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count against a cap on memory
os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"  # locks fail on some network file systems
sys.exit(importlib.import_module("mrock_import.command").main(sys.argv[1:]))
