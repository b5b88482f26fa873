"""A column of cells to numbers. The whole column settles the decimal mark and the unit."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from plcourse.inputs.messages import Message, option, refusal
from plcourse.numerics.arrays import Array
from plcourse.reading.cells import (
    Printed,
    decimal_marks,
    is_currency,
    quoted,
    take_apart,
    to_number,
)

_EITHER = r"[^\S\n]*[-+−]?[1-9]\d{0,2}[.,]\d{3}[^\S\n]*"  # such as 1,234
_TELLING_CELL = re.compile(rf"^(?!{_EITHER}$).*[.,].*$", re.MULTILINE)
_EITHER_CELL = re.compile(rf"^{_EITHER}$", re.MULTILINE)
_BARE_CELL = re.compile(r"^[ \t]*\d{1,3}[ \t]*$", re.MULTILINE)
_LONG_BARE_CELL = re.compile(r"^[ \t]*\d{4,}[ \t]*$", re.MULTILINE)
_NONZERO = re.compile(r"[1-9]")
_WITHOUT_PLAIN_SIGNS = str.maketrans("", "", "0123456789.,+- \n")
_PLAIN_LETTERS = re.compile(r"(?:e|E|NA|nan|NaN)*+")
_TIME_FLAGS = ("s", "d")  # flags beside bare numbers, but otherwise seconds and days


class _Waiting(NamedTuple):
    """A block whose decimal mark is not known yet."""

    text: str
    lines: Sequence[int]
    powers: list[int]


class NumberColumn:
    """Collects a column block by block. Blocks wait as text until the decimal mark is known."""

    def __init__(self, decimal: str | None, line_word: str) -> None:
        self.decimal, self._line_word = decimal, line_word
        self.notes: list[str] = []
        self._has_short_whole = False
        self._blocks: list[Array | _Waiting] = []
        self._units: dict[str, tuple[int, str]] = {}  # the first line and cell of each
        self._marks: dict[str, str] = {}  # a note for each kind of mark

    def add(self, cells: list[str] | Array, lines: Sequence[int]) -> None:
        """Take the next cells, which stand on these lines. An array holds stored numbers."""
        if isinstance(cells, np.ndarray):
            if (infinite := np.isinf(cells)).any():
                line = lines[int(infinite.argmax())]
                raise refusal(f"{self._line_word} {line}: ", _complaint("inf", "."))
            self._blocks.append(cells if cells.dtype.kind == "f" else cells.astype(float))
            return
        text, powers = "\n".join(cells), list[int]()
        if text.count("\n") >= len(cells):
            text = "\n".join(cells := [cell.strip().replace("\n", "\\n") for cell in cells])
        if " e" in text or " E" in text or not _is_plain(text):
            cells, powers = self._undress(cells, lines)
            text = "\n".join(cells)
        elif "" not in self._units and (digit := _NONZERO.search(text)):
            first = text.count("\n", 0, digit.start())
            self._units[""] = lines[first], cells[first]
        if self.decimal is None and ("." in text or "," in text):
            self.decimal = _decimal_mark(text)
            if self.decimal is None and _EITHER_CELL.search(text):
                self._blocks.append(_Waiting(text, lines, powers))
                return
            if self.decimal == ",":
                self.notes.append("The comma was read as the decimal mark.")
        if self.decimal is None and not self._has_short_whole:
            self._has_short_whole = bool(_BARE_CELL.search(text))
        self._blocks.append(_scaled(self._parse(cells, text, lines), powers))

    def finish(self, comma_is_usual: bool) -> Array:
        """Return all the values, with NaN for missing ones."""
        self._check_units()
        waiting = [block for block in self._blocks if isinstance(block, _Waiting)]
        if self.decimal is None and waiting:
            self._settle_decimal(waiting, comma_is_usual)
        arrays = [
            _scaled(self._parse(block.text.split("\n"), block.text, block.lines), block.powers)
            if isinstance(block, _Waiting)
            else block
            for block in self._blocks
        ]
        self._blocks.clear()
        self.notes += self._marks.values()
        return np.concatenate(arrays) if arrays else np.empty(0)

    def _undress(self, cells: list[str], lines: Sequence[int]) -> tuple[list[str], list[int]]:
        """Return the bare numbers and their powers of ten, and remember what was taken off."""
        parts: dict[str, Printed] = {}
        for cell, line in zip(cells, lines, strict=True):
            if cell not in parts:
                printed = take_apart(cell)
                parts[cell] = printed or Printed(cell)
                if printed:
                    self._remember(printed, cell.strip(), line)
        powers = [parts[cell].power for cell in cells]
        return [parts[cell].digits for cell in cells], powers if any(powers) else []

    def _remember(self, printed: Printed, cell: str, line: int) -> None:
        unit = printed.unit or (printed.flag if printed.flag in _TIME_FLAGS else "")
        if unit not in self._units and _NONZERO.search(printed.digits):  # zero needs no unit
            self._units[unit] = line, cell
        if printed.scale and printed.scale not in self._marks:
            self._marks[printed.scale] = (
                f"{printed.scale!r} was read as times {10**printed.power:,}, as in {quoted(cell)}."
            )
        for kind, mark in [("Footnote marks", printed.footnote), ("Flags", printed.flag)]:
            if mark and kind not in self._marks:
                self._marks[kind] = f"{kind} were left out, such as {mark!r} in {quoted(cell)}."

    def _check_units(self) -> None:
        if "" in self._units:
            for flag in _TIME_FLAGS:
                if self._units.get(flag, (0, ""))[1].endswith(f" {flag}"):
                    del self._units[flag]
        if len(self._units) > 1:
            (line, cell), (other_line, other), *_ = sorted(self._units.values())
            raise ValueError(
                f"{self._line_word} {line} has {quoted(cell)} and {self._line_word.lower()} "
                f"{other_line} has {quoted(other)}, which are not in the same unit. Convert the "
                "column to one unit, and write it on every number or on none."
            )
        self.notes += [f"The numbers are in {unit!r}." for unit in self._units if unit]

    def _settle_decimal(self, waiting: list[_Waiting], comma_is_usual: bool) -> None:
        """Decide for a column in which every mark is followed by exactly three digits."""
        unit, (_, example) = next(iter(self._units.items()), ("", (0, "")))
        is_price = is_currency(unit) and example.startswith(unit) and not comma_is_usual
        if is_price and not any("." in block.text or block.powers for block in waiting):
            reading = "comma is followed by three digits, and was read as grouping thousands"
            other = "is the decimal mark"
        else:
            self._refuse_if_ambiguous(waiting, comma_is_usual)
            reading = "point is followed by three digits, and was read as the decimal mark"
            other = "groups thousands"
        self.notes.append(
            Message(f"Every {reading}. If it {other}, pass {option('decimal', ',')}.")
        )

    def _refuse_if_ambiguous(self, waiting: list[_Waiting], comma_is_usual: bool) -> None:
        # 1.234 is a decimal unless the file hints otherwise, as 567 beside it does.
        texts = [block.text for block in waiting]
        hinted = comma_is_usual or self._has_short_whole or any(map(_BARE_CELL.search, texts))
        hinted = hinted and not any(map(_LONG_BARE_CELL.search, texts))
        for text, lines, _ in waiting:
            if not hinted and "," not in text:
                continue
            for cell, line in zip(text.split("\n"), lines, strict=True):
                if re.fullmatch(_EITHER, cell) and (hinted or "," in cell):
                    point, comma = (to_number(cell, mark) for mark in ".,")
                    raise refusal(
                        f"{self._line_word} {line}: {quoted(cell.strip())} is ambiguous, and no "
                        f"other cell settles it. Pass {option('decimal', '.')} to read it as "
                        f"{point:g}, or {option('decimal', ',')} to read it as {comma:g}."
                    )

    def _parse(self, cells: list[str], text: str, lines: Sequence[int]) -> Array:
        decimal = self.decimal or "."
        if "_" not in text and not (decimal == "," and "." in text):
            with suppress(ValueError):
                plain = cells if decimal == "." else text.replace(",", ".").split("\n")
                values = np.array(_blank_as_nan(plain), dtype=float)
                if not np.isinf(values).any():
                    return values
        parsed = {cell: to_number(cell, decimal) for cell in set(cells)}
        for cell, line in zip(cells, lines, strict=True) if None in parsed.values() else ():
            if parsed[cell] is None:
                raise refusal(f"{self._line_word} {line}: ", _complaint(cell.strip(), decimal))
        return np.array([parsed[cell] for cell in cells], dtype=float)


def _is_plain(text: str) -> bool:
    """Say quickly that no cell of a block carries a unit or a mark."""
    return bool(_PLAIN_LETTERS.fullmatch(text.translate(_WITHOUT_PLAIN_SIGNS)))


def _scaled(values: Array, powers: list[int]) -> Array:
    for row in np.flatnonzero(powers):
        # Rounded, because 4.1 * 1e9 falls just short of a whole number.
        values[row] = float(f"{values[row] * 10.0 ** powers[row]:.15g}")
    return values


def _blank_as_nan(cells: list[str]) -> list[str]:
    """Keep the commonest missing values on the fast path."""
    if "" in cells or "NA" in cells:
        return ["nan" if cell in ("", "NA") else cell for cell in cells]
    return cells


def _decimal_mark(text: str) -> str | None:
    for match in _TELLING_CELL.finditer(text):
        if len(fitting := decimal_marks(match[0])) == 1:
            return fitting[0]
    return None


def _complaint(cell: str, decimal: str) -> str:
    if to_number(cell, "," if decimal == "." else ".") is not None:
        return Message(
            f"{quoted(cell)} is not a number if the decimal mark is {decimal!r}, as it is for the "
            "rest of the column. Write the whole column one way, or pass the right "
            f"{option('decimal')}."
        )
    return Message(
        f"{quoted(cell)} is not a finite number. Correct it, or empty the cell if the value is "
        f"missing. If this is the line of column names, pass its number as {option('header')}."
    )
