"""The launch buttons and the book without solutions, on a book of one small notebook."""

import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from project.course import NOTEBOOKS, ROOT, copy_of_run_py, read_notebook
from sphinx.errors import SphinxError

from book._ext.repository import add_buttons, check_addresses
from book._tools.address import set_address
from book._tools.no_solutions import copy_sources
from plcourse.teaching.handouts.addresses import address_in

URL = "https://github.com/OWNER/NAME"
CHAPTER = "notebooks/01_tails.ipynb"
# In lower case and without endings, as the search index stores words.
SECRETS = {"zebra", "walnut", "424242", "kumquat", "falcon", "hidden7"}
PAGES = {
    "_toc.yml": """format: jb-book
root: book/intro
parts:
  - caption: Course
    chapters: [file: notebooks/01_tails]
  - caption: For lecturers
    chapters:
      - file: book/teaching
        sections: [file: book/answer]
""",
    "book/intro.md": "# Front\n\nSee the [guide](teaching.md#plan).",
    "book/teaching.md": "# Guide\n\n## Plan\n\nkumquat",
    "book/answer.md": "# Model\n\nfalcon",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    run = copy_of_run_py(tmp_path)
    monkeypatch.setattr(run, "PYTHON", Path(sys.executable))
    shutil.copy(ROOT / "_config.yml", tmp_path)
    for folder in ("book/_ext", "book/_static", "book/_tools", "book/figures"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name, text in PAGES.items():
        (tmp_path / name).write_text(text)
    real = read_notebook(NOTEBOOKS[0])
    cells = [
        new_markdown_cell("# 1. Tails\n\n**You will be able to**\n\n- fit.\n\n**Builds on** none."),
        real.cells[1],
        new_markdown_cell("## Fit\n\n### Exercise 1.1: Add\n\nAsk a [tutor](../book/teaching.md)."),
        new_code_cell("total = ...", metadata={"tags": ["exercise"]}),
        new_markdown_cell("**Solution**\n\nzebra", metadata={"tags": ["solution"]}),
        new_code_cell("# Solution\nwalnut = 10101 * 42\nwalnut", metadata={"tags": ["solution"]}),
        new_code_cell("assert walnut, 'hidden7'", metadata={"tags": ["remove-cell"]}),
        new_markdown_cell("Afterwards."),
        new_code_cell("print(111 * 111)"),
    ]
    (tmp_path / "notebooks").mkdir()
    nbformat.write(new_notebook(cells=cells, metadata=real.metadata), tmp_path / CHAPTER)
    set_address(tmp_path, URL)
    return run


def found_in(book, words):
    """Which of the words occur in a built book, outside the theme's own files."""
    files = [path for path in book.rglob("*") if path.is_file() and "_static" not in path.parts]
    return {word for path in files for word in words if word.encode() in path.read_bytes()}


def chapter_of(book):
    html = (book / CHAPTER).with_suffix(".html").read_text(encoding="utf-8")
    return BeautifulSoup(html, "html.parser")


def test_the_whole_book_has_the_answers_and_the_launch_buttons(run):
    run.book([])
    assert found_in(run.BOOK, SECRETS) == SECRETS
    assert {
        f"https://mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/{CHAPTER}",
        f"https://colab.research.google.com/github/OWNER/NAME/blob/main/{CHAPTER}",
    } <= {link["href"] for link in chapter_of(run.BOOK).select("a[href]")}


def test_the_students_book_has_no_answer_and_no_way_to_the_repository(run):
    run.book(["--no-solutions"])
    book = run.STUDENTS_BOOK
    assert found_in(book, SECRETS | {"OWNER", "mybinder", "colab.research", "teaching"}) == set()
    page = chapter_of(book)
    boxed = [part.text.strip() for part in page.select(".plcourse-exercise > :not(h3)")]
    assert boxed == ["Ask a tutor.", "total = ..."]
    assert "12321" in page.text
    download = book / "notebooks" / page.select_one("a.btn-download-source-button")["href"]
    assert "total = ..." in download.read_text(encoding="utf-8")
    assert not run.BOOK.exists()


def test_a_renamed_lecturers_part_is_refused(run, tmp_path_factory):
    (run.ROOT / "_toc.yml").write_text(PAGES["_toc.yml"].replace("lecturers", "teachers"))
    with pytest.raises(ValueError, match="For lecturers"):
        copy_sources(run.ROOT, tmp_path_factory.mktemp("copy"))


def test_the_real_books_sources_can_be_copied(tmp_path):
    copy_sources(ROOT, tmp_path)
    assert {path.name for path in tmp_path.rglob("*.ipynb")} == {path.name for path in NOTEBOOKS}
    assert not (tmp_path / "book" / "teaching.md").exists()


def test_an_address_can_be_changed_and_removed(run):
    config, chapter = run.ROOT / "_config.yml", run.ROOT / CHAPTER
    before = config.read_bytes(), chapter.read_bytes()
    for url, stored, address in [
        ("https://gitlab.com/a/b.git", "https://gitlab.com/a/b", "git+https://gitlab.com/a/b@main"),
        ("", "", ""),
    ]:
        set_address(run.ROOT, url)
        assert yaml.safe_load(config.read_bytes())["repository"]["url"] == stored
        assert address_in(chapter.read_bytes()) == address
    set_address(run.ROOT, URL)
    assert (config.read_bytes(), chapter.read_bytes()) == before


def buttons_for(url, root):
    """Run the book's extension as a build would, and return the services that get a button."""
    options = {"repository_url": url, "repository_branch": "main", "launch_buttons": {}}
    app = SimpleNamespace(config=SimpleNamespace(html_theme_options=options))
    add_buttons(app, app.config)
    check_addresses(app, SimpleNamespace(doc2path=root.joinpath), [CHAPTER])
    return {name for name in options["launch_buttons"] if name.endswith("_url")}


def test_a_button_appears_only_where_the_notebook_can_install_the_package(run):
    assert buttons_for("", run.ROOT) == set()
    assert buttons_for("https://gitlab.com/a/b", run.ROOT) == {"binderhub_url"}
    assert buttons_for(URL, run.ROOT) == {"binderhub_url", "colab_url"}
    with pytest.raises(SphinxError, match=r"run\.py address https://github\.com/FORK/NAME"):
        buttons_for("https://github.com/FORK/NAME", run.ROOT)
