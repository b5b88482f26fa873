"""Collect the scripts, styles and fonts that all decks share."""

from plcourse.teaching.editions import chapters
from plcourse.teaching.package_files import installed_file
from plcourse.teaching.slides.pages import LOOK

# For each package: the name of a copy, and how the path of its original ends.
_BORROWED = {
    "sphinx-revealjs": {
        "reveal/reveal.js": "revealjs/dist/reveal.js",
        "reveal/reveal.css": "revealjs/dist/reveal.css",
        "reveal/notes.js": "revealjs/plugin/notes/notes.js",
        "reveal/LICENSE": "revealjs/LICENSE",
        # MathJax is under the same Apache License 2.0, but its package lacks the text.
        "mathjax/LICENSE": ".dist-info/licenses/LICENSE",
    },
    "sphinx-mathjax-offline": {"mathjax/tex-svg-full.js": "mathjax/tex-svg-full.js"},
}


def assets() -> dict[str, bytes]:
    """Return the shared files by their path in the folder of slides."""
    book = chapters()[0].parents[1] / "book" / "_static"
    paths = {path.name: path for path in (book / "slider.js", book / "mark.svg")}
    paths |= {name: LOOK / name for name in ("deck.css", "deck.js")}
    paths |= {f"fonts/{path.name}": path for path in sorted(book.glob("fonts/[!.]*"))}
    for package, wanted in _BORROWED.items():
        paths |= {name: installed_file(package, ending) for name, ending in wanted.items()}
    return {f"assets/{name}": path.read_bytes() for name, path in paths.items()}
