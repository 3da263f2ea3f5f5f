"""Small problems with known solutions."""

import subprocess
import sys

import mrock

#: u = exp(-k pi^2 t) sin(pi x), until something is changed.
ROD = """
set Constants = k=1, c=1, q=0, n=100
subsection Mesh
  set Shape          = line
  set Cells per side = n
end
subsection Equation
  set Capacity      = c
  set Conductivity  = k
  set Source        = q
  set Initial value = sin(pi*x)
end
subsection Boundary all
  set Value = 0
end
subsection Time
  set End time = 0.2
end
subsection Output
  set Probes = 0.5; 0.25
end
"""

#: An insulated square, whose heat is the integral of its source.
TILE = """
set Constants = q=1, c=1
subsection Mesh
  set Shape          = square
  set Cells per side = 8
end
subsection Equation
  set Capacity = c
  set Source   = q
end
"""


def rod(settings=None, **options):
    return mrock.Simulation.from_text(ROD, settings=settings, **options)


def tile(settings=None, **options):
    return mrock.Simulation.from_text(TILE, settings=settings, **options)


def python(*arguments, launcher=(), **keywords):
    result = subprocess.run([*launcher, sys.executable, *arguments], capture_output=True, text=True,
                            timeout=300, **keywords)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout
