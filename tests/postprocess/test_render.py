"""Scripts stand in for ParaView and for xvfb-run."""

import pytest

from mrock_post import render


@pytest.fixture
def collection(tmp_path):
    entries = ""
    for time in range(3):
        (tmp_path / f"{time}.vtu").touch()
        entries += f'<DataSet timestep="{time}" file="{time}.vtu"/>'
    file = tmp_path / "solution.pvd"
    file.write_text(f"<VTKFile><Collection>{entries}</Collection></VTKFile>")
    return file


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a shell script on a PATH that is otherwise empty."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("DISPLAY", "unused")

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    return write


@pytest.mark.parametrize("options, frame", [([], "2.vtu"), (["--time", "0.7"], "1.vtu")])
def test_the_nearest_frame_is_drawn(collection, install, options, frame):
    install("pvbatch", 'printf %s "$2" > "$4"')
    render.main([str(collection), *options])
    assert collection.with_suffix(".png").read_text() == str(collection.with_name(frame))


def test_a_missing_display_is_made(collection, install, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    install("pvbatch", 'printf %s "$DISPLAY" > "$4"')
    install("xvfb-run", 'shift 2; DISPLAY=virtual "$@"')
    render.main([str(collection)])
    assert collection.with_suffix(".png").read_text() == "virtual"


def test_an_old_picture_does_not_hide_a_failure(collection, install, failure):
    install("pvbatch", "echo no OpenGL")
    collection.with_suffix(".png").touch()
    status, message = failure(render.main, collection)
    assert status == 1 and "no OpenGL" in message


@pytest.mark.parametrize("name, options, words", [
    ("absent.pvd", [], "No such file"),
    ("0.vtu", [], "lists no frames"),
    ("solution.pvd", ["--time", "2.5"], "from t = 0 to 2"),
    ("solution.pvd", ["-o", "picture.doc"], "format"),
    ("solution.pvd", [], "cannot find pvbatch"),
])
def test_bad_input_is_explained(collection, install, failure, name, options, words):
    status, message = failure(render.main, collection.with_name(name), *options)
    assert status == 2 and words in message
