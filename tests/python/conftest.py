"""These tests take the module from the build that has the program."""

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "system"))
PACKAGES = Path(os.environ.get("MROCK", Path(__file__).parents[2] / "build/mrock")).parent/"python"
sys.path.insert(0, str(PACKAGES))
os.environ["PYTHONPATH"] = str(PACKAGES)
