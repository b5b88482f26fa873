"""The wheel holds all that the slides take from the project."""

import os
import shutil
import subprocess
import sys

from project.course import ROOT

from plcourse.cli import main


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_the_wheel_makes_the_same_slides_as_the_projects_folder(tmp_path):
    build = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT]
    subprocess.run(build, cwd=tmp_path, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    shutil.unpack_archive(wheel, tmp_path / "site", "zip")
    script = "import plcourse.cli; print(plcourse.__file__); plcourse.cli.main()"
    printed = subprocess.check_output(
        [sys.executable, "-c", script, "slides", "1", "--still"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        text=True,
    )
    assert printed.startswith(str(tmp_path / "site"))
    main(["slides", "1", "--still", "--folder", str(tmp_path / "expected")])
    assert files(tmp_path / "slides") == files(tmp_path / "expected")
