"""Splitting lines into cells, and finding out what separates them."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from plcourse.inputs.messages import option, refusal
from plcourse.reading.cells import COMMENT_MARKS, is_number, quoted
from plcourse.reading.edges import edge_layout
from plcourse.reading.labels import holds_classes
from plcourse.reading.layout import Layout, Row, find_layout
from plcourse.reading.table import Request

SPACES, NONE = " ", ""
# Two ways to split a line that are recognised, but cannot be asked for.
TAB_RUNS, AFTER_COUNT = "tabs that align", "uniq -c"
NAMES = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    SPACES: "spaces",
    NONE: "nothing",
}
_CSV_NONE = "\x1f"
_TOKEN = re.compile(r'"[^"]*"(?!\S)|[^ \t\n]+')
_CUT_NUMBER = re.compile(r"0\d+")
_COUNTED_LINE = re.compile(r"( *\d+)(?: (.*))?\n?")


def split_rows(lines: Iterable[str], delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """Split lines into rows; a quoted cell may hold the delimiter, or run over several lines."""
    if delimiter in (SPACES, TAB_RUNS, AFTER_COUNT):
        for line, text in enumerate(lines, first_line):
            yield Row(line, _split_aligned(text, delimiter))
        return
    ran_out = False

    def watched() -> Iterator[str]:
        nonlocal ran_out
        yield from lines
        ran_out = True

    reader = csv.reader(watched(), delimiter=delimiter or _CSV_NONE, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            if ran_out:
                raise csv.Error
            yield Row(line, cells)
            line = first_line + reader.line_num
    except csv.Error:
        raise UnclosedQuote(
            f"Line {line} has a quotation mark that is never closed, or an enormous cell. Mend it."
        ) from None


def _split_aligned(text: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [token.strip('"') for token in _TOKEN.findall(text)]
    if delimiter == TAB_RUNS:
        return (
            [cell.strip(' "') for cell in re.split(r"\t[ \t]*", text.strip())]
            if text.strip()
            else []
        )
    counted = _COUNTED_LINE.fullmatch(text)
    return [counted[1].strip(), counted[2] or ""] if counted else text.split()


def escape_stray_quotes(lines: list[str], delimiter: str) -> list[str]:
    """Quote the cells of a line whose quotation mark is a word, as in a table of word counts.

    Otherwise the mark would open a cell that swallows the next rows. It is a word if the line,
    split with no regard to quotes, has its numbers where the neighbouring line has them.
    """
    if delimiter in (NONE, SPACES, TAB_RUNS, AFTER_COUNT):
        return lines

    def numbers_at(text: str) -> list[bool]:
        return list(map(is_number, text.split(delimiter)))

    def stays_open(text: str) -> bool:
        with suppress(csv.Error):
            return (
                len(list(csv.reader([text, "x"], delimiter=delimiter, skipinitialspace=True))) == 1
            )
        return True

    escaped, is_inside = list(lines), False
    for i, text in enumerate(lines):
        if is_inside:
            is_inside = stays_open(f'"{text}')
        elif text.count('"') % 2 and stays_open(text):
            cells = text.rstrip("\n").split(delimiter)
            neighbour = lines[i + 1] if i + 1 < len(lines) else lines[i - 1]
            is_like_a_row = any(numbers_at(text)) and numbers_at(text) == numbers_at(neighbour)
            is_inside = not (is_like_a_row and (delimiter == "\t" or '"' in cells))
            if not is_inside:
                escaped[i] = (
                    delimiter.join('"{}"'.format(c.replace('"', '""')) for c in cells) + "\n"
                )
    return escaped


def split_quoted(lines: list[str], delimiter: str, width: int) -> list[str] | None:
    """Return all the cells, or None unless each line is one row of this width."""
    reader = csv.reader(lines, delimiter=delimiter or _CSV_NONE, skipinitialspace=True, strict=True)
    try:
        rows = list(reader)
    except csv.Error:
        return None
    is_plain = len(rows) == len(lines) and set(map(len, rows)) == {width}
    return list(chain.from_iterable(rows)) if is_plain else None


class UnclosedQuote(ValueError):
    """A quoted cell runs on to the end of the text."""


def find_delimiter(head: list[str], request: Request) -> tuple[str, Layout] | None:
    """Return the delimiter and the layout that it gives, or None if no reading finds a table."""
    if request.is_network:
        return _edge_delimiter(head, request)
    wanted, header, given = request.wanted, request.header, request.delimiter
    if header is None and len(head) > 1 and re.match(r'"[^"]*"\n"[^"]*"[ \t]\S', head[0] + head[1]):
        header = 1  # a vector as R writes it: one name above quoted row labels and values
    for aligned, like, fits in [(AFTER_COUNT, SPACES, _is_counted), (TAB_RUNS, "\t", _tabs_align)]:
        if given in (None, like) and fits(head):
            layout = find_layout(_head_rows(head, aligned), wanted, header)
            return (aligned, layout) if layout else None

    layouts = {}
    for delimiter in NAMES if given is None else [given]:
        layout = find_layout(_head_rows(head, delimiter), wanted, header)
        if layout and delimiter == SPACES and layout.names and not layout.is_named:
            # Names with spaces in them cannot be matched to their columns.
            layout = replace(layout, names=None, n_above=layout.n_above + 1)
        if layout and (layout.width > 1 or delimiter == NONE or given is not None):
            layouts[delimiter] = layout
    if given is not None:
        return next(iter(layouts.items()), None)

    # Tabs, semicolons and bars never stand inside a number, but may in the text of a CSV file.
    commas = layouts.get(",")
    for delimiter in (d for d in "\t;|" if d in layouts):
        layout = layouts[delimiter]
        if not (commas and commas.is_regular):
            return delimiter, layout
        if not layout.is_regular or (commas.has(wanted) and not layout.has(wanted)):
            del layouts[delimiter]
        elif commas.is_named and not layout.is_named:
            raise _ambiguity(head, {",": commas, delimiter: layout})
        elif layout.is_named or layout.first_line <= commas.first_line:
            return delimiter, layout

    if commas and commas.is_named and commas.is_regular and holds_classes(commas.cells(0)):
        return ",", commas  # labels such as "5 to 9" would split at their spaces too

    # A comma or a space may separate cells, or be part of one number.
    fitting = {d: t for d, t in layouts.items() if _fits(d, t, request)}
    fitting = {d: layout for d, layout in fitting.items() if layout.is_named} or fitting
    if NONE in fitting and "," in fitting and (names := fitting[NONE].names):
        if wanted and fitting[NONE].has(wanted):
            return NONE, fitting[NONE]
        if ", " in names[0]:  # "Area, ha" above "1,5", unlike "value,count" above "1,240"
            raise _ambiguity(head, fitting)
        del fitting[NONE]
    if wanted:
        fitting = {d: layout for d, layout in fitting.items() if layout.has(wanted)} or fitting
    if len(fitting) > 1:
        raise _ambiguity(head, fitting)
    return max((fitting or layouts).items(), key=lambda item: _n_clean(item[1]), default=None)


def _edge_delimiter(head: list[str], request: Request) -> tuple[str, Layout] | None:
    data = [text for text in head if text.strip() and not text.lstrip().startswith(COMMENT_MARKS)]
    # networkx appends {'weight': 1, …} to an edge.
    data = [text.partition("{")[0].strip() for text in data or head]
    usual = (d for d in "\t;,|" if 2 * sum(d in text for text in data) > len(data))
    delimiter = request.delimiter or next(usual, SPACES)
    named = [text for text in head if text.count("\t") > 1] or data  # perhaps in a comment
    if not request.delimiter and delimiter == "\t" and " " not in "".join(data + named[:1]):
        delimiter = SPACES  # which also takes the tabs that align
    if delimiter == "\t" and all(len(text.partition("\t")[0].split()) == 2 for text in data):
        are_nodes = all(node.isdecimal() for text in data for node in text.split()[:2])
        delimiter = SPACES if are_nodes else delimiter
    layout = edge_layout(_head_rows(head, delimiter), request.wanted, request.header)
    return (delimiter, layout) if layout else None


def _is_counted(head: list[str]) -> bool:
    """Recognise the output of uniq -c: a count aligned to the right, a space, and any text."""
    lines = [_COUNTED_LINE.fullmatch(text) for text in head if text.strip()]
    counted = list(filter(None, lines))
    padded = {len(line[1]) for line in counted if line[1].startswith(" ")}
    if len(counted) < len(lines) or padded not in ({4}, {7}):
        return False
    texts = [(line[2] or "").split() for line in counted]
    lengths = set(map(len, texts))
    has_more_columns = any(len(words) > 1 and all(map(is_number, words)) for words in texts)
    is_table = len(lengths) == 1 and lengths != {1} and any(map(is_number, texts[0]))
    return lengths != {0} and not has_more_columns and not is_table


def _tabs_align(head: list[str]) -> bool:
    """Say whether repeated tabs are padding. In other files they enclose empty cells."""
    rows = [text.rstrip().split("\t") for text in head if "\t" in text.strip()]
    rows = [cells for cells in rows if not cells[0].startswith(COMMENT_MARKS)]
    filled = {tuple(bool(cell.strip()) for cell in cells) for cells in rows}
    if len(filled) < 2 or len(set(map(sum, filled))) > 1:
        return False
    has_names = not any(map(is_number, rows[0]))
    full_widths = {text.count("\t") for text in head if "\t" in text.strip()}
    return has_names or len(full_widths) > 1


def _head_rows(head: list[str], delimiter: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(UnclosedQuote):  # the head may end inside a cell; the whole file will tell
        rows.extend(split_rows(escape_stray_quotes(head, delimiter), delimiter))
    return rows


def _n_clean(layout: Layout) -> int:
    rows = [row.cells for row in layout.sample if len(row.cells) == layout.width]
    return sum(any(map(is_number, cells)) for cells in rows)


def _fits(delimiter: str, layout: Layout, request: Request) -> bool:
    several_columns, decimal_given = request.several_columns, request.decimal is not None
    cells = [cell.strip() for row in layout.sample for cell in row.cells]
    if delimiter == NONE:
        return not several_columns and _n_clean(layout) >= 0.75 * len(layout.sample)
    if not layout.is_regular or (delimiter == SPACES and any(c.endswith(",") for c in cells)):
        return False
    if layout.is_named:
        return True
    # Without names to vouch for them, columns must not look like the pieces of one number.
    rejoined = [delimiter.join(row.cells) for row in layout.sample]
    if not all(map(is_number, rejoined)) or several_columns:
        return True
    if delimiter == SPACES and len(layout.numeric) < layout.width:
        return False  # a number and its unit
    is_ragged = any(len(row.cells) != layout.width for row in layout.sample)
    is_cut = any(map(_CUT_NUMBER.fullmatch, cells))
    return not (is_ragged or is_cut or (delimiter == "," and decimal_given))


def _ambiguity(head: list[str], fitting: dict[str, Layout]) -> ValueError:
    line = max(layout.first_line for layout in fitting.values())
    choices = []
    for delimiter, layout in fitting.items():
        table = f"{layout.width} columns separated by {NAMES[delimiter]}"
        choices.append(
            f"{option('delimiter', delimiter)} for {table if delimiter else 'one number'}"
        )
    cell = quoted(head[line - 1].strip())
    return refusal(f"Line {line}: {cell} is ambiguous. Pass {', or '.join(choices)}.")
