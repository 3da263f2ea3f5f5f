"""Draws a frame with ParaView: the solution, beside the mesh with its fast set.

A small fast set gets a close-up too. A solid is cut open at the middle of its fast set.
"""

import math
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from .command import InputError, RunError, make_parser, reporting_errors
from .results import Frame, read_frames

SCENE = Path(__file__).with_name("paraview_scene.py")


def choose_frame(frames: Sequence[Frame], time: float | None) -> Frame:
    """The frame nearest to the time, or else the last."""
    if time is None:
        return frames[-1]
    first, last = frames[0].time, frames[-1].time
    if not (first <= time <= last or math.isclose(time, first) or math.isclose(time, last)):
        raise InputError(f"the frames go from t = {first:g} to {last:g}, so none is at {time:g}")
    gaps = [abs(frame.time - time) for frame in frames]
    return frames[gaps.index(min(gaps))]


def render(frame: Frame, picture: Path, array: str = "") -> None:
    if picture.suffix.lower() not in (".png", ".jpg"):
        raise InputError(f"cannot tell the format of {picture}\nEnd its name in .png or .jpg.")
    if not frame.file.is_file():
        raise InputError(f"the frame {frame.file} is missing")
    with tempfile.TemporaryDirectory() as scratch:
        # ParaView may fail with status 0, so only a new file shows that it has succeeded.
        drawn = Path(scratch, "picture" + picture.suffix.lower())
        command = [*_pvbatch(), str(SCENE), str(frame.file), f"at t = {frame.time:g}", str(drawn),
                   *([array] if array else [])]
        result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                text=True, errors="replace")
        if not drawn.exists():
            last_words = "\n".join(result.stdout.strip().splitlines()[-5:])
            raise RunError(f"ParaView could not draw {frame.file}\n{last_words}")
        picture.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(drawn, picture)


def _pvbatch() -> list[str]:
    """The words that start pvbatch, on a virtual display if X has no real one."""
    if not shutil.which("pvbatch"):
        raise InputError("cannot find pvbatch\nInstall ParaView with its Python modules.")
    if os.environ.get("DISPLAY") or sys.platform != "linux":
        return ["pvbatch"]
    if not shutil.which("xvfb-run"):
        raise InputError("there is no display, and no xvfb-run to make one\nInstall xvfb.")
    # ParaView connects several times, and a server that resets in between refuses it.
    return ["xvfb-run", "--auto-servernum", "--server-args=-noreset -screen 0 1920x1080x24",
            "pvbatch"]


def main(arguments: Sequence[str] | None = None) -> None:
    parser = make_parser("render", __doc__)
    parser.add_argument("collection", type=Path, metavar="FILE.pvd", help="the frames of a run")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE",
                        help="a .png or .jpg file (default: FILE.png, beside FILE.pvd)")
    parser.add_argument("--time", type=float, metavar="T",
                        help="draw the frame nearest to this time (default: the last frame)")
    parser.add_argument("--array", default="", metavar="NAME",
                        help="draw this array (default: u, or the first species)")
    options = parser.parse_args(arguments)
    with reporting_errors(parser):
        frame = choose_frame(read_frames(options.collection), options.time)
        picture = options.output or options.collection.with_suffix(".png")
        render(frame, picture, options.array)
        print(f"Wrote {picture}, at t = {frame.time:g}")


if __name__ == "__main__":
    main()
