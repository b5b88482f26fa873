"""``plcourse analyze``."""

import gzip
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from project.course import ROOT

import plcourse as pl
from plcourse.cli import analyze

SIZES = np.random.default_rng(0).zipf(2, 500)
TEXT = "size\n" + "".join(f"{size}\n" for size in SIZES)
QUICK = "--resamples 20 --seed 1"
AS_MODULE = [sys.executable, "-m", "plcourse", "analyze", *QUICK.split()]


@pytest.fixture(autouse=True)
def _files(plcourse):
    files = {"sizes": TEXT, "empty": "", "few": "1\n2\n30\n", "two": "a,b\n1,2\n3,4\n5,9\n"}
    for name, text in (files | {"typo": f"{TEXT}abc\n4\n", "page": "mine"}).items():
        Path(name).write_text(text)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--xmin 2 --xmax 90", {"xmin": 2, "xmax": 90}),
        ("--xmin bic --discrete", {"xmin": "bic"}),
        ("--continuous --column SIZE", {"discrete": False}),
    ],
)
def test_json_is_the_librarys(plcourse, flags, options):
    sample = pl.read_sample("sizes")
    assert list(sample) == sorted(SIZES)
    expected = pl.analyze(sample, n_resamples=20, rng=1, source="sizes", **options)
    done = plcourse(f"analyze sizes --json {QUICK} {flags}")
    assert (done.status, done.out) == (0, expected.to_json() + "\n")


def test_a_value_count_table_and_notes_on_standard_error(plcourse):
    rows = [f"{x};{n}" for x, n in zip(*np.unique(SIZES, return_counts=True), strict=True)]
    Path("table").write_text("\n".join(["Simulated sizes", "", "x;times", *rows]))
    done = plcourse(f"analyze table --counts times {QUICK}")
    listed = plcourse(f"analyze sizes {QUICK}").out
    assert done.out.partition("What to do")[2] == listed.partition("What to do")[2] != ""
    read = f"500 observations, from 1 to {SIZES.max()}: 'x' (position 0), counted in 'times'"
    assert read in " ".join(done.out.split())
    assert "Note: The data begin at line 4" in done.err
    assert "Note:" not in done.out


@pytest.mark.parametrize(
    ("options", "jobs"), [("", 1), ("--resamples 500", 4), ("--ordered", 4), ("--cap 50", 4)]
)
def test_workers_are_started_only_for_replicates_that_are_drawn_in_full(
    plcourse, monkeypatch, options, jobs
):
    def refuse(sample, n_jobs, **others):
        raise ValueError(f"It would use {n_jobs} job(s).")

    monkeypatch.setattr(analyze, "analyze", refuse)
    monkeypatch.setattr("joblib.cpu_count", lambda: 4)
    np.save("large.npy", np.random.default_rng(1).pareto(1.5, 20_000))
    assert f"use {jobs} job" in plcourse(f"analyze large.npy {options}").err


def test_python_m_reads_a_pipe_and_jobs_change_nothing(plcourse):
    command = [*AS_MODULE, "-", "--json", "--jobs", "2"]
    piped = subprocess.run(command, input=gzip.compress(TEXT.encode()), capture_output=True)
    alone = json.loads(plcourse(f"analyze sizes --json {QUICK}").out)
    assert json.loads(piped.stdout) == alone | {"source": "standard input"}


def test_a_terminal_with_ascii_only():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*AS_MODULE, "sizes"], env=environment, capture_output=True, check=True)
    assert b"verdict" in done.stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "plcourse --help"),
        ("analyze", "plcourse analyze --help"),
        ("analyze absent", "'absent'"),
        ("analyze ~$absent.xlsx", "No such file"),
        ("analyze .", "'.'"),
        ("analyze empty", "empty"),
        ("analyze few", "at least 10 points, but there are only 3. Give --xmin."),
        ("analyze typo", "'abc'"),
        ("analyze two", "--column"),
        ("analyze sizes --column mass", "'size'"),
        ("analyze sizes --xmin many", "'many'"),
        ("analyze sizes --xmin 1e9", "--xmin"),
        ("analyze sizes --xmin 5 --xmax 2", "--xmax"),
        ("analyze sizes --discrete --continuous", "not allowed"),
        ("analyze sizes --resamples 9", "--resamples=9"),
        ("analyze sizes --seed -1", "--seed=-1"),
        ("analyze sizes --jobs 0", "--jobs=0"),
        ("analyze sizes --max-bytes 5", "--max-bytes"),
        ("analyze sizes --html absent/page", "folder that exists"),
        ("analyze sizes --html page", "--overwrite"),
        ("analyze sizes --html ./sizes --overwrite", "is the data file"),
    ],
)
def test_a_mistake_gives_one_message_and_changes_no_file(plcourse, line, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = plcourse(line)
    assert (done.status, done.out) == (2, "")
    assert re.fullmatch(r"plcourse: error: .*\n", done.err)
    assert words in done.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_page_never_replaces_data_that_came_by_standard_input():
    with Path("sizes").open() as data:
        command = [*AS_MODULE, "-", "--html", "sizes", "--overwrite"]
        done = subprocess.run(command, stdin=data, capture_output=True)
    assert done.returncode == 2
    assert Path("sizes").read_text() == TEXT


def test_overwrite_replaces_the_page(plcourse, monkeypatch, tmp_path):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert plcourse(f"analyze ~/sizes {QUICK} --html=~/page --overwrite").status == 0
    assert "size in sizes" in Path("page").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_that_is_not_text_gives_valid_json(plcourse):
    name = Path("sizes").rename(os.fsdecode(b"caf\xe9"))
    assert json.loads(plcourse(f"analyze {name} --json {QUICK}").out)["source"] == "caf\ufffd"


@pytest.mark.parametrize(("failure", "status"), [(KeyboardInterrupt, 130), (MemoryError, 2)])
def test_a_run_that_is_cut_short(plcourse, monkeypatch, failure, status):
    def fail(*arguments, **options):
        raise failure

    monkeypatch.setattr(analyze, "analyze", fail)
    done = plcourse("analyze sizes")
    assert (done.status, done.err.count("\n")) == (status, 1)


@pytest.mark.parametrize("cell", ["xmin=2", "it's n_resamples\" column=", "{rng=}"])
def test_keywords_become_flags_except_in_the_users_text(plcourse, cell):
    Path("odd").write_text(f"{TEXT}{cell}\n")
    message = plcourse("analyze odd").err
    assert repr(cell) in message
    assert message.endswith("pass its number as --header.\n")


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("analyze", "analyze"),
        ("start", "analyze"),
        ("assign", "assignments"),
        ("grade", "grading"),
        ("handout", "handout"),
        ("slides", "slides"),
        ("exam", "exams"),
    ],
)
def test_the_book_describes_every_option(plcourse, command, name):
    flags = set(re.findall(r"^  (--[a-z-]+)", plcourse(f"{command} --help").out, re.MULTILINE))
    page = (ROOT / "book" / f"{name}.md").read_text(encoding="utf-8")
    assert flags
    assert [flag for flag in flags if not re.search(f"[` ]{flag}[` ]", page)] == []


def test_size_classes_rounding_and_magnitudes_are_analysed_as_bins(plcourse):
    Path("classes.csv").write_text("staff,firms\n1-4,5200\n5-9,810\n10-19,290\n20-49,120\n50+,40\n")
    magnitudes = np.random.default_rng(1).exponential(1 / np.log(10), 3000) - 0.55
    np.savetxt("mags.txt", magnitudes, fmt="%.1f")
    np.savetxt("sizes.txt", 10 ** (magnitudes + 1), fmt="%.1f")
    for arguments, n in [
        ("classes.csv", 6460),
        ("mags.txt --magnitudes 0.1 --xmin -0.2", 3000),
        ("sizes.txt --rounded 0.1", 3000),
    ]:
        record = json.loads(plcourse(f"analyze {arguments} --json --resamples 20 --seed 1").out)
        assert (record["n"], record["n_bins"] >= 5) == (n, True)
        assert record["alpha"] == pytest.approx(2, abs=0.1) or n == 6460
    assert "--rounded 0.1" in plcourse("analyze sizes.txt --resamples 20 --seed 1").err


def test_a_size_and_periods_are_answered(plcourse):
    flags = "--size 500 --events 100 --period 1000 --period 1e5"
    entries = json.loads(plcourse(f"analyze sizes --json {QUICK} {flags}").out)["forecasts"]
    assert [(e["question"], e["n_events"]) for e in entries] == [
        ("size", 100),
        ("period", 1000),
        ("period", 1e5),
    ]
    assert "Chance of 500 or more" in plcourse(f"analyze sizes {QUICK} {flags}").out
    assert "--size" in plcourse("analyze sizes --events 5").err


def record_of(plcourse, arguments):
    done = plcourse(f"analyze {arguments} --json {QUICK}")
    assert done.status == 0, done.err
    return json.loads(done.out)


def test_rows_are_chosen_by_flags(plcourse):
    rows = [f"{'AB'[i % 2]},{2019 + i % 5},{size}\n" for i, size in enumerate(SIZES)]
    Path("stack").write_text("state,year,size\n" + "".join(rows))
    flags = "--where state=A --where year=2019 --where year=2020"
    assert record_of(plcourse, f"stack {flags}")["n"] == 100
    assert "like state=OH" in plcourse("analyze stack --where A").err
    assert "--where keeps no row" in plcourse("analyze stack --where state=C").err


def test_two_columns_of_a_network_are_named_by_a_flag(plcourse):
    rng = np.random.default_rng(1)
    rows = [f"{1 + i},{1 + i},{rng.integers(1 + i)}\n" for i in range(400)]
    Path("edges").write_text("".join(rows))
    assert "--ends" in plcourse("analyze edges --degrees").err
    assert record_of(plcourse, "edges --degrees --ends 1 2")["n"] == 401


def test_classes_of_magnitudes_get_a_hint_and_a_b_value(plcourse):
    rows = [f"{m}.0-{m}.9,{9 * 10 ** (7 - m)}\n" for m in range(2, 8)]
    for name in ("magnitude", "class"):
        Path("quakes").write_text(f"{name},n\n" + "".join(rows))
        assert "--magnitudes 0.1" in plcourse(f"analyze quakes {QUICK}").err
    for flags in ("--magnitudes 0.1", "--binned --magnitudes 0.1"):
        assert record_of(plcourse, f"quakes {flags}")["alpha"] == pytest.approx(2, abs=0.005)


@pytest.mark.parametrize("step", ["0", "0.1"])
def test_magnitudes_that_are_not_rounded_are_fitted_without_bins(plcourse, step):
    magnitudes = (np.random.default_rng(2).exponential(0.45, 500) - 1).round(5)
    np.savetxt("mags", magnitudes, fmt="%.5f")
    record = record_of(plcourse, f"mags --magnitudes {step} --xmin -1")
    aki = np.log10(np.e) / np.mean(magnitudes + 1)
    assert (record["n"], record["alpha"] - 1) == (500, pytest.approx(aki))
    assert f"as magnitudes from {magnitudes.min():g} to" in record["reading"]


def test_the_counts_of_classes_are_never_fitted_as_values(plcourse):
    Path("classes").write_text("size,firms,staff\n1-4,520,900\n5-9,181,1100\n10+,94,8000\n")
    done = plcourse("analyze classes --column firms")
    assert (done.status, "--counts" in done.err) == (2, True)
