"""List every file of a delivery, and unpack its archives without trusting them."""

import bz2
import gzip
import lzma
import os
import re
import stat
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

MEGABYTE = 2**20
LARGEST_NOTEBOOK = 100 * MEGABYTE
DELIVERY_LIMITS = (4000 * MEGABYTE, 50_000)  # bytes and files, for the archive that was named
ARCHIVE_LIMITS = (200 * MEGABYTE, 2000)  # for any other, with all the archives inside it
DEEPEST = 5

HIDDEN = "is hidden, or was added by the system"
NO_NOTEBOOK = "is not a notebook"

_COMPRESSORS: dict[str, Any] = {".gz": gzip, ".tgz": gzip, ".bz2": bz2, ".xz": lzma}
_UNFIT_FOR_A_NAME = re.compile(
    r'[\x00-\x1f<>:"/\\|?*]|[. ]$|^(?=(?i:con|prn|aux|nul|com\d|lpt\d)\b)'
)


class Entry(NamedTuple):
    """A file of the delivery. It has a `path` if it is a notebook, and a `reason` if not."""

    parts: tuple[str, ...]
    path: Path | None = None
    reason: str = ""

    @property
    def name(self) -> str:
        return "/".join(self.parts)


class _Member(NamedTuple):
    name: str
    open: Callable[[], IO[bytes] | None] | None  # None for a folder
    refusal: str = ""


class _TooLarge(Exception):
    pass


@dataclass
class _Allowance:
    size: int
    files: int

    def spend(self, size: int = 0, files: int = 0) -> None:
        self.size, self.files = self.size - size, self.files - files
        if min(self.size, self.files) < 0:
            raise _TooLarge


def list_delivery(source: Path, scratch: Path, is_ours: Callable[[Path], bool]) -> list[Entry]:
    """List the files in a folder or an archive, but for those that `is_ours` recognises."""
    if source.is_dir():
        return list(_in_folder(source, (), scratch, None, 0, is_ours))
    if _is_archive(source):
        return list(_in_archive(source, (), scratch, None, 0))
    return [_plain_file(source, (source.name,))]


def safe_name(name: str) -> str:
    """Make a name that any system takes for one file."""
    name = _UNFIT_FOR_A_NAME.sub("_", name.encode(errors="replace").decode())
    stem, suffix = name[:-16], name[-16:]
    return stem.encode()[:160].decode(errors="ignore") + suffix


def unused_path(path: Path) -> Path:
    """Add a number to the name if it is taken."""
    candidate, number = path, 1
    while os.path.lexists(candidate):
        candidate = path.with_stem(f"{path.stem}-{(number := number + 1)}")
    return candidate


def _in_folder(
    folder: Path,
    parts: tuple[str, ...],
    scratch: Path,
    allowance: _Allowance | None,
    depth: int,
    is_ours: Callable[[Path], bool] = lambda path: False,
) -> Iterator[Entry]:
    try:
        children = sorted(folder.iterdir())
    except OSError as error:
        yield Entry(parts, reason=f"cannot be read ({error.strerror})")
        return
    if parts and not children:
        yield Entry(parts, reason="is empty")
    for path in children:
        inner = (*parts, path.name)
        if is_ours(path):
            continue
        if _is_hidden(path.name):
            yield Entry(inner, reason=HIDDEN)
        elif path.is_dir() and not path.is_symlink():
            yield from _in_folder(path, inner, scratch, allowance, depth, is_ours)
        elif not path.is_file():
            yield Entry(inner, reason="is a link or a special file")
        elif _is_archive(path):
            yield from _in_archive(path, inner, scratch, allowance, depth + 1)
        else:
            yield _plain_file(path, inner)


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "__MAC", "__pycache__")) or name in ("Thumbs.db", "desktop.ini")


def _is_archive(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in (".zip", ".tar", *_COMPRESSORS):
        return True
    # A zip that was renamed, to pass a site that takes only notebooks. A .docx is a zip too.
    return suffix in ("", ".ipynb") and zipfile.is_zipfile(path)


def _plain_file(path: Path, parts: tuple[str, ...]) -> Entry:
    is_named = path.name.lower().endswith(".ipynb")
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            start = file.read(4096).lstrip(b"\xef\xbb\xbf \t\r\n")
    except OSError as error:
        return Entry(parts, reason=f"cannot be read ({error.strerror})")
    if is_named or (start.startswith(b"{") and re.search(rb'"(cell_type|nbformat)"', start)):
        if size > LARGEST_NOTEBOOK:
            return Entry(parts, reason=f"is larger than {LARGEST_NOTEBOOK // MEGABYTE} MB")
        return Entry(parts, path)
    if path.suffix.lower() in (".rar", ".7z"):
        return Entry(parts, reason="is an archive of a kind that you must unpack yourself")
    return Entry(parts, reason=NO_NOTEBOOK)


def _in_archive(
    path: Path, parts: tuple[str, ...], scratch: Path, allowance: _Allowance | None, depth: int
) -> Iterator[Entry]:
    whole = parts or (path.name,)
    if depth > DEEPEST:
        yield Entry(whole, reason=f"lies inside more than {DEEPEST} archives")
        return
    limits = ARCHIVE_LIMITS if depth else DELIVERY_LIMITS
    allowance = allowance or _Allowance(*limits)
    target, refused = Path(tempfile.mkdtemp(dir=scratch)), []
    try:
        for member in _members(path):
            allowance.spend(files=1)
            # An archive from Windows may use either separator.
            pieces = [piece for piece in re.split(r"[/\\]", member.name) if piece not in ("", ".")]
            if pieces and (reason := _extract(member, pieces, target, allowance)):
                refused.append(Entry((*parts, *pieces), reason=reason))
    except _TooLarge:
        most = f"{limits[0] // MEGABYTE:,} MB or {limits[1]:,} files"
        refused.append(Entry(whole, reason=f"holds more than {most}, so the rest was left packed"))
    except Exception as error:  # each format has its own ways to be damaged
        refused.append(Entry(whole, reason=f"is a damaged archive ({error})"))
    yield from refused
    if not refused or any(target.iterdir()):
        # Each archive in the delivery has its own allowance, so that nobody uses up another's.
        yield from _in_folder(target, parts, scratch, allowance if depth else None, depth)


def _extract(member: _Member, pieces: list[str], target: Path, allowance: _Allowance) -> str:
    """Write one member below `target`, or say why not."""
    if ".." in pieces or re.match(r"[/\\]|[A-Za-z]:[/\\]", member.name):
        return "has a path that leads out of its archive"
    if member.refusal:
        return member.refusal
    path = target.joinpath(*map(safe_name, pieces))
    try:
        (path.parent if member.open else path).mkdir(parents=True, exist_ok=True)
        if member.open and (stream := member.open()):
            with stream, (path := unused_path(path)).open("xb") as file:
                # Count what comes out, because the size that an archive states may be false.
                while chunk := stream.read(MEGABYTE):
                    allowance.spend(size=len(chunk))
                    file.write(chunk)
    except Exception as error:
        with suppress(OSError):
            path.unlink()
        if isinstance(error, _TooLarge):
            raise
        return f"cannot be unpacked ({getattr(error, 'strerror', None) or error})"
    return ""


def _members(path: Path) -> Iterator[_Member]:
    suffix = path.suffix.lower()
    if suffix in _COMPRESSORS:  # one file, which may then prove to be a tar
        name = path.stem + (".tar" if suffix == ".tgz" else "")
        yield _Member(name, partial(_COMPRESSORS[suffix].open, path))
    elif suffix == ".tar":
        with tarfile.open(path, "r:") as tar:
            for item in tar:
                refusal = "" if item.isfile() or item.isdir() else "is a link or a special file"
                read = None if item.isdir() else partial(tar.extractfile, item)
                yield _Member(item.name, read, refusal)
    else:
        with zipfile.ZipFile(path) as archive:
            for info in archive.infolist():
                is_folder = info.filename.endswith(("/", "\\"))
                read_zip = None if is_folder else partial(archive.open, info)
                yield _Member(_zip_name(info), read_zip, _zip_refusal(info))


def _zip_name(info: zipfile.ZipInfo) -> str:
    """Many programs write a name as UTF-8 and do not say so."""
    with suppress(UnicodeError):
        if not info.flag_bits & 0x800:
            return info.filename.encode("cp437").decode()
    return info.filename


def _zip_refusal(info: zipfile.ZipInfo) -> str:
    if stat.S_ISLNK(info.external_attr >> 16):
        return "is a link or a special file"
    if info.flag_bits & 1:
        return "needs a password"
    # zipfile expands the other methods without a limit.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return "is compressed in an unusual way, so you must unpack it yourself"
    return ""
