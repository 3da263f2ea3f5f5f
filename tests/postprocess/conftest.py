"""Small problems with known solutions. The tests take the program from MROCK."""

import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[2] / "postprocess"))  # has the released names


@pytest.fixture
def decay(tmp_path):
    """y = exp(-3 t) and z = 1 - y."""
    file = tmp_path / "decay.prm"
    file.write_text("""
        subsection ODE
          set Variables     = y, z
          set Initial value = 1; 0
          set Fast          = -2*y; 2*y
          set Slow          = -y; y
        end
        subsection Time
          set Relative tolerance = 1e-3
          set Absolute tolerance = 1e-3/50
        end
    """)
    return file


@pytest.fixture
def cooling(tmp_path):
    """u = exp(-2 pi^2 t) sin(pi x) sin(pi y)."""
    file = tmp_path / "cooling.prm"
    file.write_text("""
        subsection Mesh
          set Shape          = square
          set Cells per side = 8
        end
        subsection Equation
          set Initial value  = sin(pi*x) * sin(pi*y)
          set Exact solution = exp(-2*pi^2*t) * sin(pi*x) * sin(pi*y)
        end
        subsection Boundary all
          set Value = 0
        end
        subsection Time
          set End time = 0.04
        end
        subsection Output
          set Probes = 0.5, 0.5
        end
    """)
    return file


@pytest.fixture
def failure(capsys):
    """Calls a command that must fail, and gives its status and its message."""
    def call(main, *arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return ending.value.code, capsys.readouterr().err
    return call
