"""The three lists of dependencies agree, and the workflow with them."""

import ast
import os
import platform
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from project.course import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
JOBS = yaml.safe_load((ROOT / ".github/workflows/book.yml").read_text(encoding="utf-8"))["jobs"]


def requirements(*extras):
    optional = [line for extra in extras for line in PROJECT["optional-dependencies"][extra]]
    return {Requirement(line) for line in PROJECT["dependencies"] + optional}


def test_conda_installs_what_the_course_and_the_book_need():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *from_conda, from_pip = environment["dependencies"]
    lines = from_conda + from_pip["pip"]
    for line in (f"python={PROJECT['requires-python'].removeprefix('>=')}", "pip", "-e ."):
        assert line in lines
        lines.remove(line)
    nbval = {requirement for requirement in requirements("dev") if requirement.name == "nbval"}
    assert set(map(Requirement, lines)) == requirements("course", "book") | nbval


def test_the_workflow_tests_the_oldest_python_and_publishes_only_what_passed():
    test, publish = JOBS["test"], JOBS["publish"]
    assert PROJECT["requires-python"].removeprefix(">=") in test["strategy"]["matrix"]["python"]
    assert {"run": ".ci/run"} in test["steps"]
    assert publish["needs"] == "test"


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names x86 features")
def test_the_baseline_job_really_turns_numpys_vector_code_off():
    code = "import numpy; print(numpy.lib.introspect.opt_func_info('^(exp|log|power)$'))"
    variables = os.environ | JOBS["baseline"]["env"]
    shown = subprocess.check_output([sys.executable, "-c", code], env=variables, text=True)
    loops = [loop for function in ast.literal_eval(shown).values() for loop in function.values()]
    assert loops and all(loop["current"].startswith("baseline") for loop in loops)


def test_constraints_are_exact_versions_within_the_supported_ranges():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(
        line.split(";")[0].split("==") for line in lines if line and not line.startswith("#")
    )
    assert {"numpy", "scipy", "matplotlib"} <= pins.keys()
    for requirement in requirements(*PROJECT["optional-dependencies"]):
        if requirement.name in pins:
            assert pins[requirement.name] in requirement.specifier, requirement
