"""What a table is, judged by its first rows: counts, size classes, a network, or labels."""

import re
from itertools import groupby, pairwise, permutations

import numpy as np
from scipy.stats import rankdata

from plcourse.numerics.arrays import Array
from plcourse.reading.cells import is_date, is_missing, is_number, is_year, likely_value
from plcourse.reading.labels import bare_labels, holds_classes
from plcourse.reading.layout import Layout, plain_name

_COUNT_NAME = re.compile(r"n|counts?|freq(uency|uencies)?|occurrences|количество|частота")
_LABEL_NAME = re.compile(
    r"(.*[\W_])?(id|rank|ranking|index|code|zip|postcode|fips)|no\.?|nr\.?"
    r"|#|№|pos(ition)?|unnamed: 0|место|ранг|номер"
)
_END_NAMES = [
    re.compile(rf"(.*\.)?({words})[ _]?(node)?[ _]?(id)?")
    for words in (
        "source|src|from|u|(node|id|vertex)[ _]?[1a]",
        "target|dst|dest|to|v|(node|id|vertex)[ _]?[2b]",
    )
]
_PAIRED_WORDS = [
    ("1", "2"),
    ("_a", "_b"),
    (" a", " b"),
    ("ora", "orb"),
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
]
_PAIRED_WORDS += [("sender", "receiver"), ("citing", "cited")]
_ONE_END = {
    "lower": re.compile(
        r"lower|unterg|\.left|at.?least|or.more|threshold|≥|>=|(\b|_)(from|min|von|ab|от)(\b|_)"
    ),
    "upper": re.compile(
        r"upper|oberg|\.right|at.?most|or.less|up.?to|≤|<=|(\b|_)(to|max|under|bis|до)(\b|_)"
    ),
}
MIDDLE_NAME = re.compile(r"(\b|_)mid(dle|.?point)?(\b|_)|cent(re|er)", re.IGNORECASE)
_FIRST_NUMBER = re.compile(r"\d+([., ]\d+)*")
_MOST_LONE_ENDS = 60


def numbers_in(layout: Layout, column: int) -> Array:
    """Return the likely value in each of the first rows, with NaN where there is none."""
    cells = (row.cells[column] if column < len(row.cells) else "" for row in layout.sample)
    return np.array([likely_value(cell) for cell in cells])


def is_identifier(layout: Layout, column: int) -> bool:
    """Recognise row numbers, ranks and identifiers, by their name and their contents together."""
    numbers, name = _present(numbers_in(layout, column)), layout.name(column)
    if name is None:  # the nameless first column that pandas and R write
        are_counted = layout.names == ["", "count"] and numbers[:1] != 0  # by value_counts()
        return column == 0 and bool(layout.names) and is_numbering(numbers) and not are_counted
    is_distinct = np.unique(numbers).size >= 0.8 * numbers.size and _are_whole(numbers)
    return is_distinct and bool(_LABEL_NAME.fullmatch(plain_name(name)))


def may_be_label(layout: Layout, column: int) -> bool:
    """Say whether a numeric column could well hold ranks, identifiers or years."""
    cells = [cell for cell in layout.cells(column) if is_number(cell)]
    is_named_so = _LABEL_NAME.fullmatch(plain_name(layout.name(column) or ""))
    numbers = _present(numbers_in(layout, column))
    return bool(is_named_so) or all(map(is_year, cells)) or is_numbering(numbers)


def counts_column(layout: Layout, values: int) -> int | None:
    """Return the column that seems to say how often each value occurs."""
    sizes = numbers_in(layout, values)
    if np.unique(_present(sizes)).size < _present(sizes).size:
        # A table of counts lists each value once, or starts again for each region.
        end = int(np.argmin(np.diff(sizes) > 0)) + 1
        starts_again = sizes[end] <= sizes[1] and _rises(sizes[end : end + 3]) if end > 4 else False
        if not (starts_again and _are_whole(sizes) and len(layout.numeric) < 5):
            return None
        sizes = sizes[:end]
    for other in (column for column in layout.numeric if column != values):
        counts = numbers_in(layout, other)[: sizes.size]
        both = np.isfinite(sizes) & np.isfinite(counts)
        if not both.any() or not _are_whole(counts[both]):
            continue
        if sizes.size < len(layout.sample):
            pass  # months start again too, so a name is not enough
        elif layout.names:
            if _COUNT_NAME.fullmatch(plain_name(layout.name(other) or "")):
                return other
        elif layout.width == 2 and np.unique(counts).size < counts.size and _rises(sizes):
            return other
        if not may_be_label(layout, other) and looks_counted(sizes[both], counts[both]):
            return other
    return None


def looks_counted(values: Array, counts: Array) -> bool:
    """Say whether whole numbers behave like the counts of these distinct values.

    Counts fall as the value rises, at least beyond the commonest value. The validation page gives
    the error rates of these thresholds.
    """
    n, in_order = values.size, _rises(values) or _rises(-values)
    if n == 3:  # too few for a correlation, so the counts must fall steeply
        return _rises(values) and bool(np.all(counts[:-1] >= 2 * counts[1:]) and counts[0] > 5)
    if n < 3 or counts.max() < 3:
        return False
    ones, twos, threes = (np.count_nonzero(counts == k) for k in (1, 2, 3))
    few_repeat = in_order and n >= 20 and ones >= n / 2 and ones > twos >= threes
    in_order = in_order or _rises(-counts, strictly=False)
    counts = counts[np.argsort(values)]
    counts = counts[counts.argmax() :] if n >= 10 and counts.argmax() < n / 2 else counts
    if counts.max() < 3 * counts.min() or counts.max() == 0:
        return False
    correlation = np.corrcoef(np.arange(counts.size), rankdata(counts))[0, 1]
    z = -correlation * np.sqrt(counts.size - 1)
    if few_repeat and z >= 2.5:  # finely measured values, which repeat only where they are dense
        return True
    if in_order:
        return bool(correlation <= -0.9 or (correlation <= -0.5 and z >= 2.5))
    return bool(correlation <= -0.5 and z >= 3 and counts.min() <= 2)


def class_columns(layout: Layout) -> list[int]:
    """Return the column of size classes, or the two columns of their ends, or nothing."""
    for column in range(layout.width):
        if _lists_classes(layout, column):
            return [column]
    numeric = [column for column in layout.numeric if not is_identifier(layout, column)]
    for low, high in pairwise(numeric if len(numeric) > 2 else []):
        feet, tops = numbers_in(layout, low), numbers_in(layout, high)
        feet, tops = feet[np.isfinite(feet)], tops[np.isfinite(feet)]
        gaps, widths = feet[1:] - tops[:-1], _present(tops - feet)
        is_chain = gaps.size >= 2 and _rises(feet) and np.all((gaps >= 0) & (gaps <= 1))
        # Windows of time or position also form a chain, but do not widen.
        least = 0.5 if named_end(layout.name(low) or "") else 0.8
        if is_chain and widths[-1] > widths[0] >= 0 and np.mean(np.diff(widths) >= 0) >= least:
            return [low, high]
    return []


def _lists_classes(layout: Layout, column: int) -> bool:
    """Recognise classes, and labels that only seem so: their numbers rise beside falling counts."""
    cells = layout.cells(column)
    if column in layout.numeric and all(is_number(c) or is_missing(c) for c in cells):
        return False
    tallies = [numbers_in(layout, c) for c in layout.numeric if not may_be_label(layout, c)]
    if holds_classes(cells):
        return not _are_periods(cells) or any(map(_is_one_hump, tallies))
    runs = [len(list(run)) for _, run in groupby(cells)]
    labels = list(dict.fromkeys(cells))
    if not 3 <= len(labels) <= _MOST_LONE_ENDS or len(cells) < len(layout.sample):
        return False
    is_stacked = len(set(runs[:-1])) == 1 and (runs[0] > 1 or len(labels) == len(cells))
    if not (is_stacked and (holds_classes(labels) or _hold_rising_numbers(labels))):
        return False
    rows = [cells.index(label) for label in labels]
    firsts = [_present(counts[rows]) for counts in tallies if len(tallies) < 5]
    return any(_are_whole(n) and (looks_counted(np.arange(n.size), n) or _rises(n)) for n in firsts)


def _first_numbers(labels: list[str]) -> tuple[list[re.Match[str]], Array]:
    bare = [label for label in bare_labels(labels) if not (is_date(label) or label[2:3] == ":")]
    found = [match for label in bare if (match := _FIRST_NUMBER.search(label))]
    return found, np.array([likely_value(match[0]) for match in found])


def _are_periods(labels: list[str]) -> bool:
    """Recognise labels such as "FY10-11" or "Weeks 1-2": a word, then numbers in even steps."""
    found, numbers = _first_numbers(labels)
    steps = np.diff(numbers)
    is_even = steps.size > 3 and np.mean(steps == np.median(steps)) >= 0.7
    return bool(is_even) and all(match.string[0].isalpha() for match in found)


def _is_one_hump(counts: Array) -> bool:
    """Say whether these could be a histogram: but for noise, they rise once and fall once."""
    roots = np.sqrt(abs(np.pad(_present(counts), 1)))
    return bool(abs(np.diff(roots)).sum() <= 2.3 * roots.max() + 0.5 * roots.size)


def _hold_rising_numbers(labels: list[str]) -> bool:
    found, numbers = _first_numbers(labels)
    if re.search(r"or.more|and.over", labels[-1], re.IGNORECASE):
        return True
    if len(found) < max(4, 0.7 * len(labels)) or all(is_year(match[0]) for match in found):
        return False
    steps = np.diff(numbers := numbers[::-1] if numbers[0] > numbers[-1] else numbers)
    wordings = {match.string[match.end() :][:4] for match in found}  # as in "2 rooms", not "2nd"
    count_things = len(wordings) <= 3 and not (found[1].start() or wordings & {"", "th", ".", "º"})
    widen = steps[-1] >= 3 * steps[1] and like_ends(np.unique(numbers))
    return bool(_rises(numbers[1:-1]) and steps.min() >= 0 and (widen or count_things))


def named_end(name: str) -> str | None:
    """Return "lower" or "upper" if a column's name says that it holds that end of each class."""
    if re.match(r"(n|count|number|cum\w*)(\b|_)", name := plain_name(name)):
        return None  # as in N(≥M)
    return next((end for end, words in _ONE_END.items() if words.search(name)), None)


def like_ends(values: Array) -> bool:
    """Say whether a few round numbers grow as the ends of classes do: 1, 5, 10, 20, 50."""
    values = np.sort(values[values > 0])
    if not 3 <= values.size <= _MOST_LONE_ENDS or np.diff(values).max() <= 1:
        return False
    leading = values / 10 ** np.floor(np.log10(values) + 1e-9)
    return bool(_rises(values) and np.isclose(4 * leading, np.round(4 * leading)).mean() >= 0.75)


def like_magnitudes(edges: Array, counts: Array) -> bool:
    """Say whether classes of one width, 1 or less, have counts that fall tenfold in each unit."""
    is_even = np.allclose(np.diff(edges), edges[1] - edges[0]) and edges[1] - edges[0] < 1.01
    is_steep = counts[1] + 1 > (counts[-2] + 1) * 10 ** (0.6 * (edges[-2] - edges[0]))
    return bool(is_even and is_steep and edges.size > 2)


def named_ends(names: list[str] | None) -> list[int]:
    """Return the columns whose names say that they are the two ends of an edge, or nothing."""
    plain = [plain_name(name) for name in names or []]
    ends = [next((i for i, n in enumerate(plain) if end.fullmatch(n)), -1) for end in _END_NAMES]
    return [] if -1 in ends else ends


def paired_ends(names: list[str] | None) -> list[int]:
    """Also recognise names that differ in one word, as protein1 and protein2 do."""
    plain = [plain_name(name).lstrip("#") for name in names or []][:20]
    for (i, a), (j, b) in permutations(enumerate(plain), 2):
        for first, second in _PAIRED_WORDS:
            before, found, after = a.rpartition(first)
            if found and b == before + second + after and len(a) > 3:
                return named_ends(plain) or [i, j]
    return named_ends(plain)


def looks_like_edges(layout: Layout) -> bool:
    """Say whether two columns name the same nodes."""
    if layout.width < 2 or named_ends(layout.names):
        return layout.width >= 2
    first, second = layout.cells(0), layout.cells(1)
    are_numbers = all(map(str.isdecimal, first + second))
    has_repeats = len(set(first)) < len(first) and bool(set(first) & set(second))
    return not layout.names and are_numbers and has_repeats


def _present(numbers: Array) -> Array:
    return numbers[np.isfinite(numbers)]


def _are_whole(numbers: Array) -> bool:
    return bool(np.all((numbers >= 0) & (numbers == np.floor(numbers))))


def _rises(numbers: Array, strictly: bool = True) -> bool:
    steps = np.diff(numbers)
    return bool(np.all(steps > 0 if strictly else steps >= 0))


def is_numbering(numbers: Array) -> bool:
    """Recognise consecutive numbers in any order, with the ties that a ranking may have."""
    if numbers.size == 0 or not _are_whole(numbers):
        return False
    offsets = np.sort(numbers) - np.arange(numbers.size)
    return bool(np.mean(offsets == offsets[0]) >= 0.8 and np.ptp(offsets) <= 0.2 * numbers.size)
