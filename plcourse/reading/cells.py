"""What a cell is: missing, a number as it may be printed, a remark, or other text."""

import math
import re
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

COMMENT_MARKS = ("#", "%", "//")

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", r"\n", "н/д"}
_MISSING |= {"-", "--", "–", "—", ".", "..", "...", "…", ":"}  # as statistical offices write it
GROUPING = " \u00a0\u202f\u2009'’"

_POWERS_OF_TEN = {
    **dict.fromkeys(["k", "K", "thousand", "Tsd", "тыс", "тыс."], 3),
    **dict.fromkeys(["M", "mn", "mln", "million", "Million", "Mio", "Mill", "млн", "млн."], 6),
    **dict.fromkeys(["B", "bn", "Bn", "billion", "Billion", "Mrd", "млрд", "млрд."], 9),
    **dict.fromkeys(["T", "tn", "trillion", "Trillion", "трлн"], 12),
}
_POWERS_OF_MONEY = {"m": 6, "b": 9}  # without a currency these are metres, and a flag
CURRENCY = r"[A-Z]{0,2}\$|[€£¥₽₹₩₺₴₪]|USD|EUR|GBP|JPY|CNY|CHF|RUB|INR|CAD|AUD|руб\.?|kr\.?|zł"
_UNIT = (
    r"%|[kcm]?m[²2³3]?|mi|ft|ha|acres?|[km]?g|t|lbs?|ms|sec|seconds?|min|minutes?|h|hours?|days?"
    r"|[kKMGT]i?B|bytes?|[kMG]?Wh?|км|м|га|кг|т"
)
FOOTNOTE = r"\s*(?:\[[\w ]{1,20}\]|\([a-zA-Z]{1,2}\)|\(\d\)|[*†‡§]|[⁰¹²³⁴-⁹ᵃ-ᶻ]\)?)"
_FLAG = r"[bcdefinprsuz]{1,3}|[EFPR]"  # such as p for provisional and e for estimated
SCALE = "|".join(map(re.escape, sorted(_POWERS_OF_TEN, key=len, reverse=True)))
_DIGITS = rf"[.,]?\d(?:[\d.,{GROUPING}]{{0,40}}\d)?"
_PRINTED = re.compile(
    rf"(?P<sign>[-+−]?)(?:(?P<before>{CURRENCY})\s?)?"
    rf"(?P<digits>[-+−]?{_DIGITS}(?:[eE][-+−]?\d+)?)"
    rf"(?:\s?(?P<scale>{SCALE}|(?(before)[mb]|(?!)))(?![A-Za-z]))?"  # km is a unit, not 1,000 m
    rf"(?:\s?(?P<after>{CURRENCY}|{_UNIT}|(?<=\d)[sd]))?"
    rf"(?P<footnote>(?:{FOOTNOTE})*)(?:\s(?P<flag>{_FLAG}))?"
)
_ANY_UNIT = re.compile(rf"(?<![^\W\d])(?:{CURRENCY}|{_UNIT}|s)(?![^\W\d])|[$€£¥₽]")
_MARKED_MISSING = re.compile(
    rf"(?::|\.\.\.?|[-–—]|n/?a)\s?(?!inf)(?:{_FLAG}|(?:{FOOTNOTE})+)", re.I
)

_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+$)")
_SPOILT_NUMBER = re.compile(
    r"[<>~≈$€£(]?\s*[-+]?\d[\d.,\s/:-]*\W?\s*\w{0,2}\W?\d*|-?inf(inity)?", re.I
)
_DATE = re.compile(r"(\d{4}[-/.]\d\d?([-/.]\d\d?)?|\d\d?[-/.]\d\d?[-/.]\d{2,4})([T ].*)?")
_TOTAL = re.compile(r"\W*((grand )?totals?|sum(me|a)?|gesamt|итого|всего)\b", re.IGNORECASE)
_YEAR = re.compile(r"(18|19|20)\d\d")
_FOOTER = re.compile(
    r"((foot)?notes?|(data )?sources?|quelle|примечани[ея]|источники?|(last )?updated)\b[^:]{0,9}:"
    r"|([*†‡©]+|\[\w\]|\(\w\))\s*\w+ \w|```|\(\d+ rows\)",
    re.I,
)


def _plain_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    # Groups of three, or of two before the last as in India.
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{grouping}{GROUPING}])"
    grouped += r"(?:(?:\d{3}(?P=mark))*|(?:\d{2}(?P=mark))+)\d{3}"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+−]?\d+)?")


_PLAIN = {".": _plain_pattern(".", ","), ",": _plain_pattern(",", ".")}


class Printed(NamedTuple):
    """A number taken apart. "$1.5M[2]" has the digits 1.5, the unit $, a scale and a footnote."""

    digits: str
    unit: str = ""
    scale: str = ""
    footnote: str = ""
    flag: str = ""

    @property
    def power(self) -> int:
        """The power of ten that the scale stands for."""
        return _POWERS_OF_TEN.get(self.scale) or _POWERS_OF_MONEY.get(self.scale, 0)


def is_missing(cell: str) -> bool:
    """Say whether the cell is empty or a usual sign for a missing value."""
    cell = cell.strip()
    return cell.casefold() in _MISSING or (
        not cell.isalpha() and bool(_MARKED_MISSING.fullmatch(cell))
    )


def decimal_marks(digits: str) -> list[str]:
    """Return the decimal marks with which this text is a plain number."""
    return [mark for mark, pattern in _PLAIN.items() if pattern.fullmatch(digits.strip())]


def take_apart(cell: str) -> Printed | None:
    """Separate a number from what is printed round it; None if the cell is no number."""
    cell = cell.strip()
    if decimal_marks(cell):
        return Printed(cell)
    match = _PRINTED.fullmatch(cell)
    if match is None or not decimal_marks(digits := match["sign"] + match["digits"]):
        return None
    if digits.endswith("10") and match["footnote"][:1].isdigit():
        return None  # 10³ is likelier a power than a footnote
    parts = match.groupdict("")
    unit = f"{parts['before']} {parts['after']}".strip()
    return Printed(digits, unit, parts["scale"], parts["footnote"].strip(), parts["flag"])


def is_number(cell: str) -> bool:
    """Say whether the cell is a number, however it is printed."""
    return take_apart(cell) is not None


def has_digit(text: str) -> bool:
    """Say whether any character is a digit."""
    return bool(re.search(r"\d", text))


def is_unit(cell: str) -> bool:
    """Say whether the cell is a currency, a unit or a scale on its own."""
    return bool(re.fullmatch(f"{CURRENCY}|{_UNIT}|{SCALE}", cell))


def is_currency(unit: str) -> bool:
    """Say whether the unit is one of money."""
    return bool(re.fullmatch(CURRENCY, unit))


def to_number(digits: str, decimal: str) -> float | None:
    """Return the value of a plain number, NaN if it is missing, or None if it is neither."""
    match = _PLAIN[decimal].fullmatch(digits.strip())
    if match is None:
        return math.nan if is_missing(digits) else None
    plain = match[0].replace(match["mark"] or " ", "").replace(",", ".").replace("−", "-")
    return value if math.isfinite(value := float(plain)) else None


def likely_value(cell: str) -> float:
    """Return the likelier value of a cell, or NaN, for recognising a table but not reading it."""
    printed = take_apart(cell)
    value = printed and to_number(printed.digits, decimal_marks(printed.digits)[0])
    return math.nan if printed is None or value is None else value * 10**printed.power


def value_of(cell: str, decimal: str) -> float:
    """Return the number that is printed in a cell, or NaN."""
    printed = take_apart(cell)
    value = None if printed is None else to_number(printed.digits, decimal)
    return float(f"{value * 10**printed.power:.15g}") if printed and value is not None else math.nan


def units_in(text: str) -> frozenset[str]:
    """Return the currencies and units that are written in a text."""
    return frozenset(match[0].removesuffix("s") or "s" for match in _ANY_UNIT.finditer(text))


def is_meant_as_number(cell: str) -> bool:
    """Say whether the cell is a number or a spoilt one, such as "<5", and so not a name."""
    return is_number(cell) or bool(_SPOILT_NUMBER.fullmatch(cell) or _SPREADSHEET_ERROR.match(cell))


def is_date(cell: str) -> bool:
    """Say whether the cell is a date, with or without a time."""
    return bool(_DATE.fullmatch(cell))


def is_year(cell: str) -> bool:
    """Say whether the cell could be a year since 1800."""
    return bool(_YEAR.fullmatch(cell.strip()))


def is_blank(cells: Sequence[str]) -> bool:
    """Say whether the row holds nothing. A lone quoted empty cell is a missing value instead."""
    return not "".join(cells).strip() and list(cells) != [""]


def is_comment(cells: Sequence[str], width: int = 0) -> bool:
    """Say whether the row is a comment, and not a spreadsheet's error or a label such as #love."""
    first = cells[0].strip()
    if not first.startswith(COMMENT_MARKS) or _SPREADSHEET_ERROR.match(first):
        return False
    is_label = len(cells) == width > 1 and first.lstrip("#%/")[:1].isalpha()
    return not (is_label and any(map(is_number, cells[1:])))


def is_hashtag(cells: Sequence[str], width: int) -> bool:
    """Say whether a row that looks like a comment may be an edge from a node such as #love."""
    return len(cells) == width and bool(re.fullmatch(r"\s*#\w\S*\s*", cells[0]))


def is_total(cell: str) -> bool:
    """Say whether the cell labels its row as a total."""
    return bool(_TOTAL.match(cell))


def is_footer(cells: Sequence[str]) -> bool:
    """Say whether the row is a remark under the table, such as "Source: census"."""
    first = cells[0].strip(' "')
    if _FOOTER.match(first):
        return not any(map(is_number, cells[1:]))
    is_sentence = first.count(" ") > 5 and first[0].isalpha()
    return is_sentence and not "".join(cells[1:]).strip()


def stored_text(cell: object) -> str:
    """Write a value from a workbook, JSON or a binary file as a cell."""
    if isinstance(cell, timedelta):
        return f"{stored_text(cell.total_seconds())} seconds"
    if not isinstance(cell, float | Decimal) or not math.isfinite(cell):
        return "" if cell is None else str(cell)
    if cell == int(cell):
        return str(int(cell))
    # 1.234 becomes 1234e-3: a stored number has no decimal mark to be unsure about.
    sign, digits, exponent = Decimal(str(cell)).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"


def quoted(cell: str) -> str:
    """Show a cell in a message: short, and with control characters escaped."""
    return repr(cell if len(cell) <= 60 else f"{cell[:57]}...")
