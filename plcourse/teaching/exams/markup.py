"""The text, figures and numbers of a question, as both exports show them."""

import html
import io
import math
import re
import textwrap
from functools import cache

import matplotlib.style
import mistune
from matplotlib.figure import Figure

from plcourse.teaching.exams.questions import Number, Plot
from plcourse.teaching.images import compact_png
from plcourse.teaching.style import STYLE

_MATHS = re.compile(r"\$\$(.+?)\$\$|\$(.+?)\$", re.DOTALL)
_PLACEHOLDER = "\ufffc"  # Unicode's mark for an object that stands in a text
_ON_PAPER = {"font.size": 11, "legend.fontsize": 10, "figure.figsize": (6.0, 3.4)}
_markdown = mistune.create_markdown(escape=True, plugins=["table"])


def to_html(text: str) -> str:
    r"""Turn Markdown into HTML, with its maths between ``\( \)`` or ``\[ \]``."""
    # The maths is set aside first, because a table would split a formula at each |.
    formulas = (
        html.escape(rf"\[{display}\]" if display else rf"\({inline}\)", quote=False)
        for display, inline in _MATHS.findall(text)
    )
    page = str(_markdown(textwrap.dedent(_MATHS.sub(_PLACEHOLDER, text))))
    # A browser would otherwise break the line between a formula and its full stop.
    page = re.sub(f"{_PLACEHOLDER}[.,?]", r'<span style="white-space: nowrap">\g<0></span>', page)
    return re.sub(_PLACEHOLDER, lambda _: next(formulas), page).strip()


def to_figure(plot: Plot) -> Figure:
    """Draw a plot on a figure of its own, which pyplot does not know of."""
    figure = Figure()
    plot.draw(figure.subplots())
    return figure


@cache  # the paper, its key and Moodle show the same figure
def to_png(plot: Plot) -> str:
    """A plot as a PNG in base64, fine enough to print."""
    png = io.BytesIO()
    with matplotlib.style.context(["default", STYLE, _ON_PAPER]):
        to_figure(plot).savefig(png, format="png", dpi=180)
    return compact_png(png.getvalue())


def rounded(part: Number) -> tuple[float, float, int]:
    """The answer and its tolerance, rounded to two digits of the tolerance, and the decimals."""
    decimals = max(0, 1 - math.floor(math.log10(part.tolerance) + 1e-9))
    return round(part.answer, decimals) + 0.0, round(part.tolerance, decimals), decimals
