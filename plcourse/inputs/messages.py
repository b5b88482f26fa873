"""Messages that name an option, which Python and the command line spell differently."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Self

_MARK = "\0"  # never part of a user's text, which messages show by its repr


class Option(NamedTuple):
    """A keyword in a message: ``xmin=``, ``xmin=5`` if it has a `value`, or ``xmin`` if None."""

    keyword: str
    value: str | None = ""

    def __str__(self) -> str:
        return self.keyword if self.value is None else f"{self.keyword}={self.value}"

    def as_flag(self, flags: Mapping[str, str]) -> str:
        """Spell it for a command line. `flags` maps a keyword, or ``keyword=value``, to a flag."""
        if str(self) in flags:
            return flags[str(self)]
        if self.keyword not in flags:
            return str(self)
        return flags[self.keyword] + (f"={self.value}" if self.value else "")


def option(keyword: str, *value: object) -> str:
    """Write an `Option` inside the text of a `Message`: f"Pass {option('xmin', 5)}."."""
    return f"{_MARK}{keyword}={''.join(map(repr, value))}{_MARK}"


class PythonOnly(str):
    """Advice that a user of the command line cannot follow."""


class CommandOnly(NamedTuple):
    """Advice that only a user of the command line sees."""

    text: str

    def __str__(self) -> str:
        return ""


class Message(str):
    """A string that remembers which of its parts are options.

    Only those parts are ever respelt, so a cell or a file name in the message stays as it is.
    """

    parts: tuple[str | Option | CommandOnly, ...]

    def __new__(cls, *parts: str | Option | CommandOnly) -> Self:
        parts = tuple(piece for part in parts for piece in _unmarked(part))
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = parts
        return message


def _unmarked(part: str | Option | CommandOnly) -> Iterator[str | Option | CommandOnly]:
    if type(part) is not str:
        yield part
        return
    for position, piece in enumerate(part.split(_MARK)):
        yield Option(*piece.split("=", 1)) if position % 2 else piece


def with_flags(text: object, flags: Mapping[str, str]) -> str:
    """Return a message, or that of an exception, as a command line with these flags words it."""
    if isinstance(text, BaseException) and len(text.args) == 1:
        text = text.args[0]
    if isinstance(text, Message):
        return "".join(with_flags(part, flags) for part in text.parts)
    if isinstance(text, Option):
        return text.as_flag(flags)
    if isinstance(text, CommandOnly):
        return text.text
    return "" if isinstance(text, PythonOnly) else str(text)


def refusal(*parts: str | Option | CommandOnly) -> ValueError:
    """Return the error for bad input, with a `Message` made of these parts."""
    return ValueError(Message(*parts))
