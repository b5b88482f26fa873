"""CSV cells and zip files, as several of the lecturer's commands write them."""

import io
import re
import zipfile

_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def as_text(cell: str) -> str:
    """Stop a spreadsheet from taking a student's text for a formula."""
    return f"'{cell}" if _STARTS_A_FORMULA.match(cell) else cell


def zipped(files: dict[str, bytes]) -> bytes:
    """Pack files under one fixed date, so that the same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, (2020, 1, 1, 12, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # Unix, readable by all
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
