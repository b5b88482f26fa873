"""What an analysis records, prints and saves."""

import base64
import json
import re
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text
from project.course import ROOT

import plcourse as pl

SIZES = np.random.default_rng(0).zipf(2, 1000)
VERSION_1 = json.loads(Path(__file__).with_name("version_1.json").read_text(encoding="utf-8"))
NAME, SOURCE = r"<script>x</script> $\frac{ $ & 漢", '</title><img src="a">$b_$.csv'


@pytest.fixture(scope="module")
def result():
    return pl.analyze(pl.Sample(SIZES, name="size"), n_resamples=50, rng=1, source="simulated.csv")


def fields(record, prefix=""):
    """Map each dotted name in a JSON record to the type of its value."""
    found = {}
    for key, value in record.items():
        is_object = isinstance(value, dict)
        found |= fields(value, f"{prefix}{key}.") if is_object else {prefix + key: type(value)}
    return found


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.text += text


def test_json_keeps_every_field_of_version_1(result):
    record = json.loads(result.to_json(), parse_constant=pytest.fail)
    assert record["format_version"] == VERSION_1["format_version"] == 1
    assert fields(VERSION_1).items() <= fields(record).items()
    for key in ("n", "xmin", "alpha", "n_tail", "ks_distance"):
        assert record[key] == pytest.approx(VERSION_1[key])


def test_json_agrees_with_the_steps_run_alone(result):
    record, fit = json.loads(result.to_json()), pl.fit_power_law(SIZES)
    assert (record["alpha"], record["xmin"]) == (fit.alpha, fit.xmin)
    assert record["n_tail"] == np.count_nonzero(record["xmin"] <= SIZES)
    assert record["pvalue"] == pl.goodness_of_fit(fit, n_resamples=50, rng=1).pvalue
    assert record["rivals"]["exponential"]["z"] == pl.compare(fit, "exponential").z


def test_the_reports_give_the_95_percent_interval_and_both_exponents(result):
    low, high = np.quantile(result.bootstrap.replicates["alpha"], [0.025, 0.975])
    record, text = json.loads(result.to_json()), " ".join(repr(result).split())
    assert record["bootstrap"]["alpha"]["interval"] == pytest.approx([low, high])
    assert f"alpha {result.fit.alpha:.4g} (95%: {low:.4g} to {high:.4g})" in text
    assert f"CCDF exponent {result.fit.alpha - 1:.4g} " in text
    assert f"interval {low:.2f} to {high:.2f}" in result.methods


def test_the_book_describes_every_field(result):
    page = (ROOT / "book" / "analyze.md").read_text(encoding="utf-8")
    names = {part for name in fields(json.loads(result.to_json())) for part in name.split(".")}
    assert [name for name in names if f"`{name}`" not in page] == []


def test_a_number_that_is_not_finite_becomes_null(result):
    rivals = dict(result.comparisons) | {
        "poisson": replace(result.comparisons["poisson"], z=np.inf)
    }
    odd = replace(result, comparisons=replace(result.comparisons, _by_rival=rivals))
    assert json.loads(odd.to_json(), parse_constant=pytest.fail)["rivals"]["poisson"]["z"] is None


@pytest.mark.parametrize("rng", [None, 7, np.random.default_rng(7)])
def test_the_recorded_seed_repeats_a_run(rng):
    first = pl.analyze(SIZES, n_resamples=20, rng=rng)
    assert f"random seed {first.seed}." in first.methods
    assert pl.analyze(SIZES, n_resamples=20, rng=first.seed).to_json() == first.to_json()
    other = pl.analyze(SIZES, n_resamples=20, rng=first.seed + 1)
    assert other.bootstrap.stderr("alpha") != first.bootstrap.stderr("alpha")


def test_the_page_stands_alone_and_names_stay_text(monkeypatch):
    result = pl.analyze(pl.Sample(SIZES, name=NAME), n_resamples=20, rng=1, source=Path(SOURCE))
    drawn, prepare = set(), Text._preprocess_math

    def record(text, string):
        drawn.add(prepared := prepare(text, string))
        return prepared

    monkeypatch.setattr(Text, "_preprocess_math", record)
    html = result.to_html()
    assert (NAME, False) in drawn  # whole, and not as mathematics
    for page in (Page(html), Page(result._repr_html_())):
        assert f"{NAME} in {SOURCE}" in page.text
        assert not page.tags & {"script", "link", "iframe"}
    assert result.methods in Page(html).text
    images = [link.removeprefix("data:image/png;base64,") for link in Page(html).links]
    assert [base64.b64decode(image)[:4] for image in images] == [b"\x89PNG"] * 6
    assert not re.search(r"url\(|@import", html)


def test_saving_keeps_an_existing_file(result, tmp_path):
    path = tmp_path / "result.JSON"
    path.write_text("mine")
    with pytest.raises(FileExistsError, match="overwrite=True"):
        result.save(path)
    assert path.read_text() == "mine"
    result.save(path, overwrite=True)
    assert json.loads(path.read_text())["seed"] == 1


@pytest.mark.parametrize(("name", "words"), [("a.pdf", "json or"), ("no/a.json", "that exists")])
def test_saving_to_a_bad_name(result, tmp_path, name, words):
    with pytest.raises(ValueError, match=words):
        result.save(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_file_name_in_place_of_data_points_to_the_reader():
    with pytest.raises(TypeError, match="read_sample"):
        pl.analyze("sizes.csv")
