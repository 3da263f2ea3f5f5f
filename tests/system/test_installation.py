import re
import subprocess

from program import PROGRAM, ROOT


def call(*words, **keywords):
    result = subprocess.run(words, capture_output=True, text=True, **keywords)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_an_installation_runs_plots_and_serves_a_users_own_program(tmp_path):
    prefix = tmp_path / "prefix"
    call("cmake", "--install", PROGRAM.parent, "--prefix", prefix)
    call(prefix / "bin/mrock", prefix / "share/mrock/prm/lshape.prm", cwd=tmp_path)
    call(prefix / "bin/mrock-plot", "output/lshape", "-o", "run.png", cwd=tmp_path,
         env={"PATH": "/usr/bin:/bin"})
    assert (tmp_path / "run.png").stat().st_size > 10000

    call("cmake", "-G", "Ninja", "-S", prefix / "share/mrock/examples/split_system",
         "-B", tmp_path / "own", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", tmp_path / "own")
    assert "slow evaluations" in call(tmp_path / "own/split_system")
    assert "deal" not in call("ldd", tmp_path / "own/split_system")


def test_an_installation_serves_a_deal_ii_program_on_one_rank_and_on_three(tmp_path):
    call("cmake", "--install", PROGRAM.parent, "--prefix", tmp_path)
    call("cmake", "-G", "Ninja", "-S", tmp_path / "share/mrock/examples/hanging_nodes",
         "-B", tmp_path / "own", f"-DCMAKE_PREFIX_PATH={tmp_path}")
    call("cmake", "--build", tmp_path / "own")
    for ranks in ("1", "3"):
        report = call("mpirun", "--oversubscribe", "-n", ranks, tmp_path / "own/hanging_nodes")
        (error, products), (_, single_rate) = re.findall(r"error (\S+) after (\d+)", report)
        assert float(error) < 2e-4 and 10 * int(products) < int(single_rate)


def test_fetch_content_builds_the_integrators_with_no_other_package(tmp_path):
    call("cmake", "-G", "Ninja", "-S", ROOT / "examples/split_system", "-B", tmp_path,
         f"-DFETCHCONTENT_SOURCE_DIR_MROCK={ROOT}", "-DMROCK_REPOSITORY=unused",
         *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("mrock", "deal.II", "fmt")))
    call("cmake", "--build", tmp_path)
    assert "slow evaluations" in call(tmp_path / "split_system")


def test_the_docs_show_the_example_as_it_is():
    example = (ROOT / "examples/split_system/main.cc").read_text()
    assert example in (ROOT / "docs/library.md").read_text()
