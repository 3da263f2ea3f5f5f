"""The module shares its process, and can be installed."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from problems import python, rod, tile
from program import PROGRAM, ROOT

ENDLESS = {"Time/Step size": 1e-9, "Solver/Method": "rkc2"}
SOLID = {"Mesh/Shape": "cube", "Mesh/Cells per side": 14, "Equation/Source": "q*x",
         "Boundary left/Value": 0}
HERE = Path(__file__).parent


@pytest.mark.parametrize("call", [lambda sim: sim.solve(), lambda sim: sim.advance_to(0.2)])
def test_ctrl_c_stops_a_run_and_leaves_it_usable(call):
    sim = rod(ENDLESS)
    # That thread gets to run only if the GIL is released.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call(sim)
    sim.advance_to(sim.time + 1e-6)
    assert sim.evaluate([0.5]) == pytest.approx(np.exp(-np.pi**2*sim.time), rel=1e-3)


def last_maximum(sim, q):
    return sim.solve({"q": q}).regions["all_max"][-1]


@pytest.mark.parametrize("settings", [
    {}, {"Solver/Method": "steady", "Solver/Linear solver": "amg", "Solver/Assembly": "dealii"},
    {"Solver/Method": "implicit", "Solver/Linear solver": "direct"}])
def test_threads_and_processes_do_not_disturb_each_other(settings):
    jobs = [(tile(SOLID | settings), q) for q in (1, 2, 3, 4)]
    alone = [last_maximum(*job) for job in jobs]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(last_maximum, *zip(*jobs))) == alone
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.starmap_async(last_maximum, jobs).get(120) == alone


def test_it_leaves_signals_and_rounding_alone_and_its_arrays_last():
    python("-c", f"""
import re
def caught():
    return re.findall("Sig(?:Cgt|Ign):.*", open("/proc/self/status").read())
import numpy, threading
threading.Thread().start()  # the C library takes a signal for its first thread
before = caught()
from problems import tile
sim = tile({SOLID | {"Solver/Method": "implicit", "Solver/Linear solver": "amg"}})
sim.solve()
field = sim.field()
copy = field.copy()
del sim
tile().solve()
assert caught() == before and (field == copy).all() and numpy.float64(1e-300)*1e-10 > 0
""", cwd=HERE)


def test_ranks_share_a_run_or_have_one_each():
    python("-c", """
from mpi4py import MPI
import numpy as np
from problems import tile
def run(**options):
    sim = tile({"Equation/Source": "q*x + s"}, fields={"s": 0}, **options)
    sim.advance_to(0.1)
    sim.set_field(sim.points[:, 1], "s")
    sim.set_field(sim.field() + sim.points[:, 0])
    sim.set_constant("q", 2)
    sim.advance_to(0.2)
    return sim.points, np.sort(sim.cells, axis=None), sim.field(), sim.solve().summary["processes"]
*alone, one = run()
*shared, two = run(comm=MPI.COMM_WORLD)
assert (one, two) == (1, 2) and all(np.allclose(a, b, atol=1e-3) for a, b in zip(alone, shared))
""", launcher=["mpirun", "--oversubscribe", "-n", "2"], cwd=HERE)


def test_pip_installs_the_package_with_its_released_names(tmp_path):
    python("-m", "pip", "install", "--no-index", "--no-deps", "--target", tmp_path, ROOT,
           env=os.environ | {"MROCK_BUILD": str(PROGRAM.parent), "PIP_BREAK_SYSTEM_PACKAGES": "1"})
    assert (tmp_path / "mrock/_core.pyi").exists() and (tmp_path / "mrock/py.typed").exists()
    assert python("-c", f"""
import mrock, mrock.post.results, mrock.importers.formats, mrock_post.runner, mrock_import.command
assert "l2_error" in mrock.Simulation("{ROOT}/prm/heat.prm").solve().summary
print(mrock.__file__, "{tmp_path}/mrock/libmrock_dealii.so" in open("/proc/self/maps").read())
""", env={"PYTHONPATH": str(tmp_path)}).split() == [f"{tmp_path}/mrock/__init__.py", "True"]
