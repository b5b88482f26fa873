"""Take the figure or the printed text from a code cell."""

import base64
import io
import re
from dataclasses import dataclass

from PIL import Image

from plcourse.teaching.slides.reading import FIGURE, Cell, stale

WIDE = 1.85  # a figure with a larger ratio of width to height leaves no room for text beside it

_SLIDER = re.compile(r"<Slider over (.*), shown at (.*)>")


@dataclass(frozen=True)
class Figure:
    """A picture, which may be one frame of a slider."""

    png: str  # as base64
    alt: str
    is_wide: bool
    setting: str  # such as "α: 1.8", for a frame
    slider: str  # the HTML of all the frames, if the notebook was run to draw them


def figure(cell: Cell) -> Figure:
    """Return the one figure of a cell."""
    drawn = [output for output in cell["outputs"] if "image/png" in output.get("data", {})]
    if len(drawn) != 1:
        raise stale(cell, f"there are {len(drawn)} figures, not one")
    data = {kind: "".join(content) for kind, content in drawn[0]["data"].items()}
    described = cell["metadata"].get("mystnb", {}).get("image", {})
    alt = (described | drawn[0]["metadata"].get("image/png", {})).get("alt", "")
    with Image.open(io.BytesIO(base64.b64decode(data["image/png"]))) as image:
        is_wide = image.width > WIDE * image.height
    frame = _SLIDER.fullmatch(data["text/plain"])
    setting = f"{frame[1]}: {frame[2]}" if frame else ""
    return Figure(data["image/png"].strip(), alt, is_wide, setting, data.get("text/html", ""))


def shows_slider(cell: Cell) -> bool:
    """Say whether a cell puts a slider on a slide."""
    return FIGURE in cell["metadata"].get("slides", []) and bool(figure(cell).setting)


def printed(cell: Cell) -> str:
    """Return the first text that a cell printed or displayed."""
    for output in cell["outputs"]:
        data = output.get("data", {})
        if output.get("name") == "stdout" or (data and "image/png" not in data):
            return "".join(output.get("text") or data["text/plain"]).rstrip()
    raise stale(cell, "nothing is printed")
