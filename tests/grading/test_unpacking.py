"""Every file of a delivery is listed, and no archive does harm."""

import gzip
import io
import stat
import tarfile
import zipfile

import pytest
from support.hand_ins import zipped

from plcourse.teaching.grading import unpacking
from plcourse.teaching.grading.unpacking import HIDDEN, NO_NOTEBOOK, list_delivery

NOTEBOOK = b'{"cells": [], "nbformat": 4}'


@pytest.fixture
def unpack(tmp_path):
    """List a zip of these files. A notebook gives its content, and any other file its reason."""

    def listed(files):
        (source := tmp_path / "delivery.zip").write_bytes(zipped(files))
        (scratch := tmp_path / "deep" / "scratch").mkdir(parents=True)
        entries = list_delivery(source, scratch, lambda path: False)
        outside = {path for path in tmp_path.rglob("*") if not path.is_relative_to(scratch)}
        assert outside == {source, scratch.parent}
        return {one.name: one.path.read_bytes() if one.path else one.reason for one in entries}

    return listed


def tarred(*members):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as tar:
        for name, link in members:
            item = tarfile.TarInfo(name)
            if link:
                item.type, item.linkname = tarfile.SYMTYPE, link
            else:
                item.size = len(NOTEBOOK)
            tar.addfile(item, io.BytesIO(NOTEBOOK))
    return buffer.getvalue()


def test_notebooks_are_found_under_any_name_and_in_any_archive(unpack):
    found = unpack(
        {
            "LABA.IPYNB": NOTEBOOK,
            "lab.ipynb.json": NOTEBOOK,
            "lab": b"\xef\xbb\xbf" + NOTEBOOK,
            "WORK.ZIP": zipped({"in\\windows.ipynb": NOTEBOOK, "b.zip": zipped({"c": NOTEBOOK})}),
            "renamed.ipynb": zipped({"lab.ipynb": NOTEBOOK}),
            "lab.ipynb.gz": gzip.compress(NOTEBOOK),
            "work.tgz": tarred(("лаб.ipynb", "")),
        }
    )
    assert set(found) == {
        *("LABA.IPYNB", "lab.ipynb.json", "lab", "WORK.ZIP/in/windows.ipynb", "WORK.ZIP/b.zip/c"),
        *("renamed.ipynb/lab.ipynb", "lab.ipynb.gz/lab.ipynb", "work.tgz/work.tar/лаб.ipynb"),
    }
    assert all(content.endswith(NOTEBOOK) for content in found.values())


def test_every_other_file_has_its_reason(unpack):
    found = unpack(
        {
            "a.pdf": "%PDF",
            "data.json": '{"alpha": 2}',
            "report.docx": zipped({"word.xml": ""}),
            ".ipynb_checkpoints/old.ipynb": NOTEBOOK,
            "folder/": "",
            "empty.zip": zipped({}),
            "cut.zip": zipped({"a.ipynb": NOTEBOOK})[:40],
            "a.rar": "Rar!",
            "odd.zip": zipped({"a.ipynb": NOTEBOOK}, zipfile.ZIP_BZIP2),
        }
    )
    assert found.pop("cut.zip").startswith("is a damaged archive")
    assert "unpack" in found.pop("a.rar") and "unpack" in found.pop("odd.zip/a.ipynb")
    assert found == {
        **dict.fromkeys(["a.pdf", "data.json", "report.docx"], NO_NOTEBOOK),
        **dict.fromkeys(["folder", "empty.zip"], "is empty"),
        ".ipynb_checkpoints": HIDDEN,
    }


def test_names_that_become_equal_keep_both_files(unpack):
    assert sorted(
        unpack({"a?.ipynb": "1", "a*.ipynb": "2", "x" * 300 + ".ipynb": "3"}).values()
    ) == [
        b"1",
        b"2",
        b"3",
    ]


def test_an_archive_cannot_write_outside_its_folder(unpack, tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    escapes = ["../../a.ipynb", "in/../../../b.ipynb", "..\\..\\c.ipynb", f"{tmp_path}/d.ipynb"]
    found = unpack(
        dict.fromkeys(escapes, NOTEBOOK)
        | {link: str(tmp_path), "t.tgz": tarred(("out", str(tmp_path)), ("out/e.ipynb", ""))}
    )
    reasons = list(found.values())
    assert reasons.count("has a path that leads out of its archive") == len(escapes)
    assert found["link"] == found["t.tgz/t.tar/out"] == "is a link or a special file"


def test_a_large_or_deep_archive_costs_nobody_else(unpack, monkeypatch, tmp_path):
    monkeypatch.setattr(unpacking, "ARCHIVE_LIMITS", (100_000, 20))
    deep = NOTEBOOK
    for _ in range(8):
        deep = zipped({"z.zip": deep})
    half = zipped({"zeros": bytes(60_000)})
    found = unpack(
        {
            "a.zip": zipped({"first.ipynb": NOTEBOOK, "zeros": bytes(10**7)}),
            "b.gz": gzip.compress(bytes(10**7)),
            "c.zip": zipped({f".{n}/file": "" for n in range(30)}),
            "d.zip": zipped({"1.zip": half, "2.zip": half}),
            "e.zip": deep,
            "f.zip": zipped({"lab.ipynb": NOTEBOOK}),
        }
    )
    too_large = {name for name, reason in found.items() if "left packed" in str(reason)}
    assert too_large == {"a.zip", "b.gz", "c.zip", "d.zip/2.zip"}
    assert found["e.zip" + 5 * "/z.zip"] == "lies inside more than 5 archives"
    assert found["a.zip/first.ipynb"] == found["f.zip/lab.ipynb"] == NOTEBOOK
    assert sum(path.stat().st_size for path in tmp_path.rglob("*") if path.is_file()) < 10**6
