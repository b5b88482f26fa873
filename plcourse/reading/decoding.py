"""Bytes to text: which encoding a file has."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from plcourse.inputs.messages import option, refusal

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [
    "cp1252",
    "cp1251",
    "cp1250",
    "koi8_r",
    "cp866",
    "mac_roman",
    "cp850",
    "cp1253",
    "cp932",
    "gb18030",
]
_CYRILLIC_PAGES = ["cp1251", "koi8_r", "cp866"]
_FOREIGN_WORD = re.compile(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*")
_RUSSIAN_WORD = re.compile("[А-ЯЁ]?[а-яё]*|[А-ЯЁ]+")


def find_encoding(head: bytes, names: list[str]) -> tuple[str, bool]:
    """Return the encoding, and whether it is a guess. Column `names` help to settle that."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding, False
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 10, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le", False
    if even or odd:
        raise _not_text(head)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return _guess_code_page(head, [name.casefold() for name in names]), True
    return "utf-8", False


def _not_text(head: bytes) -> ValueError:
    if head.count(0) <= 3 and head.replace(b"\0", b"").isascii():
        line = head.count(b"\n", 0, head.index(0)) + 1
        return ValueError(f"Line {line} holds a NUL byte, which is not text. Delete it.")
    return ValueError(
        "The file is not text, nor in any format that is known here. Export it as CSV."
    )


def _russian_page(words: list[bytes]) -> list[str]:
    """Recognise a few Russian words, which are too little text for the general detector."""
    if not 3 <= max(map(len, words), default=0) <= sum(map(len, words)) <= 80:
        return []
    scores = {}
    for page in _CYRILLIC_PAGES:
        decoded = [word.decode(page, "replace") for word in words]
        if all(map(_RUSSIAN_WORD.fullmatch, decoded)):
            text = "".join(decoded)  # the wrong page often turns small letters into capitals
            scores[page] = sum(c in "оеаинтсрвл" for c in text.lower()) - 1.5 * text.isupper()
    return sorted(scores, key=lambda page: -scores[page])


def _guess_code_page(head: bytes, names: list[str]) -> str:
    from charset_normalizer import from_bytes

    telling = b"\n".join([line for line in head.splitlines() if not line.isascii()][:200])
    ranked = [match.encoding for match in from_bytes(telling, cp_isolation=_CODE_PAGES)]
    pages = [*_russian_page(_FOREIGN_WORD.findall(telling[:4096])), *ranked, *_CODE_PAGES]
    # Numbers grouped with a no-break space look like no language, but do name their page.
    if not any(
        map(str.isalpha, telling.translate(None, bytes(range(128))).decode("cp1252", "replace"))
    ):
        pages.insert(0, "cp1252")
    fitting = (p for p in pages if all(n in head.decode(p, "replace").casefold() for n in names))
    return next(fitting, pages[0])


@contextmanager
def as_text(stream: IO[bytes], encoding: str) -> Iterator[IO[str]]:
    """Decode from the beginning, with any line ends. A bad byte matters only in a number."""
    stream.seek(0)
    try:
        is_utf8 = codecs.lookup(encoding).name == "utf-8"
        text = io.TextIOWrapper(stream, "utf-8-sig" if is_utf8 else encoding, errors="replace")
    except LookupError:
        raise refusal(
            f"{option('encoding', encoding)} is unknown; try 'utf-8' or 'cp1251'."
        ) from None
    try:
        yield text
    finally:
        text.detach()  # or it would close the caller's stream
