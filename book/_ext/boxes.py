"""Box the objectives and the exercises of a notebook, which is plain Markdown.

"Adding a chapter" in contributing.md gives the conventions. A notebook that breaks one gets a
warning, which fails the build.
"""

import re

from docutils import nodes  # type: ignore[import-untyped]
from folds import EXERCISE_END, SOLUTION_END, SOLUTION_START
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger

AIMS = ("You will be able to", "You will build")
FACTS = ("Builds on", "Source", "Sources", "Time")
EXERCISE = re.compile(r"Exercise \w+\.\d+:")


def warn(message: str, node: nodes.Element) -> None:
    getLogger(__name__).warning(f'{message} See "Adding a chapter".', location=node)


def is_label(node: nodes.Node, labels: tuple[str, ...]) -> bool:
    return isinstance(node, nodes.strong) and node.astext() in labels


def opens_with(node: nodes.Node, labels: tuple[str, ...]) -> bool:
    if not isinstance(node, nodes.paragraph):
        return False
    return is_label(next((part for part in node if part.astext()), None), labels)


def box_objectives(page: nodes.section) -> None:
    """Box the aims and the facts after them, and mark the question before them."""
    start = next((i for i, node in enumerate(page) if opens_with(node, AIMS)), len(page))
    aims = page[start : start + 1]
    for node in page[start + 1 :]:
        if not isinstance(node, nodes.bullet_list):
            break
        aims.append(node)
    facts = []
    for node in page[start + len(aims) :]:
        if not (opens_with(node, FACTS) or isinstance(node, nodes.bullet_list)):
            break
        facts.append(node)
    if not facts:
        warn(f"The first cell needs **{AIMS[0]}**, its list, and then **{FACTS[0]}**.", page)
        return

    for paragraph in page[:start]:
        for bold in paragraph.findall(nodes.strong):
            if bold.astext().endswith("?"):
                bold["classes"].append("plcourse-question")
    # Without is_div it would get the class "container", to which the theme gives a width.
    box = nodes.container(classes=["plcourse-objectives"], is_div=True)
    page[start : start + len(aims) + len(facts)] = [box]
    box += [*aims, labelled_lines(facts)]


def labelled_lines(facts: list[nodes.Element]) -> nodes.definition_list:
    """Start a line at each bold label. A list belongs to the label before it."""
    lines = nodes.definition_list(classes=["plcourse-facts"])
    for block in facts:
        if isinstance(block, nodes.bullet_list):
            lines[-1][-1].append(block)
            continue
        for part in block.children:
            if is_label(part, FACTS):
                text = nodes.paragraph()
                term = nodes.term(text=part.astext())
                lines += nodes.definition_list_item("", term, nodes.definition("", text))
            elif part.astext():
                text += part
    return lines


def is_raw(node: nodes.Node, html: str) -> bool:
    return isinstance(node, nodes.raw) and html in node.astext()


def box_exercise(section: nodes.section) -> None:
    """End the exercise with its solution, and hand what follows back to the section around it."""
    ends = [
        i
        for i, node in enumerate(section, 1)
        if is_raw(node, SOLUTION_END) or is_raw(node, EXERCISE_END)
    ]
    if not ends:
        warn(f'"{section[0].astext()}" has no cell tagged "solution" to end its box.', section)
        return
    after = section[ends[-1] :]
    del section[ends[-1] :]
    place = section.parent.index(section) + 1
    section.parent[place:place] = after
    section["classes"].append("plcourse-exercise")


def is_part_of_an_exercise(node: nodes.Node) -> bool:
    is_stub = isinstance(node, nodes.container) and "tag_exercise" in node["classes"]
    return is_stub or is_raw(node, SOLUTION_START)


def add_boxes(app: Sphinx, doctree: nodes.document) -> None:
    if not app.env.docname.startswith("notebooks/"):
        return
    sections = list(doctree.findall(nodes.section))
    box_objectives(sections[0])
    for section in sections:
        if EXERCISE.match(section[0].astext()):
            box_exercise(section)
        elif any(map(is_part_of_an_exercise, section)):
            title = section[0].astext()
            warn(f'The exercise under "{title}" needs a heading "Exercise 1.1: Title".', section)


def setup(app: Sphinx) -> None:
    app.setup_extension("folds")
    app.connect("doctree-read", add_boxes, priority=300)  # before the headings are numbered
