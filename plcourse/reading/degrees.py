"""The degrees of a network, counted from its list of edges."""

import re
import unicodedata
from collections import defaultdict
from itertools import count

import numpy as np

from plcourse.inputs.messages import Message, option, refusal
from plcourse.numerics.arrays import Array
from plcourse.reading.cells import has_digit, is_missing, is_number, quoted, stored_text
from plcourse.reading.layout import Layout, plain_name
from plcourse.reading.shapes import numbers_in, paired_ends
from plcourse.reading.table import TableReader, as_texts

KINDS = ("total", "in", "out")
_UNDIRECTED = re.compile(r"^% *sym\b|^%+MatrixMarket.*symmetric|^# *Undirected", re.MULTILINE)
_MAY_REMOVE = re.compile(r"^% *(a?sym|bip) +(dynamic|unweighted|positive)", re.MULTILINE)
_AS_FLOAT = re.compile(r"\d+[.,](?!000$)0+|\d(\.\d+)?[eE]\+\d\d")
_SPOILT = re.compile(r"#[A-Z/0]+[!?]|-?inf|\w+ \d+", re.IGNORECASE)
_SURELY_MISSING = {"NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", r"\N"}
_WHO = re.compile(
    r"user|customer|author|actor|person|member|student|reader|buyer|player|plant|patient"
)
_WHAT = re.compile(
    r"movie|film|item|product|book|paper|article|song|track|group|course|team|pollin|isbn|doctor|artist|business|shop|store|tag\b|event"
)


def read_degrees(table: TableReader, ends: list[int], kind: str, bipartite: bool | None) -> Array:
    """Return each node's degree, and add notes on how it was counted."""
    layout, notes = table.layout, table.notes
    marks = _undirected_marks(layout)
    is_undirected = bool(_UNDIRECTED.search(layout.preamble)) or marks == {True}
    if (is_undirected or True in marks) and kind != "total":
        raise refusal(
            f"The file says that the network is undirected, so it has no {kind}-degrees. Pass "
            f"{option('degrees', 'total')}."
        )
    bipartite = _is_bipartite(layout, ends, notes) if bipartite is None else bipartite
    if bipartite:
        notes.append("The network was read as bipartite, so the two columns name different nodes.")
    edges, signs = _read_edges(table, ends, bipartite)
    is_listed = np.bincount(edges.ravel()) > 0
    n_nodes, is_loop = is_listed.size, edges[0] == edges[1]
    tails, heads = np.sort(edges, axis=0) if is_undirected else edges
    pairs = (tails * n_nodes + heads)[~is_loop]
    notes.append(
        f"The degrees ({kind}) of {is_listed.sum():,} nodes were counted from {tails.size:,} edges."
    )
    if signs.size == tails.size and (signs < 0).any():
        pairs, which = np.unique(pairs, return_inverse=True)
        pairs = pairs[np.bincount(which, signs[~is_loop]) > 0]
        notes.append(f"{(signs < 0).sum():,} row(s) with the weight -1 removed an edge.")
    elif layout.width > 2:
        notes.append("Other columns, such as weights, were not used.")
    pairs.sort()
    is_new = np.diff(pairs, prepend=-1) > 0
    if not (pairs := pairs[is_new]).size:
        raise ValueError("Every edge joins a node to itself. Check that this is an edge list.")
    if is_loop.any():
        notes.append(f"{is_loop.sum():,} loop(s), which join a node to itself, were left out.")
    if n_repeats := is_new.size - pairs.size:
        notes.append(f"{n_repeats:,} repeat(s) of an edge were left out, so each counts once.")

    tails, heads = np.divmod(pairs, n_nodes)
    outward, inward = (np.bincount(end, minlength=n_nodes)[is_listed] for end in (tails, heads))
    if kind != "total":
        return inward if kind == "in" else outward
    n_mutual = np.intersect1d(pairs, heads * n_nodes + tails, assume_unique=True).size
    if n_mutual == pairs.size:
        notes.append("Every edge is listed in both directions, and was counted once.")
        return outward
    if n_mutual:
        notes.append(
            f"{n_mutual // 2:,} pair(s) of nodes are joined in both directions. Each direction "
            "was counted, as in a directed network."
        )
    return outward + inward


def _undirected_marks(layout: Layout) -> set[bool]:
    """Return what a column such as Gephi's Type says of the first edges, if there is one."""
    for column in range(min(layout.width, 20)):
        word = "false" if plain_name(layout.name(column) or "") == "directed" else "undirected"
        if True in (marks := {plain_name(cell) == word for cell in layout.cells(column)}):
            return marks
    return set()


def _is_bipartite(layout: Layout, ends: list[int], notes: list[str]) -> bool:
    """Say whether the same number is another node in each column, as with users and films."""
    names = [plain_name(layout.name(end) or "") for end in ends]
    if re.search(r"^% *bip\b", layout.preamble, re.MULTILINE):
        return True
    if not all(names) or paired_ends(names):
        return False
    if any(
        _WHO.search(a) and _WHAT.search(b) and not _WHO.search(b) for a, b in [names, names[::-1]]
    ):
        return True
    if all(is_number(layout.cells(end)[0]) for end in ends) and names[0][:3] != names[1][:3]:
        doubt = f"{quoted(names[0])} and {quoted(names[1])} were read as one kind of node."
        notes.append(Message(f"{doubt} If they are two kinds, pass {option('bipartite', True)}."))
    return False


def _read_edges(table: TableReader, ends: list[int], bipartite: bool) -> tuple[Array, Array]:
    """Return the nodes of each edge as two rows of numbers, and any weights that remove edges."""
    layout, next_number = table.layout, count()
    numbering: list[dict[str, int]] = [defaultdict(next_number.__next__) for _ in ends]
    numbering = numbering if bipartite else numbering[:1] * 2
    found: list[list[Array]] = [[], []]
    signs = [np.empty(0)]
    has_signs = _MAY_REMOVE.search(layout.preamble) and layout.width > 2 and ends == [0, 1]
    for lines, picked in table.blocks([*ends, 2] if has_signs else ends):
        for numbers, pieces, cells in zip(numbering, found, picked, strict=False):
            names = as_texts(cells)
            pieces.append(np.fromiter(map(numbers.__getitem__, names), np.int64, len(names)))
            if "" in numbers:
                raise ValueError(
                    f"{table.line_word} {lines[names.index('')]} has only one end of an edge. "
                    "Give both, or delete it."
                )
        signs += [np.where(np.array(cells, dtype=str) == "-1", -1, 1) for cells in picked[2:]]
    edges = np.array([np.concatenate(pieces) for pieces in found])
    same = np.arange(next(next_number))
    for numbers in numbering[: 1 + bipartite]:
        _merge_names(dict(numbers), same, table)
    edges = same[edges]
    is_edge = (edges >= 0).all(axis=0)
    titles = ["" if is_number(name := layout.name(end) or "") else name for end in ends]
    header = [[one.get(title, -1)] for one, title in zip(numbering, titles, strict=True)]
    if (is_header := (edges == header).all(axis=0) & is_edge).any():
        table.notes.append(f"{is_header.sum():,} repeat(s) of the header were left out.")
    is_edge &= ~is_header
    if not is_edge.any():
        raise ValueError("Every edge has a missing node. Check that this is an edge list.")
    if is_edge[0] and not (layout.names or layout.is_header_given or table.line_word == "Item"):
        is_edge[0] = _first_row_is_edge(table, edges[:, is_edge])
    return edges[:, is_edge], np.concatenate(signs)[is_edge if has_signs else slice(0)]


def _merge_names(numbers: dict[str, int], same: Array, table: TableReader) -> None:
    """Point other spellings, such as 3.0, to the node 3, and a missing value to -1."""
    notes, words = table.notes, [n for n in numbers if not (n.isascii() and n.isdigit())]
    for name in words:
        plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
        plain = stored_text(float(plain.replace(",", "."))) if _AS_FLOAT.fullmatch(plain) else plain
        same[numbers[name]] = numbers.setdefault(plain, numbers[name])
    if len(words) < 0.2 * len(numbers):
        for name in filter(_SPOILT.fullmatch, words):
            raise ValueError(f"The nodes are numbers, but one is {quoted(name)}. Mend that row.")
    gaps = [name for name in words if len(name) < 5 and is_missing(name)]
    if gaps:
        others = numbers.keys() - gaps
        are_coded = all(map(has_digit, others))
        has_namibia = all(len(name) < 4 and name.isupper() for name in others) and not are_coded
    for name in gaps:
        if are_coded or (name in _SURELY_MISSING and not has_namibia):
            same[numbers[name]] = -1
            notes.append(f"{name!r} was read as a missing node, and its edges were left out.")
        else:
            notes.append(f"{name!r} was read as a node. If it means none, delete its edges.")


def _first_row_is_edge(table: TableReader, edges: Array) -> bool:
    """Leave out a first line with the numbers of nodes and edges, and ask about possible names."""
    (line, cells), times_listed = table.layout.sample[0], np.bincount(edges.ravel())
    sizes = [int(cell) for cell in cells if cell.strip().isdecimal()]
    n_edges, n_nodes = edges.shape[1] - 1, np.count_nonzero(np.bincount(edges[:, 1:].ravel()))
    for stated, nodes in [(sizes[-1], sizes[:-1]), (sizes[0], sizes[1:])] if sizes[1:] else []:
        most = max(nodes[0], sum(nodes[:2]))
        fits = n_edges > 9 or (
            n_edges > 4 and most == n_nodes >= numbers_in(table.layout, 0)[1:].max()
        )
        if n_edges in (stated, 2 * stated) and n_nodes <= most <= 4 * n_nodes and fits:
            table.notes.append(f"Line {line} gives the size of the network, and is no edge.")
            return False
    row, advice = f"The row that begins {quoted(cells[0])}", option("header", line)
    could_name = not has_digit(cells[0]) or cells[:2] == ["0", "1"]  # as pandas names columns
    if could_name and n_edges > 4 and (times_listed[edges[:, 0]] == 1).all():
        raise refusal(
            f"{row} has two nodes that occur nowhere else. If it holds names, pass {advice}; if it "
            f"is an edge, {option('header', 0)}."
        )
    if not is_number(cells[0]):
        table.notes.append(Message(f"{row} was read as an edge. If it holds names, pass {advice}."))
    return True
