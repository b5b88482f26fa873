"""Export questions as Moodle XML: a category for each question, and its versions inside it."""

import html
import re
from collections.abc import Sequence
from string import ascii_lowercase
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from plcourse.teaching.exams.markup import rounded, to_html, to_png
from plcourse.teaching.exams.questions import Choice, Number
from plcourse.teaching.exams.versions import Version, chapter_of

# Moodle makes a field as wide as its longest listed answer. This wrong answer gives every field
# the same width, which then says nothing about the right one.
_WIDENER = "%0%-99999999999:0"
_TABLE = '<table class="table table-bordered table-sm" style="width: auto">'


def moodle_xml(questions: Sequence[Sequence[Version]], title: str) -> str:
    """The file to import. Each item of `questions` holds the versions of one question."""
    quiz = Element("quiz")
    for versions in questions:
        number, name = versions[0].number, versions[0].title
        path = [title, f"Chapter {chapter_of(number):02}", f"{number} {name}"]
        # One slash separates categories, and two stand for a slash in a name.
        names = "/".join(re.sub(r"^/|/$", r" \g<0> ", step).replace("/", "//") for step in path)
        _add_text(SubElement(quiz, "question", type="category"), "category", f"top/{names}")
        quiz.extend(_cloze(version) for version in versions)
    indent(quiz)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(quiz, encoding="unicode")}'


def _add_text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = text
    return element


def _cloze(version: Version) -> Element:
    question, plot = version.question, version.question.plot
    text, feedback = [to_html(question.text).replace("<table>", _TABLE)], []
    if plot:
        alt = html.escape(plot.alt)
        text += [f'<p><img src="@@PLUGINFILE@@/plot.png" alt="{alt}" width="600"'
                 ' class="img-fluid"></p>']  # fmt: skip
    for letter, part in zip(ascii_lowercase, question.parts, strict=False):
        text += [to_html(f"**({letter})** {part.ask}"), f"<div>{_field(part)}</div><br>"]
        feedback += [to_html(f"**({letter})** {part.working}")]
    if any(isinstance(part, Number) for part in question.parts):
        text += ["<p>Type a number alone, with no unit, % sign or thousands separator.</p>"]

    element = Element("question", type="cloze")
    _add_text(element, "name", f"{version.number} {version.title}, version {version.version}")
    body = _add_text(element, "questiontext", "\n".join(text), format="html")
    if plot:
        SubElement(body, "file", name="plot.png", path="/", encoding="base64").text = to_png(plot)
    _add_text(element, "generalfeedback", "\n".join(feedback), format="html")
    return element


def _field(part: Number | Choice) -> str:
    if isinstance(part, Number):
        answer, tolerance, decimals = rounded(part)
        return f"{{1:NUMERICAL:={answer:.{decimals}f}:{tolerance:.{decimals}f}~{_WIDENER}}}"
    options = ("=" * (option == part.answer) + _escaped(option) for option in part.options)
    return f"{{1:MULTICHOICE_V:{'~'.join(options)}}}"


def _escaped(option: str) -> str:
    r"""Write the signs that mean something to a cloze or to HTML as character references.

    Moodle decodes an option once on import, and then reads ``\#`` as ``#``. So ``&\#60;`` is
    stored as ``&#60;`` and shown as <, whereas ``&lt;`` would be stored as the start of a tag.
    """
    return re.sub(r'[{}#~/"\\<>&]|^[=%]', lambda sign: rf"&\#{ord(sign[0])};", option)
