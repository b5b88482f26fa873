"""Make an exam from your seed: papers to print, their keys, and a file for Moodle."""

import argparse
import re
from collections.abc import Iterator

from plcourse.cli.paths import user_path
from plcourse.reporting.writing import write_new

_MOST_VERSIONS = 100


def add_options(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add("--seed", required=True, metavar="PHRASE", help="a phrase that only you know")
    add("--chapters", metavar="1-6,13", help="take every question of these chapters")
    add("--questions", metavar="3a,4b", help="take these questions; with neither option, take all")
    add("--versions", type=int, default=1, metavar="N", help="versions of each; default: 1")
    add("--title", default="Power laws", help="the papers' heading, and the category in Moodle")
    add("--folder", type=user_path, default="exam", help="default: exam")


def run(options: argparse.Namespace) -> Iterator[str]:
    """Write the exam into a folder that holds none yet, and list its questions."""
    from tqdm import tqdm

    from plcourse.teaching.exams import versions  # loads Matplotlib, which `analyze` does without
    from plcourse.teaching.seeds import warn_if_guessable

    _check(options)
    chapters = [] if options.chapters is None else _chapters(options.chapters)
    numbers = [] if options.questions is None else _numbers(options.questions)
    chosen = versions.choose(chapters if chapters or numbers else versions.all_chapters(), numbers)
    exams = [
        [versions.draw(number, options.seed, version) for number in chosen]
        for version in range(1, options.versions + 1)
    ]
    papers, keys = options.folder / "papers", options.folder / "keys"
    pages = {}  # all are made before any is written
    try:
        from plcourse.teaching.exams.moodle import moodle_xml
        from plcourse.teaching.exams.paper import paper_html

        for version, exam in enumerate(tqdm(exams, unit="version", disable=None, leave=False), 1):
            pages[papers / f"exam-{version}.html"] = paper_html(exam, options.title, key=False)
            pages[keys / f"key-{version}.html"] = paper_html(exam, options.title, key=True)
    except ModuleNotFoundError as error:
        raise ValueError(
            f"An exam needs {error.name}, which is not installed. "
            "Install plcourse with its extra named course."
        ) from None
    pages[keys / "moodle.xml"] = moodle_xml(list(zip(*exams, strict=True)), options.title)
    warn_if_guessable(options.seed)
    for path, page in pages.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_new(path, page, overwrite=False)

    print("question  points  title")
    for number, title, _, question in exams[0]:
        print(f"{number:>8}  {len(question.parts):6}  {title}")
    yield (
        f"Open the files in {str(papers)!r} in a browser, and print them. "
        f"Keep {str(keys)!r} to yourself: the keys and moodle.xml hold the answers."
    )


def _check(options: argparse.Namespace) -> None:
    if not 1 <= options.versions <= _MOST_VERSIONS:
        raise ValueError(f"--versions is {options.versions}. Choose from 1 to {_MOST_VERSIONS}.")
    if not options.title.strip() or re.search(r"[\0-\x1f\ud800-\udfff\ufffe\uffff]", options.title):
        raise ValueError(f"--title is {options.title!r}. Give one line of text.")
    for folder in (options.folder / "papers", options.folder / "keys"):
        if folder.exists() and any(folder.iterdir()):
            raise ValueError(f"{str(folder)!r} already holds files. Choose another --folder.")


def _chapters(text: str) -> list[int]:
    chapters: list[int] = []
    for item in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,3})\s*(?:[-–]\s*([0-9]{1,3})\s*)?", item)
        if not found or not (span := range(int(found[1]), int(found[2] or found[1]) + 1)):
            raise ValueError(f"Cannot read {item!r} in --chapters. Write them like 1-6,13.")
        chapters += span
    return chapters


def _numbers(text: str) -> list[str]:
    numbers = [item.strip().lower() for item in text.split(",")]
    for number in numbers:
        if not re.fullmatch(r"[0-9]{1,3}[a-z]", number):
            raise ValueError(f"Cannot read {number!r} in --questions. Write them like 3a,4b.")
    return numbers
