"""JSON text cut into pieces that the standard parser can take one at a time.

Parsed whole, ten million records would need gigabytes. So the depth of nesting is computed for each
character of a block, and the block is cut at a comma between two members of the open container.
"""

import json
import re
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import numpy as np

from plcourse.numerics.arrays import Array

MOST_DEPTH = 64
_BLOCK_CHARACTERS = 2**19
_LONGEST_MEMBER = 2**26
_CLOSER = {b"[": b"]", b"{": b"}"}
_NAMED_CONTAINER = re.compile(rb'\s*("(?:[^"\\]|\\.)*")\s*:\s*([\[{])')
_STEP = np.zeros(256, dtype=np.int8)
_STEP[list(b"[{")], _STEP[list(b"]}")] = 1, -1


class BadJson(ValueError):
    """The text is not JSON."""

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(f"Line {line} is not valid JSON: {problem}. Mend it, or save it again.")


class Piece(NamedTuple):
    """Some members of the container that the keys in `path` lead to, in its brackets."""

    path: tuple[str, ...]
    text: bytes
    line: int

    def parse(self) -> Any:
        """Return the members as a list or a dict."""
        try:
            return json.loads(self.text)
        except json.JSONDecodeError as error:
            raise BadJson(self.line + error.lineno - 1, error.msg.lower()) from None


class Cutter:
    """Reads a JSON document, or a series of them such as JSON lines."""

    def __init__(self, text: IO[str]) -> None:
        self._text, self._buffer, self._line = text, b"", 1

    def pieces(self) -> Iterator[Piece]:
        """Yield the pieces in order. A series of documents is treated as one list."""
        self._read_more()
        self._skip_space()
        ends = self._document_ends()
        if ends.size and self._buffer[ends[0] :].strip():
            yield from self._series()
            return
        yield from self._members((), self._take(1))
        self._skip_space()
        if self._buffer:
            raise BadJson(self._line, "more text follows the end of the document")

    def _series(self) -> Iterator[Piece]:
        while True:
            if (ends := self._document_ends()).size:
                line, characters = self._line, np.frombuffer(self._take(ends[-1]), np.uint8)
                yield Piece(
                    (), b"[%b]" % np.insert(characters, ends[:-1], ord(",")).tobytes(), line
                )
            if not self._read_more():
                self._skip_space()
                if self._buffer:
                    raise BadJson(self._line, "the last record is incomplete")
                return

    def _members(self, path: tuple[str, ...], opener: bytes) -> Iterator[Piece]:
        """Yield the inside of a container whose opening bracket has been taken."""
        while True:
            depth, signs = self._scan(len(path))
            line, closing = self._line, np.flatnonzero(depth < 0)
            if closing.size:
                yield Piece(path, opener + self._take(closing[0] + 1), line)
                return
            commas = np.flatnonzero((signs == ord(",")) & (depth == 0))
            if commas.size:
                yield Piece(path, opener + self._take(commas[-1] + 1)[:-1] + _CLOSER[opener], line)
            elif opener == b"{" and (member := _NAMED_CONTAINER.match(self._buffer)):
                self._take(member.end())
                yield from self._members((*path, Piece((), member[1], line).parse()), member[2])
                self._skip_space()
                self._take(self._buffer.startswith(b","))
                continue
            if not self._read_more():
                raise BadJson(self._line, "the file ends before its brackets are closed")

    def _scan(self, outer_depth: int = 0) -> tuple[Array, Array]:
        """Return the depth after each character of the buffer, and those outside strings."""
        unescaped = self._buffer.replace(b"\\\\", b"__").replace(b'\\"', b"__")
        signs = np.frombuffer(unescaped, np.uint8)
        signs = signs * ~np.logical_xor.accumulate(signs == ord('"'))
        depth = np.cumsum(_STEP.take(signs), dtype=np.int32)
        if outer_depth + depth.max(initial=0) > MOST_DEPTH:
            raise ValueError(
                f"The JSON is nested more than {MOST_DEPTH} levels deep. Save the values as a list."
            )
        return depth, signs

    def _document_ends(self) -> Array:
        depth, _ = self._scan()
        return np.flatnonzero((depth[1:] == 0) & (depth[:-1] == 1)) + 2

    def _read_more(self) -> bool:
        if (room := _LONGEST_MEMBER - len(self._buffer)) <= 0:
            raise ValueError(
                f"Line {self._line} begins a JSON record or string of more than "
                f"{_LONGEST_MEMBER:,} bytes. Save the values as one list, or one record a line."
            )
        more = self._text.read(min(max(_BLOCK_CHARACTERS, len(self._buffer)), room)).encode()
        self._buffer += more
        return bool(more)

    def _take(self, count: int) -> bytes:
        taken, self._buffer = self._buffer[:count], self._buffer[count:]
        self._line += taken.count(b"\n")
        return taken

    def _skip_space(self) -> None:
        while True:
            self._take(len(self._buffer) - len(self._buffer.lstrip()))
            if self._buffer or not self._read_more():
                return
