"""Bytes from a path or a stream: unpacked, and limited in size."""

import bz2
import gzip
import importlib
import lzma
import os
import re
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, TypeAlias

from plcourse.inputs.messages import Message, option, refusal

Source: TypeAlias = str | os.PathLike[str] | IO[bytes]

MAX_BYTES = 2 * 1024**3
_BLOCK = 2**20
_GZIP_BEST_RATIO = 1040
_PACKED: dict[bytes, Any] = {rb"\x1f\x8b": gzip, rb"BZh\d1AY&SY": bz2, rb"\xfd7zXZ\0": lzma}


def whole_limit(max_bytes: int, share: int) -> int:
    """Return the lower limit for a format that costs `share` times as much to read."""
    return max(min(max_bytes, MAX_BYTES // share), max_bytes // share)


def check_size(size: int, max_bytes: int, what: str = "The file") -> None:
    """Refuse more than `max_bytes`."""
    if size > max_bytes:
        raise refusal(
            f"{what} holds more than the limit of {max_bytes:,} bytes. Save the one column, or a "
            f"value/count table, on its own; or raise {option('max_bytes')}."
        )


@contextmanager
def opened(source: Source, max_bytes: int) -> Iterator[IO[bytes]]:
    """Give the contents as a seekable stream, unpacked if they are gzip, bzip2 or xz."""
    with ExitStack() as stack:
        stream: Any = source
        if isinstance(source, str | os.PathLike):
            if (path := Path(source).expanduser()).is_dir():
                raise ValueError(
                    f"{str(source)!r} is a folder. Give one file. If it is a Parquet data set, "
                    "read it with pandas.read_parquet, and pass a column to analyze."
                )
            stream = stack.enter_context(path.open("rb"))
        elif not hasattr(source, "readinto"):
            raise TypeError(
                f"path is a {type(source).__name__}; give a file's name, or a file opened with "
                "'rb'. For numbers that are already in memory use Sample(values)."
            )
        if not stream.seekable() or stream.tell():
            copy = stack.enter_context(tempfile.TemporaryFile())
            for block in _blocks(stream, max_bytes, "The input"):
                copy.write(block)
            stream = copy
        check_size(size := stream.seek(0, os.SEEK_END), max_bytes)
        head = first_bytes(stream, 10)
        packer = next((one for mark, one in _PACKED.items() if re.match(mark, head)), None)
        try:
            if packer:
                stream = stack.enter_context(packer.open(stream))
                if packer is not gzip or size * _GZIP_BEST_RATIO > max_bytes:
                    limit = whole_limit(max_bytes, 1 if packer is gzip else 8)
                    for _ in _blocks(stream, limit, "Unpacked, the file"):
                        pass  # unpacking is far quicker than parsing
                    stream.seek(0)
            yield stream
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            if packer is None or getattr(error, "errno", None):
                raise
            raise ValueError(f"The packed file is damaged ({error}). Pack it again.") from None


def _blocks(stream: IO[bytes], max_bytes: int, what: str) -> Iterator[bytes]:
    size = 0
    while block := stream.read(_BLOCK):
        check_size(size := size + len(block), max_bytes, what)
        yield block


def first_bytes(stream: IO[bytes], count: int = _BLOCK) -> bytes:
    """Read the beginning, and go back to it."""
    stream.seek(0)
    head = stream.read(count)
    stream.seek(0)
    return head


@contextmanager
def library(name: str, form: str) -> Iterator[Any]:
    """Import the library for a format, and turn whatever it raises into one message."""
    try:
        module = importlib.import_module(name)
    except ImportError:
        raise ValueError(
            f"This is a {form} file, and reading it needs {name}. Run: pip install {name} "
            '(or, in the course\'s folder, pip install ".[formats]").'
        ) from None
    try:
        yield module
    except Exception as error:  # each library has errors of its own, and passes on others
        if error.args and isinstance(error.args[0], Message):
            raise
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise ValueError(f"The {form} file cannot be read ({cause}). Save it again.") from None
