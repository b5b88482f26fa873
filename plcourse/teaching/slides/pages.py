"""Turn decks into HTML pages."""

import html
import re
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from plcourse.teaching.slides.decks import Deck

LOOK = Path(__file__).with_name("look")


class _Renderer(IPythonRenderer):
    """Mark the maths for deck.js, and drop the links, whose targets are not in the folder."""

    def inline_math(self, body: str) -> str:
        return f'<span class="math">{html.escape(body)}</span>'

    def block_math(self, body: str) -> str:
        return f'<span class="math displayed">{html.escape(body)}</span>'

    def link(self, text: str, *args: Any, **options: Any) -> str:
        return text


def deck_page(deck: Deck) -> str:
    """Return the page of one deck."""
    return _TEMPLATES.get_template("deck.html").render(deck=deck)


def index_page(decks: Mapping[str, Deck]) -> str:
    """Return the page that links to these decks, which are given by file name."""
    return _TEMPLATES.get_template("index.html").render(decks=decks)


def _html(markdown: str) -> Markup:
    rendered = MarkdownWithMath(renderer=_Renderer(escape=True)).render(markdown)
    # Or a line could begin with the comma after a formula.
    stop = r'<span class="math">[^<]*</span>[.,:;?)]+'
    return Markup(re.sub(stop, r'<span class="unbroken">\g<0></span>', rendered))


def _blocks(paragraphs: list[str]) -> Markup:
    runs = groupby(paragraphs, lambda text: text.startswith("- "))
    return Markup().join(_html(("\n" if bullets else "\n\n").join(run)) for bullets, run in runs)


def _line(markdown: str) -> Markup:
    # The word in front keeps the title "1. Seeing heavy tails" from becoming a list.
    rendered = _html(f"Line {markdown}").removeprefix("<p>Line")
    return Markup(rendered.strip().removesuffix("</p>"))


_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(LOOK),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(blocks=_blocks, line=_line)
