"""What the decks hold. How they look is tested in tests/browser."""

import copy
import json
import re

import pytest
from bs4 import BeautifulSoup
from project.course import write_notebook

from plcourse.teaching.editions import chapters
from plcourse.teaching.slides.decks import deck
from plcourse.teaching.slides.frames import with_frames
from plcourse.teaching.slides.pages import deck_page
from plcourse.teaching.slides.sentences import Sentence, detached, split

POINTS_ELSEWHERE = re.compile(
    r"\b(as|found|derived|printed|measured) above\b|\b(figure|panel|lines|table) below\b"
    r"|\b(next|folded) cell\b|\bthe code\b|\b(exercise|equation) \d",
    re.IGNORECASE,
)


@pytest.fixture(scope="module", params=chapters(), ids=lambda path: path.stem[:2])
def notebook(request):
    return json.loads(request.param.read_bytes())


@pytest.fixture(scope="module")
def slides(notebook):
    return deck(notebook).slides


@pytest.fixture
def first():
    return json.loads(chapters()[0].read_bytes())


def flat(*texts):
    return " ".join(" ".join(texts).split())


def source(cell):
    return "".join(cell["source"])


def pictures(cell):
    found = [output.get("data", {}).get("image/png") for output in cell.get("outputs", [])]
    return ["".join(png).strip() for png in found if png]


def cell_with(notebook, words):
    (cell,) = [cell for cell in notebook["cells"] if words in source(cell)]
    return cell


def test_a_deck_asks_the_question_and_ends_with_its_answer_and_the_whole_summary(notebook, slides):
    (question,) = [text for text in slides[0].paragraphs if "\n> " in text]
    assert re.search(r"> (.*\?)", flat(question))[1] in flat(source(notebook["cells"][0]))

    summary = [slide for slide in slides if slide.title.startswith("Summary")]
    assert slides[-len(summary) :] == summary
    assert slides[-len(summary) - 1].title == "The answer"
    written = source(cell_with(notebook, "## Summary")).partition("## Summary")[2]
    shown = [text for slide in summary for text in slide.paragraphs]
    assert flat(*shown) == flat(written.partition("\n## ")[0])


def test_a_deck_has_figures_with_alt_text_and_no_empty_slide(slides):
    figures = [slide.figure for slide in slides if slide.figure]
    assert len({figure.png for figure in figures}) >= 4
    assert all(figure.alt for figure in figures)
    assert all(slide.paragraphs for slide in slides)


def test_each_prediction_comes_just_before_its_figure(notebook, slides):
    cells, heading, wanted = notebook["cells"], {}, []
    for position, cell in enumerate(cells):
        for line in source(cell).splitlines() if cell["cell_type"] == "markdown" else []:
            if found := re.match(r"(#+) ", line):
                level = len(found[1])
                heading = {k: v for k, v in heading.items() if k < level} | {level: line}
            is_optional = "(optional)" in flat(*heading.values())
            if re.search(r"\bPredict (what|the shape)", line) and not is_optional:
                wanted.append(next(png for c in cells[position:] for png in pictures(c)))
    asked = [position for position, slide in enumerate(slides) if slide.kind == "predict"]
    assert wanted
    assert [slides[position + 1].figure.png for position in asked] == wanted
    assert all("Predict" in flat(*slides[position].paragraphs) for position in asked)


def test_nothing_of_a_solution_is_on_a_slide_or_in_the_notes(notebook):
    marked = copy.deepcopy(notebook)
    hidden = [c for c in marked["cells"] if "solution" in c["metadata"].get("tags", [])]
    assert hidden
    for cell in hidden:
        cell["source"] = ["Secret answer."]
    assert deck(marked) == deck(notebook)
    hidden[0]["metadata"]["slides"] = ["Secret"]
    with pytest.raises(ValueError, match="opens 0 lectured sentences"):
        deck(marked)


def test_the_words_of_a_slide_stand_alone(slides):
    for slide in slides:
        words = flat(*slide.paragraphs)
        assert not POINTS_ELSEWHERE.search(words), words
        assert not words.startswith("$$") and not words.endswith(":"), words


def test_a_page_links_to_nothing(notebook):
    page = deck_page(deck(notebook))
    assert "<a " not in page
    assert "](" not in page


def test_a_changed_sentence_figure_or_output_changes_the_deck(first):
    before = deck_page(deck(first))
    cell = cell_with(first, "The size $x$ has cancelled.")
    cell["source"] = source(cell).replace("has cancelled.", "has dropped out.")
    picked = [c for c in first["cells"] if "<figure>" in c["metadata"].get("slides", [])]
    replaced = pictures(picked[0])[0]
    picked[0]["outputs"] = picked[1]["outputs"]
    printing = next(c for c in first["cells"] if "<output>" in c["metadata"].get("slides", []))
    printing["outputs"][0]["text"] = ["<b>new</b> numbers"]
    after = deck_page(deck(first))
    assert "has cancelled" in before and "has cancelled" not in after
    assert "has dropped out" in after
    assert replaced in before and replaced not in after
    assert "<b>new</b> numbers" in BeautifulSoup(after, "html.parser").pre.text


@pytest.mark.parametrize(
    ("entries", "fault"),
    [
        (["A sentence that was deleted"], "opens 0 lectured sentences"),
        (["Its tail is"], "opens 3 lectured sentences"),
        (["A tail is **heavy**", "The **tail** of a"], "out of order"),
        (["<slide>"], "nothing follows"),
        (["<figure>"], "opens 0 lectured sentences"),
    ],
)
def test_metadata_that_no_longer_fits_its_cell_is_an_error(first, entries, fault):
    cell = cell_with(first, "A tail is **heavy**")
    cell["metadata"]["slides"] = entries
    with pytest.raises(ValueError, match=f"{cell['id']}.*{fault}"):
        deck(first)


def test_a_chapter_that_fails_is_named_with_the_remedy(first, tmp_path):
    path = write_notebook(tmp_path / "01_broken.ipynb", "1 / 0")
    broken = json.loads(path.read_bytes())
    slider = cell_with(first, "Five running averages")
    broken["cells"][1].update(outputs=slider["outputs"], metadata=slider["metadata"])
    path.write_text(json.dumps(broken))
    with pytest.raises(ValueError, match=r"(?s)01_broken.ipynb failed.*ZeroDivision.*--still"):
        with_frames(path)


def test_a_formula_stays_with_the_words_around_it():
    text = "It is $1. 5$ by H. Lee. So\n\n$$\nx = 1.\n$$\n\nwhere it holds. **One. Two.** End."
    assert [flat(sentence.text) for sentence in split(text)] == [
        "It is $1. 5$ by H. Lee.",
        "So $$ x = 1. $$ where it holds.",
        "**One. Two.**",
        "End.",
    ]


@pytest.mark.parametrize(
    ("text", "alone"),
    [
        ("So **the mean** is finite.", "**The mean** is finite."),
        ("Yet p is small.", "p is small."),
        ("But $x$ grows.", "$x$ grows."),
        ("So far it holds.", "So far it holds."),
        ("Some are large.", "Some are large."),
    ],
)
def test_a_sentence_loses_its_link_to_one_that_is_left_out(text, alone):
    assert detached(Sentence(text, 0)).text == alone


def test_the_label_of_a_step_is_not_a_line_by_itself(slides):
    lines = [text for slide in slides for text in slide.paragraphs]
    assert not [text for text in lines if re.fullmatch(r"\*\*Step \d\.\*\*", text)]
