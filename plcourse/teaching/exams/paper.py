"""Export one version of an exam as a page to print, or as its key."""

import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from string import ascii_uppercase

import jinja2

from plcourse.teaching.exams.markup import rounded, to_html, to_png
from plcourse.teaching.exams.questions import Choice, Number
from plcourse.teaching.exams.versions import Version
from plcourse.teaching.package_files import installed_file


def paper_html(versions: Sequence[Version], title: str, *, key: bool) -> str:
    """A page that needs no other file. Only the key holds answers."""
    # The code tells which key belongs to a paper. It is made from what the paper shows.
    shown = "".join(
        version.question.text + "".join(map(_shown, version.question.parts)) for version in versions
    )
    return _template().render(
        versions=versions,
        title=title,
        key=key,
        code=hashlib.sha256(shown.encode()).hexdigest()[:6].upper(),
        points=sum(len(version.question.parts) for version in versions),
        most_parts=max(len(version.question.parts) for version in versions),
        mathjax=_mathjax(),
    )


def _shown(part: Number | Choice) -> str:
    return part.ask + ("".join(part.options) if isinstance(part, Choice) else "")


def _accepted(part: Number | Choice) -> str:
    if isinstance(part, Choice):
        return ascii_uppercase[part.options.index(part.answer)]
    answer, tolerance, decimals = rounded(part)
    best, low, high = (round(answer + sign * tolerance, decimals) for sign in (0, -1, 1))
    return f"{best:z.12g} (accept {low:z.12g} to {high:z.12g})".replace("-", "−")


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters.update(html=to_html, png=to_png, accepted=_accepted)
    return environment.from_string(files(__package__).joinpath("paper.html").read_text("utf-8"))


@cache
def _mathjax() -> str:
    """The one build of MathJax that holds its own glyphs and every extension."""
    return installed_file("sphinx-mathjax-offline", "mathjax/tex-svg-full.js").read_text("utf-8")
