"""The scene that `render` has ParaView draw: pvbatch paraview_scene.py FRAME CAPTION PICTURE.

It runs in ParaView's own Python, so it imports nothing from this package.
"""

import math
import sys
from dataclasses import dataclass
from typing import Any

from paraview import simple

Proxy = Any  # ParaView makes its classes at run time

PANEL_WIDTH, PANEL_HEIGHT = 560, 640
WHITE = [1.0, 1.0, 1.0]
INK = [0.15, 0.15, 0.2]
SLOW_COLOUR = [0.93, 0.94, 0.96]
FAST_COLOUR = [1.0, 0.6, 0.1]
DARK_EDGES = [0.2, 0.22, 0.3]
PALE_EDGES = [0.6, 0.62, 0.68]  # dark ones would blacken a whole fine mesh
TOWARDS_CAMERA_IN_3D = [1.0, 0.75, 1.3]


@dataclass(frozen=True)
class Box:
    lower: list[float]
    upper: list[float]

    @staticmethod
    def around(source: Proxy) -> "Box":
        source.UpdatePipeline()
        bounds = source.GetDataInformation().GetBounds()
        return Box(list(bounds[0::2]), list(bounds[1::2]))

    @property
    def centre(self) -> list[float]:
        return [(a + b) / 2 for a, b in zip(self.lower, self.upper)]

    @property
    def sides(self) -> list[float]:
        return [b - a for a, b in zip(self.lower, self.upper)]

    @property
    def diagonal(self) -> float:
        return math.hypot(*self.sides)

    @property
    def is_solid(self) -> bool:
        return self.sides[2] > 0

    @property
    def view_height(self) -> float:
        """The height of a view that shows the box between the caption and the colour bar."""
        width, height = [0.9 * self.diagonal] * 2 if self.is_solid else self.sides[:2]
        return max(height / 0.8, width / 0.92 * PANEL_HEIGHT / PANEL_WIDTH)


def find_fast_set(frame: Proxy) -> Box | None:
    """The box around the cells that have a fast vertex."""
    if frame.PointData["fast"].GetRange()[1] == 0:
        return None
    return Box.around(simple.Threshold(frame, Scalars=["POINTS", "fast"], AllScalars=0,
                                       LowerThreshold=0.5, UpperThreshold=1.5))


def cut_open(frame: Proxy, corner: list[float], length: float) -> Proxy:
    """The cells that remain without the octant from `corner` towards the camera."""
    x, y, z = (f"coords{axis} - ({position!r})" for axis, position in zip("XYZ", corner))
    depth = simple.Calculator(frame, ResultArrayName="depth", Function=f"min({x}, min({y}, {z}))")
    return simple.Threshold(simple.PointDatatoCellData(depth, PassPointData=1),
                            Scalars=["CELLS", "depth"], LowerThreshold=-length,
                            UpperThreshold=-1e-9 * length)


def show_solution(view: Proxy, source: Proxy, array: str,
                  value_range: tuple[float, float]) -> None:
    colours = simple.GetColorTransferFunction(array)
    colours.ApplyPreset("Viridis (matplotlib)", True)
    display = simple.Show(source, view, ColorArrayName=["POINTS", array], LookupTable=colours)
    colours.RescaleTransferFunction(*value_range)
    light(display, source)
    bar = simple.GetScalarBar(colours, view)
    lowest, highest = value_range
    simple.SetProperties(bar, Title="", ComponentTitle="", Orientation="Horizontal",
                         WindowLocation="Any Location", Position=[0.15, 0.02],
                         ScalarBarLength=0.7, LabelColor=INK, LabelFontSize=15,
                         RangeLabelFormat="%.4g", AutomaticLabelFormat=0, LabelFormat="%.4g",
                         UseCustomLabels=1, CustomLabels=[(lowest + highest) / 2])


def show_mesh(view: Proxy, source: Proxy, edge_colour: list[float]) -> None:
    colours = simple.GetColorTransferFunction("fast")
    display = simple.Show(source, view, ColorArrayName=["POINTS", "fast"], LookupTable=colours)
    simple.SetProperties(colours, RGBPoints=[0, *SLOW_COLOUR, 1, *FAST_COLOUR], ColorSpace="RGB",
                         NumberOfTableValues=2)
    simple.SetProperties(display, Representation="Surface With Edges", EdgeColor=edge_colour)
    light(display, source)


def light(display: Proxy, source: Proxy) -> None:
    """A solid needs shades to show its form. A plane keeps its true colours."""
    display.Diffuse = 0.6 if Box.around(source).is_solid else 0.0
    display.Ambient = 1 - 0.8 * display.Diffuse


def make_view(caption: str) -> Proxy:
    view = simple.CreateView("RenderView", Background=WHITE, UseColorPaletteForBackground=0,
                             OrientationAxesVisibility=0, CameraParallelProjection=1)
    simple.Show(simple.Text(Text=caption), view, WindowLocation="Upper Center", Color=INK,
                FontSize=20, BackgroundColor=[*WHITE, 1.0], ShowBorder="Always", Padding=8,
                BorderThickness=0)
    return view


def aim(view: Proxy, box: Box) -> None:
    simple.Render(view)  # the first rendering would move the camera
    direction = TOWARDS_CAMERA_IN_3D if box.is_solid else [0.0, 0.0, 1.0]
    view.CameraFocalPoint = box.centre
    view.CameraPosition = [x + 100 * box.diagonal * d for x, d in zip(box.centre, direction)]
    view.CameraViewUp = [0, 1, 0]
    view.CameraParallelScale = box.view_height / 2


def save_side_by_side(views: list[Proxy], picture: str) -> None:
    layout = simple.CreateLayout()
    place = 0
    for number, view in enumerate(views[:-1]):
        left = layout.SplitHorizontal(place, 1 / (len(views) - number))
        layout.AssignView(left, view)
        place = left + 1
    layout.AssignView(place, views[-1])
    layout.SetSize(len(views) * PANEL_WIDTH, PANEL_HEIGHT)
    simple.SaveScreenshot(picture, layout, SeparatorWidth=0)


def draw(file: str, moment: str, picture: str, array: str = "") -> None:
    frame = simple.OpenDataFile(file)
    array = array or frame.PointArrayStatus[0]
    if array not in frame.PointData.keys():
        sys.exit(f"it has no array {array}, but only {', '.join(frame.PointData.keys())}")
    domain = Box.around(frame)
    fast_set = find_fast_set(frame)
    shown = frame
    if domain.is_solid:
        shown = cut_open(frame, (fast_set or domain).centre, domain.diagonal)

    solution = make_view(f"{array} {moment}")
    show_solution(solution, shown, array, frame.PointData[array].GetRange())
    aim(solution, domain)
    mesh = make_view("The mesh, with its fast set" if fast_set else "The mesh; no part is fast")
    show_mesh(mesh, shown, PALE_EDGES)
    aim(mesh, domain)
    views = [solution, mesh]

    if fast_set and (zoom := domain.view_height / fast_set.view_height) > 2.5:
        close_up = make_view(f"The fast set, {zoom:.0f} times as large")
        show_mesh(close_up, shown, DARK_EDGES)
        aim(close_up, fast_set)
        views.append(close_up)
    save_side_by_side(views, picture)


if __name__ == "__main__":
    draw(*sys.argv[1:])
