"""Every slide of every deck, opened from its file."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from plcourse.teaching.editions import chapters

FAULTS = Path(__file__).with_name("slide_faults.js").read_text(encoding="utf-8")
DECKS = [f"{path.stem}.html" for path in chapters()]
SENTENCE = "has cancelled."  # on slide 8 of the first deck


def make(folder, *arguments):
    # In this process, Playwright's event loop would keep a notebook from running.
    command = [sys.executable, "-m", "plcourse", "slides", "--folder", folder, *arguments]
    subprocess.run(command, check=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my slides")
    make(folder, "--still")
    return folder


def faults(page, path):
    """Open a deck, and list what is wrong with its slides, its scripts and its requests."""
    found = []

    def note(request):
        if not request.url.startswith((f"{path.parent.as_uri()}/", "data:")):
            found.append(f"asks for {request.url}")

    page.on("request", note)
    page.on("requestfailed", lambda request: found.append(f"cannot load {request.url}"))
    page.on("pageerror", lambda error: found.append(f"script error: {error}"))
    page.context.set_offline(True)
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(path.as_uri())
    page.wait_for_function("Reveal.isReady()")
    return page.evaluate(FAULTS) + found


@pytest.mark.parametrize("name", DECKS)
def test_every_slide_fits_and_is_drawn_without_a_network(page, folder, name):
    assert faults(page, folder / name) == []
    assert page.locator(".sheet .math svg").count() > 0


@pytest.mark.parametrize(
    ("addition", "fault"),
    [
        ("Far too many words. " * 40, "slide 8: overflows"),
        (f'<span class="math displayed">{"x + " * 60}x</span>', "slide 8: overflows"),
        (r'<span class="math">\misspelt</span>', "slide 8: maths error"),
        ("$x^2$", "slide 8: raw markup"),
        ('<img src="http://127.0.0.1/figure.png">', "asks for http://127.0.0.1/figure.png"),
    ],
    ids=["tall", "wide", "wrong formula", "undrawn formula", "request"],
)
def test_a_spoilt_slide_is_found(page, folder, tmp_path, addition, fault):
    shutil.copytree(folder / "assets", tmp_path / "assets")
    text = (folder / DECKS[0]).read_text(encoding="utf-8").replace(SENTENCE, addition, 1)
    (tmp_path / "spoilt.html").write_text(text, encoding="utf-8")
    assert any(found.startswith(fault) for found in faults(page, tmp_path / "spoilt.html"))


def test_the_index_leads_to_every_deck(page, folder):
    page.goto((folder / "index.html").as_uri())
    links = page.locator("dt a:first-child")
    assert [link.get_attribute("href") for link in links.all()] == DECKS
    links.first.click()
    expect(page.locator("h1")).to_have_text("1. Seeing heavy tails")


def test_a_slider_moves_and_leaves_the_keys_to_the_slides(page, tmp_path):
    make(tmp_path, "1")
    assert faults(page, tmp_path / DECKS[0]) == []
    page.evaluate("Reveal.slide(Reveal.getSlides().findIndex(s => s.querySelector('input')))")
    frame = page.locator("section.present figure img:visible")
    expect(frame).to_have_attribute("data-value", "1.8")
    page.locator("section.present input").click(position={"x": 255, "y": 8})
    expect(frame).to_have_attribute("data-value", "4")
    position = page.evaluate("Reveal.getIndices().h")
    page.keyboard.press("ArrowRight")
    assert page.evaluate("Reveal.getIndices().h") == position + 1
